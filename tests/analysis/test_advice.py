"""Each piece of advice is given on a flight with its fault, and on no sound one."""

import math
from pathlib import Path

import pytest
from logs.logbook import POLAR, Leg, dataflash, fly, record, saved, tlog
from service.harness import aloft

from ardusoar_py.analysis.advice import advise
from ardusoar_py.analysis.climbs import find_climbs, spells_of
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.replay import replay
from ardusoar_py.analysis.track import TrackBuilder
from ardusoar_py.companion import Options
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.why_not import MOTOR_RUNS
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.logs.plan import MISSION
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim import flight as simulated
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator

SET_POLAR = {"SOAR_POLAR_CD0": POLAR.cd0, "SOAR_POLAR_B": POLAR.b, "SOAR_POLAR_K": POLAR.k}
NOTHING = "Nothing in this flight calls for a change."
CLIMB = Leg(65, lift=2, circle_s=20, mode=Mode.THERMAL)


def day(seed, minutes=10, values=None):
    """The demo's aircraft and sky, without the time that a recording takes."""
    sky, values = ConvectiveSky.of_the_day(seed), DAY | (values or {})
    simulator = Simulator(AIRFRAMES["sitl"], sky, values, circuit(alt=250), seed=seed, flaws=Flaws.real(seed))
    flown, track, samples = simulated.Flight(simulator, Options()), TrackBuilder(), []
    companion = flown.companion

    def step(now):
        if now.sample and (not samples or now.sample.time > samples[-1].time):
            samples.append(now.sample)
            gliding = len(samples) > 10 and not any(sample.motor_on for sample in samples[-10:])
            netto = measure_lift(*samples[-2:], companion.settings.polar).netto if gliding else math.nan
            track.add(now.sample, netto, now.wind, now.mode)

    companion.on_step.append(step)
    simulator.launch()
    flown.fly(60 * minutes)
    log = TelemetryLog(Path(), companion.settings, print)
    for number, item in enumerate(simulator.firmware.mission):
        log.plan.add(MISSION, number, item)
    flight = LoggedFlight(log, "buzzard", "", track.build(), flown.events, told=flown.events)
    flight.climbs = find_climbs(flight.track, spells_of(flown.events, Kind.ENTER, Kind.EXIT, simulator.time))
    return flight


def said(flight):
    return " ".join(advise(flight, find_glides(flight), None))


def logged(tmp_path, legs, parameters=SET_POLAR, **more):
    return replay(saved(tmp_path, tlog(fly(legs, step=0.5), parameters=parameters, **more)), "ardusoar")


@pytest.mark.parametrize("seed", range(20))
def test_a_sound_flight_in_lively_air_gets_no_advice(seed):
    assert said(day(seed, minutes=8)) == NOTHING


@pytest.mark.parametrize(("drag", "word"), [(0.02, "faster"), (0.06, "slower")])
def test_a_wrong_polar(tmp_path, drag, word):
    assert said(logged(tmp_path, [Leg(90)])) == NOTHING
    assert f"m/s {word} than its polar" in said(logged(tmp_path, [Leg(90)], SET_POLAR | {"SOAR_POLAR_CD0": drag}))


def test_a_polar_that_is_far_out_shows_even_in_lively_air():
    assert "slower than its polar" in said(
        day(2, values={"SOAR_POLAR_CD0": 0.16, "SOAR_POLAR_B": 0.14, "SOAR_VSPEED": 9})
    )


@pytest.mark.parametrize(("lift", "advised"), [(0, True), (0.6, False)])
def test_circling_in_no_lift_is_not_circling_in_weak_lift(tmp_path, lift, advised):
    tries = [CLIMB._replace(seconds=20, lift=lift), Leg(10)] * 3
    assert ("3 of 3 tries at a thermal found no lift" in said(logged(tmp_path, tries))) == advised


@pytest.mark.parametrize(("swing", "centred", "advised"), [(0.1, True, False), (0.35, False, False), (1, False, True)])
def test_lift_on_the_rim_is_not_centred(tmp_path, swing, centred, advised):
    flight = logged(tmp_path, [CLIMB._replace(swing=swing), Leg(10)] * 3)
    assert [climb.centred for climb in flight.climbs] == [centred] * 3
    assert ("In 3 of 3 climbs the lift was stronger on one side" in said(flight)) == advised
    core = flight.climbs[0].core  # Lift is best when heading north, which in a turn to the right is the west side.
    assert core / abs(core) == pytest.approx(-1j, abs=0.15)


@pytest.mark.parametrize("times", [1, 3])
@pytest.mark.parametrize(
    ("reason", "cure"),
    [
        ("SOAR_ALT_MAX", "Raise SOAR_ALT_MAX"),
        ("SOAR_MAX_DRIFT", "Raise SOAR_MAX_DRIFT"),
        ("SOAR_MAX_RADIUS", "further upwind"),
        ("SOAR_ALT_MIN", "Raise SOAR_ALT_CUTOFF"),
        (Limit.GROUND, "further from the hill"),
        (Limit.GLIDE, "within a glide of home"),
        (Limit.CHARGE, "Charge it fully"),
        (Limit.WIND, "Wait for less wind"),
        ("the pilot is steering", "dead zone"),
    ],
)
def test_a_limit_that_ends_most_climbs(tmp_path, reason, cure, times):
    texts = [(65 + 75 * n, f"Soaring: {reason}, RTL") for n in range(times)]
    assert (cure in said(logged(tmp_path, [CLIMB, Leg(10)] * 3, texts=texts))) == (times == 3)


@pytest.mark.parametrize(("airspeed", "advised"), [(4.5, True), (10, False)])
def test_a_wind_of_over_half_the_airspeed(tmp_path, airspeed, advised):
    assert ("over half the airspeed" in said(logged(tmp_path, [Leg(40, airspeed)]))) == advised


@pytest.mark.parametrize(
    ("reason", "cure"),
    [
        ("telemetry missing", "Check the cable or the radio"),
        ("link lost", "Check the cable or the radio"),
        ("the script stopped answering", "script's errors"),
        ("airspeed frozen", "its tubes"),
        ("stall", "a fifth above the stall"),
        ("no GPS", "Check the GPS"),
        ("LOITER refused", "blocks our modes"),
        ("strategy fault", "report this"),
        ("autopilot rebooted", "autopilot's power"),
        ("failsafe near", "in range"),
        ("radio lost", "range of your radio"),
        ("fence breached", "with the mission and the fence"),
    ],
)
def test_one_climb_that_ends_in_a_fault_is_enough(tmp_path, reason, cure):
    texts = [(10, "Soar: Thermal at 400 m, lift 2.0 m/s"), (50, f"Soar: Left +40 m: {reason}")]
    advice = said(logged(tmp_path, [Leg(10), Leg(40, lift=2, circle_s=20, mode=Mode.LOITER), Leg(10)], texts=texts))
    assert f"1 of 1 climbs ended in a fault: {reason}." in advice
    assert cure in advice


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("RC Short Failsafe: switched to CIRCLE", "The radio was lost 20 s after"),
        ("GCS Failsafe On: RTL", "went into a failsafe 20 s after"),
        ("Polygon fence breached", "The fence was breached 20 s after"),
        ("Battery 1 is low 10.20V used 1800 mAh", "The battery ran low 20 s after"),
        ("PreArm: Vehicle breaching Polygon fence", NOTHING),
    ],
)
@pytest.mark.parametrize("write", [tlog, dataflash])
def test_an_alarm_in_any_log(tmp_path, write, text, advice):
    log = saved(tmp_path, write(fly([Leg(40)], step=0.25), texts=[(20.2, text)]))
    assert advice in said(replay(log, "ardusoar"))


@pytest.mark.parametrize(("lost_s", "advised"), [(2, False), (12, True)])
def test_a_gap_in_the_telemetry(tmp_path, lost_s, advised):
    points = [point for point in fly([Leg(50)]) if not 20 < point.time < 20 + lost_s]
    advice = said(replay(saved(tmp_path, tlog(points)), "ardusoar"))
    assert ("The position went missing 20 s after the start of the log, for 12 s in all" in advice) == advised


def recorded(tmp_path, values, seconds, at=0, then=lambda firmware: None):
    simulator = aloft(values)

    def step(service):
        if simulator.time >= at:
            then(simulator.firmware)

    return replay(record(simulator, Options(), tmp_path, seconds, step)[0])


def test_a_flight_with_the_switch_low(tmp_path):
    advice = said(recorded(tmp_path, {}, 50, 5, lambda firmware: setattr(firmware, "switch", Switch.LOW)))
    assert ": soaring switch low. Put the soaring switch in the middle" in advice


def test_a_mission_that_lies_outside_its_own_radius(tmp_path):
    assert "beyond SOAR_MAX_RADIUS (150 m)" in said(recorded(tmp_path, {"SOAR_MAX_RADIUS": 150}, 30))


def test_a_breach_is_told_from_the_autopilots_flags(tmp_path):
    values = {"FENCE_ENABLE": 1, "FENCE_TYPE": 1, "FENCE_ALT_MAX": 50, "FENCE_ACTION": 0}
    assert "The fence was breached" in said(recorded(tmp_path, values, 30))


@pytest.mark.parametrize(
    ("text", "data", "advice"),
    [
        ("Stall at 6.1 m/s", {"stall": 6.1}, "The wing stalled 20 s after"),
        ("No height in hand: RTL", {}, "The height in hand ran out"),
        ("", {"obstacle": MOTOR_RUNS}, "lower SOAR_ALT_CUTOFF"),
        ("", {"obstacle": Limit.CEILING}, NOTHING),
    ],
)
def test_what_the_service_warned_of(tmp_path, text, data, advice):
    flight = logged(tmp_path, [Leg(40)])
    flight.told = [Event(flight.track.time[0] + 20, Kind.WARNING, text, data)]
    assert advice in said(flight)


@pytest.mark.parametrize(("without_s", "advised"), [(104, True), (200, False)])
def test_a_flight_that_saved_little(tmp_path, without_s, advised):
    flight = logged(tmp_path, [Leg(100, throttle=80), Leg(450), CLIMB])
    flight.told = [Event(0, Kind.READY, "Looking for lift")]
    flight.plain_motor_s = without_s
    assert ("soaring saved little or nothing" in said(flight)) == advised


def test_a_flight_under_power_is_told_nothing_of_its_polar(tmp_path):
    assert said(logged(tmp_path, [Leg(90, throttle=20)], sensor=False)).startswith("The motor hardly stopped")
