"""Flies pairs of hops until there is a verdict, and sets out what they showed."""

from collections.abc import Callable, Iterable
from contextlib import closing

import numpy as np

from ardusoar_py.bench.hops.hop import Score
from ardusoar_py.bench.hops.journal import Journal
from ardusoar_py.bench.hops.verdict import (
    LEAST_PAIRS,
    Measure,
    Pair,
    Verdict,
    difference,
    estimate,
    has_shares,
    judge,
    luck_of,
)
from ardusoar_py.bench.soar.summary import aligned, written
from ardusoar_py.bench.soar.trial import Trial

TOO_SMALL = 0.02  # We stop looking for a difference that is known to be under this share.
LOOKS = 200  # A look reads every pair, so after this many we look ever less often.

_Quotient = Callable[[Score], tuple[float, float]]


def is_settled(pairs: list[Pair], measure: Measure, within: float | None = None) -> bool:
    """With `within`, only once the 95% interval is that narrow."""
    if len(pairs) < LEAST_PAIRS:
        return False
    found = difference(pairs, measure)
    if within:
        return found.half_width <= within
    return judge(pairs, measure) is not Verdict.UNKNOWN or abs(found.value) + found.sequential_half_width < TOO_SMALL


def compare(
    journal: Journal,
    starts: Iterable[Trial],
    contestants: tuple[str, str],
    measure: Measure,
    within: float | None = None,
    watch: Callable[[list[Pair]], None] = lambda pairs: None,
) -> list[Pair]:
    pairs: list[Pair] = []
    with closing(journal.fly((start, contestants) for start in starts)) as flown:
        for pair in flown:
            pairs.append(pair)
            if len(pairs) % (1 + len(pairs) // LOOKS):
                continue
            watch(pairs)
            if is_settled(pairs, measure, within):
                break
    return pairs


def standing(pairs: list[Pair], measure: Measure) -> str:
    found = difference(pairs, measure)
    change = written(100 * found.value, 100 * found.sequential_half_width, "+.1f")
    return f"{len(pairs)} pairs: {_name(pairs, measure)} {change} %"


def conclusion(pairs: list[Pair], contestants: tuple[str, str], measure: Measure) -> str:
    ours, theirs = contestants
    verdict = judge(pairs, measure)
    if verdict is not Verdict.UNKNOWN:
        return f"{verdict.capitalize()}: {ours} is {verdict} than {theirs}, after {standing(pairs, measure)}."
    why = f"Any difference is under {TOO_SMALL:.0%}." if is_settled(pairs, measure) else "Give more --pairs to go on."
    return f"{verdict.capitalize()}, after {standing(pairs, measure)}. {why}"


def table(pairs: list[Pair], contestants: tuple[str, str]) -> str:
    rows = [["", *contestants, "share"]]
    routes = any(a.on_route for a, _ in pairs)
    for measure in Measure if routes else (Measure.MOTOR, Measure.BATTERY):
        found = difference(pairs, measure)
        share = written(1 + found.value, found.half_width, ".2f") if has_shares(pairs, measure) else "-"
        unit, parts = _in_units(pairs, measure)
        rows.append([f"{_name(pairs, measure)}, {unit}", *_figures(pairs, parts), share])
    rows.append(["motor running, s an hour", *_figures(pairs, lambda s: (s.motor_s, s.seconds / 3600)), ""])
    note = "+/- is a 95% interval. Motor and battery are in seconds at full throttle, and count the height left."
    return f"{aligned(rows)}\n\n{note}"


def _is_by_distance(pairs: list[Pair]) -> bool:
    return all(a.on_route for a, _ in pairs)


def _name(pairs: list[Pair], measure: Measure) -> str:
    if measure is Measure.PACE:
        return "pace"
    return f"{measure} a km" if _is_by_distance(pairs) else f"{measure} an hour"


def _in_units(pairs: list[Pair], measure: Measure) -> tuple[str, _Quotient]:
    if measure is Measure.PACE:
        return "km/h", lambda score: (score.progress / 1000, score.seconds / 3600)
    by_distance = _is_by_distance(pairs)

    def parts(score: Score) -> tuple[float, float]:
        height = score.spent + score.idle * (measure is Measure.BATTERY)
        return height / score.power, score.progress / 1000 if by_distance else score.seconds / 3600

    return "s", parts


def _figures(pairs: list[Pair], parts: _Quotient) -> list[str]:
    cells = []
    for side in (0, 1):
        columns = np.array([parts(pair[side]) for pair in pairs])
        found = estimate(lambda means: means[0] / means[1], columns, luck_of(pairs))
        cells.append(written(found.value, found.half_width, ".1f"))
    return cells
