"""Where we put auxiliary function 88. In the middle, the firmware glides but leaves the thermals to us."""

from ardusoar_py.control.conditions import Facts, left_out
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.orders import Order, UseMotor


def switch_wanted(facts: Facts, order: Order) -> Switch | None:
    """None leaves it where it is."""
    report = facts.report
    radio = report.radio
    resumed = report.seen.mode == facts.leg.resume.mode
    wants_motor = isinstance(order, UseMotor) and not facts.pause
    firmwares_turn = left_out(facts.leg, facts.settings) or (facts.leg.by_hand and facts.way is None)
    ready = not (facts.no_go or facts.pause or firmwares_turn)

    # Low suspends the firmware's glide, so that it climbs.
    if wants_motor and resumed and not radio.held_low and radio.switch is Switch.MIDDLE:
        return Switch.LOW
    if radio.held_low and not wants_motor and (resumed or not report.aircraft.armed):
        return Switch.MIDDLE
    if ready and radio.unclaimed and report.seen.mode != Mode.THERMAL:
        return Switch.MIDDLE
    if firmwares_turn and resumed and radio.ours_to_return:
        return Switch.HIGH
    return None
