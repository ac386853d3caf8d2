"""Rewrite the tables of rules.md from the code's own."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ardusoar_py.control import hand_back, ownership
from ardusoar_py.control.conditions import CONDITIONS, Condition, Effect
from ardusoar_py.control.hazards import HAZARDS, Hazard
from ardusoar_py.control.limits import rules as limits
from ardusoar_py.control.states import TRANSITIONS, Row
from ardusoar_py.model.report import Edition

PAGE = Path(__file__).with_name("rules.md")
SCRIPTS = {None: "no", Edition.GUARDS: "yes", Edition.LEASES: "not the first two"}
ORDERS = {
    "NoneType": "nothing",
    "Cruise": "a speed to fly",
    "Orbit": "an orbit",
    "HandBack": "the hand-back",
    "PutBack": "that choice",
    "ChangeMode": "a mode",
    "NextItem": "the next item",
    "UseMotor": "the motor",
    "StopMotor": "the glide",
}


def table(head: str, rows: Iterable[Sequence[str]]) -> str:
    lines = [head.split(", "), ["---"] * len(head.split(", ")), *rows]
    text = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    return re.sub(r"\b[A-Z]+n?(?:_[A-Z*]+)+(?:=\d+)?", r"`\g<0>`", text)


def _then(condition: Condition) -> str:
    effect = "" if condition.effect is Effect.HAND_BACK else f". We {condition.effect}"
    return effect + (f". The next climb waits {condition.rest_s:g} s" if condition.rest_s else "")


def _where(hazard: Hazard) -> str:
    return (
        ", ".join(way.name for way in hazard.ways) + {True: " by hand", False: " from AUTO", None: ""}[hazard.by_hand]
    )


def _step(trigger: str, row: Row) -> tuple[str, ...]:
    orders = " or ".join(ORDERS[kind.__name__] for kind in row.orders)
    return ", ".join(row.sources), trigger, row.target or "the same", orders


def tables() -> dict[str, str]:
    return {
        "ownership": table("what we see, the aircraft is", ((rule.when, rule.control) for rule in ownership.RULES)),
        "states": table("from, when, to, we ask for", (_step(trigger, row) for trigger, row in TRANSITIONS.items())),
        "limits": table("limit, on, when", ((rule.limit, ", ".join(rule.uses), rule.when) for rule in limits.RULES)),
        "hand-back": table("when, we", ((rule.when, rule.means) for rule in hand_back.RULES)),
        "conditions": table("condition, when", ((c.name, c.when + _then(c)) for c in CONDITIONS)),
        "hazards": table(
            "set-up, in, the script cures it", ((h.when, _where(h), SCRIPTS[h.cured_by]) for h in HAZARDS)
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
