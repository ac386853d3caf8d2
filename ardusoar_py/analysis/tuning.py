"""From flights to parameters, and to advice on how to fly the polar that was found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.polar_fit import LEAST_GLIDE_S, PolarFit, fit_polar, unfit_for_polar
from ardusoar_py.control.limits.envelope import flyable, flyable_speed
from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.atmosphere import SEA_LEVEL_DENSITY, G, true_airspeed_ratio
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import bank_for
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

# SOAR_R has a least value, since no thermal is quite the filter's bell, however quiet the vario.
LEAST_R = 0.1
GREATEST_R = 1.0
LIVELY = 0.15  # Air that scatters by this many m/s is lively.
GUST_MARGIN = 1.05  # The airspeed keeps this factor above the stall.
MOST_LIFT = 3.0  # This lift coefficient is twice what a glider's wing gives.
_UNITS = "Give --mass in kilograms and --wing-area in square metres (100 dm2 is 1 m2)."
THERMALS = {"narrow": Thermal(0, 0, 3.0, 40.0), "wide": Thermal(0, 0, 2.0, 100.0)}
# Mission Planner asks before it writes a value outside the firmware's advertised range.
USUAL = {"SOAR_POLAR_CD0": (0.005, 0.5), "SOAR_POLAR_B": (0.005, 0.05), "SOAR_POLAR_K": (20.0, 400.0)}


@dataclass(frozen=True)
class Tuned:
    fit: PolarFit
    flown_with: Settings
    values: dict[str, float]
    advice: list[str]
    cautions: list[str]


def polar_k(mass: float, wing_area: float) -> float:
    k = 2 * mass * G / (SEA_LEVEL_DENSITY * wing_area)
    if not 4 <= k <= PARAMETERS["SOAR_POLAR_K"].high:
        loading = f"{mass:g} kg on {wing_area:g} m2 is {mass / wing_area:.3g} kg/m2"
        raise UserError(f"{loading}, which no glider has. {_UNITS}")
    return float(f"{k:.4g}")


def tune(flights: Sequence[LoggedFlight], k: float | None) -> Tuned:
    """Without `k`, the last flight's SOAR_POLAR_K is kept."""
    reasons = {flight.log.path: why for flight in flights if (why := unfit_for_polar(flight))}
    if len(reasons) == len(flights):
        raise UserError(" ".join(f"cannot fit a polar to {shown(path)}: {why}." for path, why in reasons.items()))
    flights = [flight for flight in flights if flight.log.path not in reasons]
    settings = flights[-1].log.settings
    fit = fit_polar([find_glides(flight) for flight in flights], settings, k or settings.polar.k)
    if k and k > MOST_LIFT * fit.slowest**2:  # Grams on square decimetres look like a full-size sailplane.
        raise UserError(f"that wing could not hold that mass up at {fit.slowest:.0f} m/s, as it did. {_UNITS}")
    values = {
        "SOAR_POLAR_CD0": float(f"{fit.polar.cd0:.4g}"),
        "SOAR_POLAR_B": float(f"{fit.polar.b:.4g}"),
        "SOAR_POLAR_K": fit.polar.k,
    }
    if fit.noise is not None:
        values["SOAR_R"] = round(min(max(fit.noise, LEAST_R), GREATEST_R), 2)
    for name, value in values.items():
        if PARAMETERS[name].problem(value):
            cure = "Check --mass and --wing-area" if k else "Give --mass and --wing-area"
            raise UserError(f"the fit gives {name}={value:g} with SOAR_POLAR_K={fit.polar.k:g}. {cure}.")
    cautions = [f"Left out {path.name}: {why}." for path, why in reasons.items()]
    cautions += _cautions(fit, settings, values, k is not None)
    return Tuned(fit, settings, values, [*_advice(fit, settings), _to_narrow(fit, settings)], cautions)


def _to_narrow(fit: PolarFit, settings: Settings) -> str:
    if fit.firm and fit.scatter <= LIVELY:
        return "More glides in calm air would narrow the intervals further. They do not cover an error in the airspeed."
    if fit.used_s < LEAST_GLIDE_S:
        why = f"there are only {fit.used_s:.0f} s of straight glide, so the fit leans on the polar that it began from"
    elif fit.scatter > LIVELY:
        why = f"the air rose and sank by {fit.scatter:.1f} m/s. More flights will help, and one calm one much more"
    elif fit.one_speed:
        why = f"the glides were all at about {fit.slowest:.0f} m/s, which cannot tell the two kinds of drag apart"
    else:
        why = "the glides were short"
    return f"The intervals are wide because {why}. To narrow them: {what_to_fly(settings)} You may give several logs."


def what_to_fly(settings: Settings) -> str:
    slow = settings["AIRSPEED_MIN"]
    fast = min(1.75 * slow, settings["AIRSPEED_MAX"])
    speeds = f"{slow:.0f}, {(slow + fast) / 2:.0f} and {fast:.0f} m/s"
    if not settings.is_given("AIRSPEED_MIN"):
        speeds = "AIRSPEED_MIN, 1.4 times that and 1.75 times that"
    return (
        f"In calm air, glide straight for 90 s at each of {speeds}. "
        "In AUTO, with the service off or observing, SOAR_CRSE_ARSPD sets the speed."
    )


def _advice(fit: PolarFit, settings: Settings) -> list[str]:
    polar = fit.polar
    speed = flyable_speed(polar.best_glide_speed, settings)
    ratio = speed * true_airspeed_ratio(fit.amsl) / polar.sink(speed)
    limit = " (the slowest that AIRSPEED_MIN allows)" if speed > polar.best_glide_speed else ""
    advice = [f"Best glide is {ratio:.1f} to 1, at {speed:.1f} m/s{limit}. Glide a little faster into wind."]
    for name, thermal in THERMALS.items():
        climb, orbit, bank = max((_circle(fit, settings, thermal, r) for r in range(10, 200)), key=lambda c: c[0])
        advice.append(
            f"In a {name} thermal ({thermal.strength:g} m/s, {thermal.radius:g} m), "
            + (
                f"circle at SOAR_THML_ARSPD={orbit.airspeed:.1f} and WP_LOITER_RAD={orbit.radius:.0f}: "
                f"{math.degrees(bank):.0f} degrees of bank, and a climb of {climb:.1f} m/s."
                if climb > 0
                else "no circle within SOAR_THML_BANK climbs."
            )
        )
    return advice


def _circle(fit: PolarFit, settings: Settings, thermal: Thermal, radius: float) -> tuple[float, Orbit, float]:
    slowest = flyable(Orbit(0, 0, radius, airspeed=settings["AIRSPEED_MIN"]), settings, fit.amsl)
    airspeed = max(GUST_MARGIN * (slowest.airspeed or 0.0), fit.polar.min_sink_speed)
    orbit = flyable(Orbit(0, 0, radius, airspeed=airspeed), settings, fit.amsl)
    bank = bank_for((orbit.airspeed or airspeed) * true_airspeed_ratio(fit.amsl), orbit.radius)
    return thermal.lift_at(orbit.radius) - fit.polar.sink(orbit.airspeed or airspeed, bank), orbit, bank


def _cautions(fit: PolarFit, settings: Settings, values: dict[str, float], weighed: bool) -> list[str]:
    cautions = []
    if not weighed:
        cautions.append(
            f"SOAR_POLAR_K stays {fit.polar.k:g}. The sink is right with any K, "
            "but CD0 and B are true drag figures only with --mass and --wing-area."
        )
    if odd := [name for name, (low, high) in USUAL.items() if not low <= values[name] <= high]:
        cautions.append(f"Mission Planner may call {' and '.join(odd)} out of range. The firmware takes the value.")
    # The firmware's vario never takes the airspeed to be below this.
    if (floor := math.sqrt(fit.polar.k / 1.5)) > fit.slowest:
        cautions.append(f"With this K the firmware takes any airspeed under {floor:.1f} m/s as that. Check the mass.")
    if not settings.is_given("AIRSPEED_MIN"):
        cautions.append("The log has no AIRSPEED_MIN, so the advice uses the default. Give yours with --params.")
    if settings.flies_by_estimate:
        cautions.append("The airspeeds are estimates. Glides in every direction let their errors cancel.")
    return cautions
