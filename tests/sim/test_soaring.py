"""The `ardusoar` strategy through the whole companion."""

import asyncio
import math

import pytest
from encounters import CORE, approaching, encounter, of_kind
from pytest import approx

from ardusoar_py.companion import Options
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.events import Kind
from ardusoar_py.model.geo import bearing, wrap
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.service import Service
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft
from ardusoar_py.sim.flight import SimulatorLink, frame_for

SITL_GAIN = {True: 144.7, False: 140.4}  # These were measured on ArduPlane 4.6.3, with the script and without.


@pytest.mark.parametrize("script", [True, False])
def test_the_encounter_gains_what_it_does_on_sitl(script):
    simulator = approaching(alt=300, script=script)
    flight, glider = encounter(simulator), simulator.glider
    assert flight.fly(60, lambda: glider.north - CORE[0] < 200)
    alt, motor = glider.alt, simulator.motor_s
    flight.fly(240)
    assert glider.alt - alt == approx(SITL_GAIN[script], rel=0.15)
    assert simulator.motor_s - motor < 0.5
    assert simulator.firmware.mode == (Mode.LOITER if script else Mode.GUIDED)
    assert math.dist(simulator.firmware.target, CORE) < 10


def fly_until_it_leaves(flight):
    assert flight.fly(300, lambda: of_kind(flight.events, Kind.EXIT))
    assert flight.simulator.firmware.mode == Mode.AUTO
    return of_kind(flight.events, Kind.EXIT)[0].data


def test_it_leaves_under_the_ceiling_and_tells_the_ground_station():
    simulator, heard = approaching(SOAR_ALT_MAX=230), []
    simulator.open_port(heard.append).hear(mav.MAVLink_heartbeat_message(6, 8, 0, 0, 0, 3))
    left = fly_until_it_leaves(encounter(simulator))
    assert left["reason"] == "ceiling" and 205 < left["alt"] < 235
    texts = [m.text for m in heard if m.get_type() == "STATUSTEXT" and m.text.startswith("Soar: ")]
    assert texts[0].startswith("Soar: Thermal at") and texts[1] == f"Soar: Left {left['gain']:+.0f} m: ceiling"


@pytest.mark.parametrize("when", [70, 75, 80])
def test_a_threshold_raised_in_flight_ends_the_climb_lined_up_with_the_waypoint(when):
    simulator = approaching()
    flight, glider = encounter(simulator), simulator.glider
    flight.fly(when)
    simulator.set_parameter("SOAR_VSPEED", 3)
    assert fly_until_it_leaves(flight)["reason"] == "weak lift"
    assert abs(wrap(bearing((glider.north, glider.east), (-6000, CORE[1])) - glider.heading)) < math.radians(30)


@pytest.mark.parametrize(("name", "limit", "reach"), [("SOAR_MAX_DRIFT", 120, -380), ("SOAR_MAX_RADIUS", 450, -412)])
def test_it_is_not_carried_past_a_limit(name, limit, reach):
    drifting = Updraft(CORE[0], CORE[1] + 80, 3, 80, drift=(0, -2))
    simulator = approaching(sky=Sky(Weather(wind=(0, -2)), placed=[drifting]), **{name: limit})
    left = fly_until_it_leaves(encounter(simulator))
    assert left["gain"] > 20 and left["reason"] != "weak lift"
    assert reach - 25 < simulator.glider.east < reach + 70


def test_the_motor_runs_from_the_floor_to_the_cutoff():
    simulator = approaching(alt=70, SIM_THML_SCENARI=0, SOAR_ALT_MIN=55, SOAR_ALT_CUTOFF=90)
    flight, glider = encounter(simulator), simulator.glider
    assert flight.fly(40, lambda: glider.throttle > 0) and glider.alt == approx(55, abs=3)
    assert flight.fly(40, lambda: glider.throttle == 0) and glider.alt == approx(90, abs=5)
    assert not of_kind(flight.events, Kind.ENTER)


class Wire(SimulatorLink):
    """Keeps what the service sends, and runs its wall clock `speedup` times slower than the vehicle's."""

    def __init__(self, simulator, seconds, speedup=1, mavlink1=False):
        super().__init__(simulator, seconds)
        self.speedup, self.mavlink1, self.sent = speedup, mavlink1, []

    def clock(self):
        return super().clock() / self.speedup

    def write(self, data):
        self.sent += Codec().decode(data)
        super().write(data)

    async def run(self, receive, report):
        codec = Codec()
        codec.mavlink1 = True

        def as_version_1(data):
            receive(b"".join(frame_for(codec, message) for message in codec.decode(data) if message.id < 256))

        await super().run(as_version_1 if self.mavlink1 else receive, report)


def serve(wire, **options):
    service, events = Service(wire, Options("ardusoar", **options)), []
    service.companion.on_event.append(events.append)
    asyncio.run(service.run())
    return events


def test_it_flies_the_same_at_one_and_twenty_times_real_time():
    slow, fast = approaching(SOAR_ALT_MAX=215), approaching(SOAR_ALT_MAX=215)
    first, second = (of_kind(serve(Wire(*how)), Kind.EXIT) for how in [(slow, 120, 1), (fast, 120, 20)])
    assert first and first == second
    assert (slow.glider.north, slow.glider.alt) == (fast.glider.north, fast.glider.alt)


def test_it_soars_over_mavlink_1_and_saves_no_parameter():
    simulator = approaching(script=False)
    wire, saved = Wire(simulator, 80, mavlink1=True), dict(simulator.firmware.saved)
    serve(wire, parameters={"WP_LOITER_RAD": 25})
    assert (simulator.firmware.mode, simulator.firmware.radius) == (Mode.GUIDED, 25)
    assert simulator.glider.climb > 0.5 and simulator.firmware.saved == saved
    assert {message.get_msgbuf()[0] for message in wire.sent[-50:]} == {0xFE}


def test_observing_reports_lift_and_commands_nothing():
    watched, alone = approaching(), approaching()
    watched.firmware.switch = alone.firmware.switch = Switch.MIDDLE
    wire = Wire(watched, 80)
    events = serve(wire, observe=True)
    while alone.steps < watched.steps:
        alone.step()
    assert of_kind(events, Kind.WOULD_ENTER) and of_kind(events, Kind.WOULD_EXIT)
    assert (watched.glider.north, watched.glider.alt) == (alone.glider.north, alone.glider.alt)
    asks = {mav.MAV_CMD_SET_MESSAGE_INTERVAL, mav.MAV_CMD_REQUEST_MESSAGE, "PARAM_REQUEST_READ"}
    asks |= {
        "MISSION_REQUEST_LIST",
        "MISSION_REQUEST_INT",
        "MISSION_ACK",
        "HEARTBEAT",
        "STATUSTEXT",
        "NAMED_VALUE_FLOAT",
    }
    assert {getattr(message, "command", message.get_type()) for message in wire.sent} <= asks
