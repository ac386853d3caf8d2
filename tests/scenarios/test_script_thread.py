"""The onboard script has its own thread, so a failsafe can begin or end between any two of its calls."""

import itertools

import pytest
from scenarios.rig import make_rig

from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.autopilot.reasons import Reason

pytest.importorskip("lupa", reason="running ardusoar.lua needs lupa")

LOOKS = range(10)  # These count the script's looks at the mode or its reason, through a whole tick.


def interrupt(rig, look, before, after, reason):
    """Changes the mode at that look, counting from when the aircraft is in the mode `before`."""
    looks = itertools.count()
    firmware = rig.simulator.firmware

    def before_look():
        if firmware.mode == before and next(looks) == look:
            rig.computer.kill()  # The service would otherwise mend what the script had missed.
            firmware.set_mode(after, reason)

    rig.simulator.script.before_look = before_look
    rig.wait(lambda: rig.computer.companion is None, 60)
    rig.fly(2)


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("failsafe", [Mode.CIRCLE, Mode.FBWB], ids=["circle", "fbwb"])
@pytest.mark.parametrize("when", ["entering", "circling"])
def test_a_blink_of_the_radio_never_leaves_the_aircraft_in_our_loiter(when, failsafe, look):
    rig = make_rig("lua").launch()
    firmware = rig.simulator.firmware
    if when == "circling":
        rig.circle(0)
    interrupt(rig, look, Mode.LOITER, failsafe, Reason.RADIO_LOST)
    assert firmware.mode == failsafe
    interrupt(rig, look, failsafe, Mode.LOITER, Reason.RADIO_BACK)
    assert firmware.mode == Mode.AUTO
