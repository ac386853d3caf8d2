"""Where a mission will be soared, and where not."""

from collections.abc import Iterator, Sequence

from ardusoar_py.control.interrupted import LANDING, survey
from ardusoar_py.control.preflight.finding import Finding, caution, named_items, ok
from ardusoar_py.model.mission import HOLDS, LAST_NAVIGATION, Item, Progress
from ardusoar_py.model.modes import Soared
from ardusoar_py.settings.layers import Settings


def check_mission(items: Sequence[Item] | None, settings: Settings) -> Iterator[Finding]:
    flown = [index for index, item in enumerate(items or ()) if index and item.command <= LAST_NAVIGATION]
    if not (items and flown):
        yield caution("mission", "There is none, and AUTO needs one. Upload one, or give --mission FILE.")
        return
    first_lap = {index: survey(items, Progress(index, from_start=True), settings)[0] for index in flown}
    approach = [index for index in flown if survey(items, Progress(index), settings)[0] == LANDING]
    modes = int(settings["ASOAR_MODES"])
    holds = [index for index in flown if items[index].command in HOLDS]
    for index in flown:
        if first_lap[index] is None and not modes & (Soared.HOLDS if index in holds else Soared.LEGS):
            first_lap[index] = "not in ASOAR_MODES"
    soared = [index for index in flown if first_lap[index] is None]
    parts = [f"We soar on the way to {named_items(soared)}." if soared else "No leg can be soared. Add waypoints."]
    if roamed := [index for index in holds if index in soared]:
        parts.append(f"At {named_items(roamed)} we leave the hold to look for lift.")
    for why in dict.fromkeys(why for why in first_lap.values() if why not in (None, LANDING)):
        parts.append(f"Not to {named_items(index for index in flown if first_lap[index] == why)}: {why}.")
    if approach:
        lap = ", on the last lap" * any(index in soared for index in approach)
        parts.append(
            f"The approach is {named_items(approach)}{lap}. We leave it alone, and climb no higher than it can lose."
        )
    else:
        parts.append("It has no approach to land.")
    yield (ok if soared else caution)("mission", " ".join(parts))

    cutoff = settings["SOAR_ALT_CUTOFF"]
    if low := [index for index in soared if items[index].alt <= cutoff and not settings.motorless]:
        text = (
            f"On the way to {named_items(low)}, the motor cannot reach SOAR_ALT_CUTOFF ({cutoff:g} m), so it runs on."
        )
        yield caution("mission", f"{text} Raise each to {cutoff + 10:g} m, or lower SOAR_ALT_CUTOFF.")
