"""The report's figures, against flights in closed form and a simulated day."""

import numpy as np
import pytest
from logs.logbook import POLAR, Leg, dataflash, fly, record, saved, tlog

from ardusoar_py.analysis.climbs import Spell, find_climbs
from ardusoar_py.analysis.exports import as_json
from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.replay import replay
from ardusoar_py.analysis.saving import verdict_on
from ardusoar_py.cli import main
from ardusoar_py.companion import Options
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.plan import HOME, circuit
from ardusoar_py.sim.simulator import Simulator


def test_a_glide_and_a_climb(tmp_path):
    points = fly([Leg(100), Leg(100, lift=2.5, circle_s=20, mode=Mode.THERMAL)], wind=0, alt=200)
    log = saved(tmp_path, tlog(points, texts=[(5, "Reached waypoint #2 dist 9m"), (9, "Passed waypoint #3 dist 60m")]))
    figures = measure_flight(replay(log, "ardusoar"))
    assert figures.distance == pytest.approx(sum(abs(point.velocity) for point in points) * 0.2, rel=0.01)
    assert (figures.waypoints, figures.circling) == (2, pytest.approx(0.5, abs=0.01))
    assert figures.mean_climb == pytest.approx(points[750].climb, abs=0.03)
    assert figures.glide_ratio == pytest.approx(10 / POLAR.sink(10), rel=0.02)
    assert (figures.charge, figures.saving, figures.least_in_hand) == (None, None, None)


def test_the_estimate_of_the_saving_is_near_the_same_day_flown_without_soaring(tmp_path):
    def aircraft():
        values = {"SIM_THML_SCENARI": 1, "SOAR_ALT_MIN": 60, "SOAR_ALT_CUTOFF": 100, "SOAR_ALT_MAX": 250}
        simulator = Simulator(AIRFRAMES["sitl"], None, values, circuit([(-360, -520), (-360, 3000)], 200))
        simulator.launch()
        return simulator

    soaring, plain = aircraft(), aircraft()
    flight = replay(record(soaring, Options(parameters={"ASOAR_HOME_ALT": 10}), tmp_path, 330)[0])
    plain.firmware.switch = Switch.MIDDLE
    while plain.time < 330:
        plain.step()
    figures = measure_flight(flight)
    assert figures.saving.plain_motor_s == pytest.approx(plain.motor_s, rel=0.25)
    assert 15 < figures.saving.motor_s < plain.motor_s and not figures.saving.flown
    assert abs(figures.saving.plain_motor_s - plain.motor_s) < figures.saving.doubt_s
    assert figures.saving.distance == pytest.approx(plain.glider.east - soaring.glider.east, rel=0.2)
    assert figures.saving.charge / figures.saving.motor_s == pytest.approx(18 / 3.6, rel=0.15)
    assert figures.charge == pytest.approx((0.5 * 330 + 18 * soaring.motor_s) / 3.6, rel=0.15)
    assert figures.least_in_hand == pytest.approx(np.nanmin(flight.track.in_hand[~flight.track.motor]))
    assert (len(flight.log.plan.mission), flight.log.plan.home) == (6, pytest.approx((HOME.lat, HOME.lon)))


SET_POLAR = {"SOAR_POLAR_CD0": POLAR.cd0, "SOAR_POLAR_B": POLAR.b, "SOAR_POLAR_K": POLAR.k}


@pytest.mark.parametrize(
    ("lift", "without_s", "headline"),
    [
        (2, 200, "Soaring saved about 2 min 20 s of motor, or 70%"),
        (2, 66, "No saving of motor can be shown"),
        (2, 20, "No saving of motor can be shown"),
        (0, 200, "Soaring saved no motor on this flight"),
    ],
)
def test_a_saving_is_claimed_only_beyond_its_doubt(tmp_path, lift, without_s, headline):
    legs = [Leg(5), Leg(60, throttle=80), Leg(60, lift=lift, circle_s=20)]
    flight = replay(saved(tmp_path, tlog(fly(legs, step=0.5), parameters=SET_POLAR)), "ardusoar")
    flight.told = [Event(0, Kind.READY, "Looking for lift")]
    flight.plain_motor_s = without_s
    assert verdict_on(flight, measure_flight(flight).saving).headline == headline


def test_the_demo_and_a_replay_of_its_log_give_one_verdict(tmp_path, capsys):
    def verdicts(*words):
        assert main(list(map(str, words))) == 0
        return [line for line in capsys.readouterr().out.splitlines() if " of motor" in line or "saved no" in line]

    [shown] = verdicts("demo", "--minutes=4", "--out", tmp_path)
    assert verdicts("replay", *tmp_path.glob("*.tlog"), "--report", tmp_path / "again.html") == [shown]
    for page in ("report.html", "again.html"):
        assert f">{shown.partition('. ')[0]}</h2>" in (tmp_path / page).read_text()


def test_a_winch_launch_is_neither_a_glide_nor_lift(tmp_path):
    points = fly([Leg(15, lift=10), Leg(100)], wind=0, alt=0)
    flight = replay(saved(tmp_path, tlog(points, parameters=SET_POLAR)))
    assert flight.track.alt[flight.launch][-1] == pytest.approx(points[75].alt, abs=2)
    assert measure_flight(flight).glide_ratio == pytest.approx(10 / POLAR.sink(10), rel=0.03)
    assert flight.would_circle == []


@pytest.mark.parametrize(("last_needed", "least"), [(30, 12), (120, -120)])
def test_the_least_in_hand_leaves_out_a_landing_at_home_but_not_one_far_off(tmp_path, last_needed, least):
    flight = replay(saved(tmp_path, tlog(fly([Leg(100)], alt=80))), "ardusoar", parameters={"ASOAR_HOME_ALT": 30})
    track = flight.track
    share = np.linspace(0, 1, len(track))
    track.alt[:] = 200 * (1 - share)
    track.in_hand[:] = np.interp(share, (0, 0.4, 0.6, 1), (100, 12, 45, -last_needed))
    assert measure_flight(flight).least_in_hand == pytest.approx(least, abs=0.5)


def test_two_batteries_are_kept_apart(tmp_path):
    flight = replay(saved(tmp_path, dataflash(fly([Leg(100)]), batteries=(3.6, 20.0))), "ardusoar")
    assert as_json(flight)["battery_mah"] == pytest.approx(100, abs=2)


def test_a_climb_of_a_whole_number_of_seconds_is_measured_whenever_it_began(tmp_path):
    track = replay(saved(tmp_path, tlog(fly([Leg(255, lift=1.5, circle_s=21)], wind=0)))).track
    for start in range(300, 500):
        spell = Spell(track.time[start], track.time[start + 630], "ceiling", "service")
        [climb] = (climb for climb in find_climbs(track, [spell]) if climb.by)
        assert climb.turns == pytest.approx(6, abs=0.01)
