"""One recorded flight, and all that the service says and sends as it hears that flight again.

After a change that is meant to fly differently, run `python tests/pinned/pin.py` and read the diff of decisions.txt.
Add `--fly` to record the flight anew, once the service has come to disagree with much of the old one.
"""

import asyncio
import lzma
import sys
import tempfile
from pathlib import Path

from ardusoar_py.companion import Companion, Options
from ardusoar_py.link.wire.mavlink import COMPONENT
from ardusoar_py.logs.tlog import Frames
from ardusoar_py.service import Service
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.flight import SimulatorLink
from ardusoar_py.sim.plan import circuit
from ardusoar_py.sim.simulator import Simulator

FLIGHT = Path(__file__).with_name("flight.tlog.xz")
DECISIONS = Path(__file__).with_name("decisions.txt")
SEED = 7
SECONDS = 360
LIMITS = {"SOAR_ALT_MIN": 60, "SOAR_ALT_CUTOFF": 120, "SOAR_ALT_MAX": 240, "SOAR_MAX_DRIFT": 400}


def fly():
    sky = ConvectiveSky.of_the_day(SEED)
    simulator = Simulator(AIRFRAMES["radian"], sky, LIMITS, circuit(alt=170), seed=SEED, flaws=Flaws.real(SEED))
    simulator.launch()
    with tempfile.TemporaryDirectory() as folder:
        service = Service(SimulatorLink(simulator, SECONDS), Options(), Path(folder))
        asyncio.run(service.run())
        FLIGHT.write_bytes(lzma.compress(service.recorder.path.read_bytes()))


def decide():
    """Each event, and each order that differs from the one before, as a line."""
    companion = Companion(Options(), lambda message: None)
    lines = []
    last = None
    step = companion.core.step

    def noting(report, sample, pause):
        nonlocal last
        decision = step(report, sample, pause)
        words = decision and f"{companion.snapshot.state}: {_words(decision.order)}"
        if words and words != last:
            lines.append(f"{report.time:.1f} {words}")
            last = words
        return decision

    companion.core.step = noting
    companion.on_event.append(lambda event: lines.append(f"{event.time:.1f} says {event.kind}"))
    for wall, message in Frames([lzma.decompress(FLIGHT.read_bytes())]):
        if message.get_srcComponent() != COMPONENT:
            companion.hear(message, wall)
            companion.tick(wall)
    return lines


def _words(order):
    values = [getattr(order, name, None) for name in ("north", "east", "radius", "clockwise", "airspeed", "means")]
    shown = (f"{value:.1f}" if isinstance(value, float) else str(value) for value in values if value is not None)
    return " ".join([type(order).__name__, *shown])


if __name__ == "__main__":
    if "--fly" in sys.argv:
        fly()
    DECISIONS.write_text("".join(f"{line}\n" for line in decide()))
