"""Whether the ground all round is known."""

from collections.abc import Iterator

from ardusoar_py.control.preflight.finding import Finding, caution, ok
from ardusoar_py.model.report import Report

BLIND = "So we take the ground to be level with home, and could fly into a hill."
CURE = "Among hills, give --terrain DIR, or set TERRAIN_ENABLE=1 and load this site's terrain on the autopilot."


def check_terrain(report: Report, tiles: int, lacking: str | None) -> Iterator[Finding]:
    """`tiles` is how many were given, and `lacking` names the one for this place if it is not among them."""
    if tiles and not lacking:
        yield ok("terrain", f"The ground all round is read from your {tiles} {'tile' if tiles == 1 else 'tiles'}.")
        return
    if lacking:
        yield caution("terrain", f"None of your tiles covers this place. Add {lacking}.")
    if report.place.terrain:
        yield ok("terrain", "The ground all round is read from the autopilot.")
    elif report.aircraft.parameters_read:
        yield caution("terrain", f"The autopilot gives no terrain for this place. {BLIND} {CURE}")
    else:
        yield caution(
            "terrain", f"Files do not show whether the autopilot has terrain. Without it, we see no hill. {CURE}"
        )
