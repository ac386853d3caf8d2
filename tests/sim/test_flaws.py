"""Each flaw of real sensors, as it shows in the telemetry."""

import math

import numpy as np
from pytest import approx

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.autopilot.reasons import Reason
from ardusoar_py.sim.simulator import Simulator


def circle(flaws, seconds=60):
    """The simulator, and each kind of message with the time at which it came."""
    simulator, heard = Simulator(AIRFRAMES["sitl"], Sky(), flaws=flaws), {}
    port = simulator.open_port(lambda m: heard.setdefault(m.get_type(), []).append((simulator.time, m)))
    port.hear(mav.MAVLink_request_data_stream_message(1, 1, 0, 10, 1))
    simulator.start_aloft((0, 0), 200)
    simulator.firmware.set_mode(Mode.LOITER, Reason.GROUND)
    for _ in range(seconds * 10):
        simulator.step()
    return simulator, heard


def test_heading_is_offset_and_older_than_the_velocity():
    simulator, heard = circle(Flaws(heading_offset=0.05, skew_s=0.3))
    attitude, position = heard["ATTITUDE"][-1][1], heard["GLOBAL_POSITION_INT"][-1][1]
    error = wrap(attitude.yaw - math.atan2(position.vy, position.vx))
    assert error == approx(0.05 - 0.3 * simulator.glider.turn_rate, abs=0.01)


def test_vertical_speed_is_biased_and_wanders():
    _, heard = circle(Flaws(climb_bias=-0.08, climb_wander=0.07), 900)
    climbs = np.reshape([-m.vz / 100 for _, m in heard["GLOBAL_POSITION_INT"][1000:]], (-1, 50)).mean(axis=1)
    assert (climbs.mean(), climbs.std()) == approx((-0.08, 0.07), abs=0.03)


def test_a_pitot_that_reads_high_flies_the_aircraft_slowly():
    true, high = (circle(Flaws(airspeed_scale=scale))[0].glider for scale in (1.0, 1.1))
    assert high.airspeed == approx(true.airspeed, rel=0.01) and high.true_airspeed == approx(
        true.true_airspeed / 1.1, rel=0.01
    )


def test_messages_come_late_by_turns_but_in_order():
    positions = circle(Flaws(jitter_s=0.05))[1]["GLOBAL_POSITION_INT"]
    delays = [time - m.time_boot_ms / 1000 for time, m in positions]
    assert np.mean(delays) == approx(0.05, abs=0.01) and np.std(delays) > 0.03
    assert set(np.diff([m.time_boot_ms for _, m in positions])) == {100}


def test_each_seed_is_another_aircraft_within_the_measured_ranges():
    scales = [Flaws.real(seed).airspeed_scale for seed in range(100)]
    assert (min(scales), max(scales)) == approx((0.93, 1.11), abs=0.01)
