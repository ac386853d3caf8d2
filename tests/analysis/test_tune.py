"""The polar from glides, against the one that they were made with."""

import random

import numpy as np
import pytest
from logs.logbook import FIELD_AMSL, POLAR, THREE_SPEEDS, Leg, dataflash, fly, igc, saved, tlog

from ardusoar_py.analysis.glides import Glides
from ardusoar_py.analysis.polar_fit import fit_polar
from ardusoar_py.analysis.replay import measure
from ardusoar_py.analysis.tuning import tune
from ardusoar_py.cli import main
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.layers import Settings
from ardusoar_py.sim.plan import NO_PITOT

AIRSPEEDS = {"AIRSPEED_MIN": 8, "AIRSPEED_MAX": 20}


def tuned(tmp_path, points):
    return tune([measure(saved(tmp_path, tlog(points, parameters=AIRSPEEDS)), {}, None, lambda share: None)], POLAR.k)


def true_sink(airspeed, amsl):
    return POLAR.sink(airspeed) * true_airspeed_ratio(amsl)


@pytest.mark.parametrize("write", [tlog, dataflash])
@pytest.mark.parametrize("weighed", [["--mass", "1.25", "--wing-area", "0.4"], []], ids=["weighed", "not"])
def test_the_file_gives_the_sink_at_the_height_flown(write, weighed, tmp_path, capsys):
    log, out = saved(tmp_path, write(fly(THREE_SPEEDS, alt=2000))), tmp_path / "tuned.param"
    assert main(["tune", str(log), "--out", str(out), *weighed]) == 0
    values = read_parameters([out]).values
    assert values.keys() == {"SOAR_POLAR_CD0", "SOAR_POLAR_B", "SOAR_POLAR_K", "SOAR_R"}
    assert values["SOAR_POLAR_K"] == pytest.approx(16 * 1.25 / 0.4 if weighed else 25.6, rel=0.002)
    polar = Polar(values["SOAR_POLAR_CD0"], values["SOAR_POLAR_B"], values["SOAR_POLAR_K"])
    for speed in (8, 11, 14):
        assert polar.sink(speed) == pytest.approx(true_sink(speed, FIELD_AMSL + 1900), rel=0.01)
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("+/-", "Best glide", "WP_LOITER_RAD"))


def test_logs_add_up_and_are_brought_to_one_height(tmp_path):
    logs = [saved(tmp_path, tlog(fly([Leg(100, v)], alt=alt)), f"{v}.tlog") for v, alt in ((8, 3000), (13, 300))]
    fit = tune([measure(log, {}, None, lambda share: None) for log in logs], POLAR.k).fit
    assert fit.polar.cd0 / fit.polar.b == pytest.approx(POLAR.cd0 / POLAR.b, rel=0.02)


def test_thermals_and_the_motor_do_not_move_the_fit(tmp_path):
    legs = [leg for v in (8, 11, 14) for leg in (Leg(40, v), Leg(25, v, lift=2), Leg(40, v), Leg(20, v, throttle=60))]
    fit = tuned(tmp_path, fly(legs, step=0.5)).fit
    for speed in (8, 11, 14):
        assert fit.polar.sink(speed) == pytest.approx(true_sink(speed, fit.amsl), rel=0.02)
    assert fit.set_aside_s >= 60


@pytest.mark.parametrize("stretches", [3, 12])
def test_the_intervals_hold_the_truth_in_rough_air(stretches):
    draw, held = np.random.default_rng(1), []
    speed, stretch = np.repeat([8.0, 11.0, 14.0], 6 * stretches), np.repeat(np.arange(3 * stretches), 6)
    ones = np.ones(len(speed))
    for _ in range(60):
        air = draw.normal(0, 0.04, 3 * stretches)[stretch] + draw.normal(0, 0.08, len(speed))
        sink = [POLAR.sink(v) for v in speed] - air - 2 * (draw.random(len(speed)) < 0.1)
        fit = fit_polar([Glides(speed, sink, 0 * ones, ones, 0 * ones, ones)], Settings(AIRSPEEDS), POLAR.k)
        held += [abs(fit.polar.sink(v) - POLAR.sink(v)) < fit.sink_error(v) for v in (8, 11, 14)]
        assert fit.sink_error(11) < 0.15
    assert np.mean(held) >= 0.88


def test_soar_r_is_the_noise_of_the_variometer(tmp_path):
    draw = random.Random(2)
    points = [p._replace(climb=p.climb + draw.gauss(0, 0.6)) for p in fly(THREE_SPEEDS)]
    # A reading is the mean of two samples.
    assert tuned(tmp_path, points).values["SOAR_R"] == pytest.approx(0.6 / 2**0.5, rel=0.12)


def gusty():
    return [Leg(30, speed, lift=0.45 * (-1) ** n) for speed in (8, 14) for n in range(4)]


@pytest.mark.parametrize(
    ("legs", "reason"),
    [
        ([Leg(200, 9)], "all at about 9 m/s"),
        ([Leg(30, 8), Leg(30, 14)], "s of straight glide"),
        ([Leg(60, 9, throttle=60)], "only 0 s of straight glide"),
        (gusty(), "the air rose and sank"),
    ],
)
def test_poor_glides_give_wide_intervals_that_hold_the_truth_and_say_what_to_fly(legs, reason, tmp_path, capsys):
    log, out = saved(tmp_path, tlog(fly(legs, 1, alt=900), parameters=AIRSPEEDS)), tmp_path / "tuned.param"
    assert main(["tune", str(log), "--out", str(out)]) == 0
    said = capsys.readouterr().out
    assert reason in said and "glide straight for 90 s at each of 8, 11 and 14 m/s" in said
    assert read_parameters([out]).values["SOAR_POLAR_CD0"] > 0
    fit = tune([measure(log, {}, None, lambda share: None)], None).fit
    assert all(abs(fit.polar.sink(v) - true_sink(v, fit.amsl)) < fit.sink_error(v) for v in (8, 11, 14))


def test_each_flight_narrows_the_interval_and_a_log_of_no_use_is_left_out(tmp_path):
    made = [tlog(fly(gusty(), 1, alt=900), parameters=AIRSPEEDS)] * 3 + [igc(fly(THREE_SPEEDS))]
    flights = [measure(saved(tmp_path, log, f"{n}.log"), {}, None, lambda share: None) for n, log in enumerate(made)]
    one, all_ = tune(flights[:1], None), tune(flights, None)
    assert all_.fit.sink_error(11) < 0.8 * one.fit.sink_error(11)
    assert "Left out 3.log: an IGC file" in all_.cautions[0]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: tlog(fly(THREE_SPEEDS, 1), sensor=False), "no airspeed sensor"),
        (lambda: tlog(fly(THREE_SPEEDS, 1), parameters={"ARSPD_USE": 0}), "no airspeed sensor"),
        (lambda: dataflash(fly(THREE_SPEEDS, 1), without=("CTUN", "RCOU")), "when the motor ran"),
        (lambda: igc(fly(THREE_SPEEDS)), "an IGC file has no"),
    ],
)
def test_a_log_that_holds_no_glides_to_measure_is_refused(make, reason, tmp_path, capsys):
    out = tmp_path / "tuned.param"
    assert main(["tune", str(saved(tmp_path, make())), "--out", str(out)]) == 2
    assert reason in capsys.readouterr().err
    assert not out.exists()


def test_a_flight_by_estimated_airspeed_is_fitted_too(tmp_path):
    log = tlog(fly(THREE_SPEEDS, 1), parameters=AIRSPEEDS | NO_PITOT, sensor=False)
    tuning = tune([measure(saved(tmp_path, log), {}, None, lambda share: None)], None)
    assert tuning.fit.polar.sink(11) == pytest.approx(true_sink(11, tuning.fit.amsl), rel=0.03)
    assert "estimates" in tuning.cautions[-1]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--mass", "2"], "needs both"),
        (["--mass", "1250", "--wing-area", "0.4"], "kilograms"),
        (["--out", "LOG"], "being read"),
    ],
)
def test_slips_on_the_command_line(flags, reason, tmp_path, capsys):
    log = str(saved(tmp_path, b"kept"))
    assert main(["tune", log, *(log if flag == "LOG" else flag for flag in flags)]) == 2
    assert reason in capsys.readouterr().err


def test_grams_and_square_decimetres_write_nothing(tmp_path, capsys):
    log, out = saved(tmp_path, tlog(fly(THREE_SPEEDS, 1))), tmp_path / "tuned.param"
    assert main(["tune", str(log), "--mass=1250", "--wing-area=40", f"--out={out}"]) == 2
    assert "could not hold that mass up at 8 m/s" in capsys.readouterr().err
    assert not out.exists()


def test_it_replaces_its_own_file_but_not_the_aircrafts(tmp_path, capsys):
    log, out = saved(tmp_path, tlog(fly(THREE_SPEEDS, 1))[:-9]), saved(tmp_path, b"THR_MAX,80\n", "glider.param")
    assert main(["tune", str(log), f"--out={out}"]) == 2
    assert out.read_bytes() == b"THR_MAX,80\n"
    out.unlink()
    assert [main(["tune", str(log), f"--out={out}"]) for _ in range(2)] == [0, 0]
    warnings = {line for line in capsys.readouterr().err.splitlines() if "warning" in line}
    assert warnings == {f"ardusoar: warning: {log}: The log is cut short. Everything before the cut was read."}
