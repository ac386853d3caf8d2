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
    calm_bar = _fitted("calm_bar", -1.2, -0.2, "m/s", "The bar on a dead day, when nothing better will come")
    low_bar = _fitted("low_bar", 0.2, 1.4, "spreads", "What a lively day adds to that, at the floor")
    high_bar = _fitted("high_bar", 0.0, 2.4, "spreads", "What height in hand adds to that")
    reach = _fitted("reach", 2000.0, 10000.0, "m", "The glide in hand from which height begins to be spare")
    top_bar = _fitted("top_bar", 0.0, 2.0, "m/s", "What the bar gains at the ceiling, where more height is of no use")
    impatience = _fitted("impatience", 0.3, 1.5, "m/s", "What it gains after ten minutes with no progress")
    race = _fitted("race", 0.0, 2.0, "m/s", "What it gains with ASOAR_HURRY=1")
    first_price = _fitted("first_price", 0.3, 1.5, "still glides", "What a metre costs, until the flight has shown")

    # Staying up.
    hope_low = _fitted("hope_low", 0.0, 0.9, "spreads", "What a glide is worth at the floor, for lift that it may find")
    hope_safe = _fitted("hope_safe", 0.0, 1.2, "spreads", "What a safe height adds to that")
    safe = _fitted("safe", 60.0, 400.0, "m", "The height above the floor from which a glide mostly meets a climb")
    upwind = _fitted("upwind", 0.0, 0.06, "m/m", "What a metre upwind is worth in a hold, as room to drift")

    # Choosing a place.
    stay = _fitted("stay", 40.0, 160.0, "s", "How long a climb lasts, as a rule")
    turning = _fitted("turning", 0.0, 5.0, "s of sink", "What each radian of a change of course costs")
    entry = _fitted("entry", 0.0, 16.0, "s of sink", "What it costs to start a circle")
    line = _fitted("line", 0.0, 16.0, "s of sink", "By how much a detour must win, to take us off the mission's line")
    graze = _fitted("graze", 0.0, 2.0, "", "On a dead day, the share of a lone patch's lift that may lie beside it")

    # The airspeed between climbs.
    dolphin = _fitted("dolphin", 0.0, 1.5, "", "The share of that lift or sink that the airspeed answers to")

    # The map.
    width = _fitted("width", 60.0, 200.0, "m", "The distance at which usual air is half alike")
    ageing = _fitted("ageing", 0.2, 2.0, "m/s", "A reading a second old says as much as one this many metres away")
    roughness = _fitted("roughness", 0.01, 0.1, "", "The share of a reading's variance that is noise")
    carried = _fitted("carried", 0.6, 1.1, "", "The share of the wind at which lift usually moves")

    # The circle.
    swing = _fitted("swing", 0.0, 4.0, "s", "The centre swings against the turn by this long a drift, to keep it round")
    widening = _fitted("widening", 0.0, 2.5, "s", "A cross wind stretches and shifts the circle by this long a drift")
    peaked = _fitted("peaked", 0.0, 1.5, "m/s", "A round core that peaks by more is sharper than the map can show")
