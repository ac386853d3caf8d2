"""Every number of buzzard's that is a matter of judgement. `ardusoar bench train` writes their values to tuned.json."""

from pathlib import Path

from ardusoar_py.guidance.tunables import Tunable, read_tunables

_VALUES = read_tunables(Path(__file__).with_name("tuned.json"))


def _fitted(name: str, low: float, high: float, unit: str, meaning: str) -> Tunable:
    return Tunable(_VALUES[name], low, high, unit, meaning)


class Tuning:
    """The bar is MacCready's setting: the weakest climb worth the time. A spread is that of the day's lift."""

    __slots__ = ()

    # Getting on with the mission.
    idle = _fitted("idle", 0.0, 0.4, "m/s", "What a second costs at the floor, since the avionics draw power too")
    linger = _fitted("linger", 0.0, 1.2, "m/s", "What the bar loses on a dead day, when nothing better will come")
    usual = _fitted("usual", 0.9, 2.2, "spreads", "The lift round a usual circle")
    high_bar = _fitted("high_bar", 0.0, 1.4, "usual climbs", "What the bar gains with ample height in hand")
    reach = _fitted("reach", 1500.0, 8000.0, "m", "The glide in hand that gives two thirds of that")
    top_bar = _fitted("top_bar", 0.0, 2.0, "m/s", "What the bar gains at the ceiling, where more height is of no use")
    impatience = _fitted("impatience", 0.3, 1.5, "m/s", "What it gains after ten minutes with no progress")
    race = _fitted("race", 0.0, 2.0, "m/s", "What it gains with ASOAR_HURRY=1")
    first_price = _fitted("first_price", 0.3, 1.5, "still glides", "What a metre costs, until the flight has shown")
    safe = _fitted("safe", 60.0, 400.0, "m", "With no motor, the height in hand from which the mission comes to count")

    # Choosing a place.
    stay = _fitted("stay", 40.0, 160.0, "s", "How long a climb lasts, as a rule")
    way_out = _fitted("way_out", 0.0, 40.0, "s", "How long lift goes on once we leave it, which needs room too")
    turning = _fitted("turning", 0.0, 5.0, "s of sink", "What each radian of a change of course costs")
    entry = _fitted("entry", 0.0, 24.0, "s of sink", "What it costs to start a circle")
    line = _fitted("line", 0.0, 16.0, "s of sink", "By how much a detour must win, to take us off the mission's line")
    graze = _fitted("graze", 0.0, 2.0, "", "On a dead day, the share of a lone patch's lift that may lie beside it")

    # The airspeed between climbs.
    dolphin = _fitted("dolphin", 0.0, 1.5, "", "The share of the lift or sink ahead that the airspeed answers to")
    easing = _fitted("easing", 0.01, 40.0, "s", "In lift we fly fast enough that the ceiling stays this far off")

    # The map.
    width = _fitted("width", 60.0, 200.0, "m", "The distance at which usual air is half alike")
    ageing = _fitted("ageing", 0.2, 2.0, "m/s", "A reading a second old says as much as one this many metres away")
    roughness = _fitted("roughness", 0.01, 0.1, "", "The share of a reading's variance that is noise")
    carried = _fitted("carried", 0.6, 1.1, "", "The share of the wind at which lift usually moves")
    rooted = _fitted("rooted", 0.0, 1.0, "", "On a dead day, the chance that a lone thermal stands over its source")
    slope = _fitted("slope", 0.0, 1.5, "", "The share of the standing lift that is believed")

    # The circle.
    swing = _fitted("swing", 0.0, 4.0, "s", "The centre swings against the turn by this long a drift, to keep it round")
    widening = _fitted("widening", 0.0, 2.5, "s", "A cross wind stretches and shifts the circle by this long a drift")
