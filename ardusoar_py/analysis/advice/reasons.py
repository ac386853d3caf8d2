"""What to do about each reason for which a climb ended, or for which we stood by."""

import re

from ardusoar_py.control.limits import Limit

_LINK = "Check the cable or the radio, and run ardusoar check, which measures the link."

# Any one of these is a fault. Each is a pattern for the reason, and its cure.
_FAULTS = (
    ("link lost|telemetry|radio too slow|a break in the log|service silent", _LINK),
    ("script", "Look for the script's errors among the messages, and run ardusoar check."),
    ("no airspeed|airspeed (sensor|frozen)", "Check the airspeed sensor and its tubes before the next flight."),
    ("^stall", "Check that AIRSPEED_MIN is a fifth above the stall, and that the pitot does not read high."),
    ("no GPS|EKF|jumped", "Check the GPS and the compass, and keep them away from the motor's wires."),
    ("refus", "Run ardusoar check, which names a parameter that blocks our modes."),
    ("strategy|control fault", "Please report this, with the recording."),
    ("rebooted|internal error", "Check the autopilot's power before the next flight."),
    ("ground station|failsafe", "Keep the ground station and the radio in range, or change the failsafe's action."),
    ("radio lost", "Check the range of your radio."),
    ("fence breached", "Run ardusoar check with the mission and the fence."),
)

# These are faults only when they end many climbs. Each is a pattern, and the rest of a sentence.
LIMITS = (
    ("ceiling|SOAR_ALT_MAX", "at the ceiling. Raise SOAR_ALT_MAX if your airspace allows"),
    (Limit.DRIFT, "by drifting too far. Raise SOAR_MAX_DRIFT, or lay the mission upwind"),
    ("fence$|SOAR_MAX_RADIUS", "at the edge of the flying area. Lay the mission further upwind inside it"),
    (Limit.GROUND, "near high ground. Raise SOAR_ALT_CUTOFF, or lay the mission further from the hill"),
    ("floor|SOAR_ALT_MIN", "at the floor. Raise SOAR_ALT_CUTOFF, so that thermals are met higher up"),
    (Limit.GLIDE, "to stay within a glide of home. Lay the mission nearer, or upwind of home"),
    (Limit.CHARGE, "because the battery could not have brought it back. Charge it fully, or lay the mission nearer"),
    (Limit.WIND, "because the wind was too strong for the way back. Wait for less wind"),
    ("the pilot is steering", "because a stick moved. If you did not move it, check its trim and its dead zone"),
)

# These are choices of the owner's, which may not have been meant.
_CHOICES = (
    ("you are flying in|is not ours", "We soar in AUTO, and in CRUISE and FBWB if ASOAR_MODES allows."),
    ("the autopilot is in", "We do not soar in that mode. The messages below may say what chose it."),
    ("soaring switch", "Put the soaring switch in the middle."),
    ("ASOAR_MODES", "Add that mode to ASOAR_MODES."),
    ("paused", "Resume the service from the program that paused it."),
    ("throttle stick", "Keep the throttle stick at half or below."),
    ("thermalling is off", "Set SOAR_VSPEED=0.7."),
    ("wind not known", "Fly a whole circle soon after take-off, which shows the wind."),
    ("^reading", "Start the service a minute or two before you launch."),
)
_ORDINARY = "taking off|^landing|on the ground|disarmed|the hold is over|VTOL flight|service stopping"


def cure_for_fault(reason: str) -> str | None:
    return next((cure for pattern, cure in _FAULTS if re.search(pattern, reason)), None)


def cure_for_standing_by(reason: str) -> str | None:
    """None for a reason that belongs to every flight."""
    if re.search(_ORDINARY, reason):
        return None
    chosen = (cure for pattern, cure in _CHOICES if re.search(pattern, reason))
    return cure_for_fault(reason) or next(chosen, "Run ardusoar check.")
