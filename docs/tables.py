"""Rewrite the tables of safety.md from the code's own."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ardusoar_py.control.conditions import CONDITIONS
from ardusoar_py.control.hazards import HAZARDS
from ardusoar_py.control.ownership import RULES
from ardusoar_py.control.states import TRANSITIONS

PAGE = Path(__file__).with_name("safety.md")


def table(head: str, rows: Iterable[Sequence[str]]) -> str:
    lines = [head.split(", "), ["---"] * len(head.split(", ")), *rows]
    text = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    return re.sub(r"\b[A-Z]+n?(?:_[A-Z*]+)+(?:=\d+)?", r"`\g<0>`", text)


def tables() -> dict[str, str]:
    return {
        "ownership": table("what we see, the aircraft is", ((rule.when, rule.control) for rule in RULES)),
        "states": table(
            "from, when, to", ((", ".join(sources), trigger, to) for trigger, (sources, to) in TRANSITIONS.items())
        ),
        "conditions": table(
            "condition, when, we, then rest",
            ((c.name, c.when, c.effect, "" if c.rest_s is None else f"{c.rest_s:g} s") for c in CONDITIONS),
        ),
        "hazards": table(
            "set-up, in, the harm, cure",
            (
                (h.when, ", ".join(way.name for way in h.ways), h.harm, h.cure + ", or the script" * h.guarded)
                for h in HAZARDS
            ),
        ),
    }


def rewritten(page: str) -> str:
    for name, text in tables().items():
        before, mark, rest = page.partition(f"<!-- {name}: made by docs/tables.py -->\n")
        if not mark:
            raise SystemExit(f"{PAGE} has lost the comment above its {name} table. Put it back.")
        page = before + mark + text + re.sub(r"\A(\|.*\n)*", "", rest)
    return page


if __name__ == "__main__":
    PAGE.write_text(rewritten(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
