"""What a flight says to change, in plain words, with the most pressing first."""

from ardusoar_py.analysis.advice import air, climbs, troubles
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import Glides
from ardusoar_py.analysis.polar_fit import PolarFit
from ardusoar_py.analysis.saving import measure_saving

NO_FAULT = "Nothing in this flight calls for a change."
FAIR_TRIAL_S = 600.0  # A shorter flight may meet no thermal on a good day.
LITTLE = 0.15  # To save a smaller share of the motor is hardly worth the distance.
ALL_MOTOR = 0.9


def advise(flight: LoggedFlight, glides: Glides, fit: PolarFit | None) -> list[str]:
    advice = [
        *on_troubles(flight),
        *climbs.on_endings(flight),
        *troubles.on_standing_by(flight),
        *troubles.on_mission(flight),
        *climbs.on_circling(flight),
        *air.on_polar(flight, glides, fit),
        *air.on_wind(flight),
    ]
    return advice or [_with_no_fault(flight)]


def on_troubles(flight: LoggedFlight) -> list[str]:
    return [*troubles.on_alarms(flight), *troubles.on_gaps(flight)]


def _with_no_fault(flight: LoggedFlight) -> str:
    if flight.motor_s > ALL_MOTOR * flight.airborne_s:
        cure = "Set SOAR_ENABLE=1, and put the waypoints above SOAR_ALT_CUTOFF."
        return f"The motor hardly stopped, so this flight says nothing of soaring. {cure}"
    saving = measure_saving(flight)
    little = not (saving.is_sure and saving.share >= LITTLE) if saving else not flight.was_soared
    if not (little and flight.told and flight.motor_s and flight.airborne_s >= FAIR_TRIAL_S):
        return NO_FAULT
    hurry = flight.log.settings["ASOAR_HURRY"]
    dial = f", or lower ASOAR_HURRY from {hurry:g} so that weaker lift is taken" if hurry else ""
    return (
        "No fault shows, but soaring saved little or nothing. The day may have been weak. "
        f"If that happens often, raise SOAR_ALT_CUTOFF so that thermals are met higher up{dial}."
    )
