"""Means and paired differences with 95% confidence intervals, as a table and a plot."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ardusoar_py.bench.soar.tally import ENDURANCE, FINISHED, TOO_HIGH
from ardusoar_py.bench.soar.trial import FIRMWARE, MOTOR, PACE, Task
from ardusoar_py.model.arrays import Array

FOR_OWNERS = (ENDURANCE, FINISHED, TOO_HIGH)

Results = Mapping[str, Sequence[Mapping[str, float]]]  # This holds each entrant's figures, seed by seed.


def interval(values: Sequence[float]) -> tuple[float, float]:
    """The mean, and the half-width of its 95% interval by Student's t; NaN for a single value."""
    if len(values) < 2:
        return float(values[0]), math.nan
    from scipy.special import stdtrit

    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return float(np.mean(values)), float(stdtrit(len(values) - 1, 0.975)) * error


def table(results: Results, task: Task) -> str:
    first = next(iter(results))
    others = [name for name in results[first][0] if name not in (task.score, *FOR_OWNERS)]
    rows = [["", task.score, f"against {first}", *others]]
    for entrant, flights in results.items():
        scores = [flight[task.score] for flight in flights]
        gaps = [score - flight[task.score] for score, flight in zip(scores, results[first], strict=True)]
        means = [f"{np.mean([flight[name] for flight in flights]):.1f}" for name in others]
        rows.append([entrant, _spread(scores), "" if entrant == first else _spread(gaps, "+"), *means])
    better = "Lower" if task.lower_is_better else "Higher"
    parts = [aligned(rows), *([aligned(_ratios(results, task))] if task.is_day else [])]
    if ENDURANCE in results[first][0]:
        parts.append(aligned(_for_owners(results)))
    return "\n\n".join([*parts, f"{better} is better. +/- is a 95% interval; comparisons are paired seed by seed."])


def _for_owners(results: Results) -> list[list[str]]:
    rows = [["", *FOR_OWNERS]]
    for entrant, flights in results.items():
        endurance, finished, too_high = ([flight[name] for flight in flights] for name in FOR_OWNERS)
        rows.append([entrant, _spread(endurance), f"{np.mean(finished):.0f}", f"{np.mean(too_high):.1f}"])
    return rows


def pooled(figure: Callable[[Array], float], columns: Sequence[Sequence[float]]) -> tuple[float, float]:
    """A figure made from the columns' means, such as a ratio, and its 95% half-width by the jackknife."""
    values = np.array(columns, dtype=float)
    count = values.shape[1]
    with np.errstate(all="ignore"):  # A short flight may reach no waypoint, or never use the motor.
        whole = float(figure(values.mean(axis=1)))
        if count < 2:
            return whole, math.nan
        others = (values.sum(axis=1) - values.T) / (count - 1)
        return whole, interval([(count - 1) * figure(means) for means in others])[1]


def _ratios(results: Results, task: Task) -> list[list[str]]:
    peer = FIRMWARE if FIRMWARE in results else next(iter(results))
    if task.holds or task.score != MOTOR:
        rows = [["", f"share of {peer}'s {task.score}"]]
        for entrant in results.keys() - {peer}:
            columns = [[flight[task.score] for flight in results[who]] for who in (entrant, peer)]
            rows.append([entrant, written(*pooled(lambda m: m[0] / m[1], columns), ".2f")])
        return sorted(rows)
    rows = [["", "motor s/km", f"share of {peer}'s: motor an hour", "pace", "motor a km"]]
    shares = (lambda m: m[0] / m[2], lambda m: m[1] / m[3], lambda m: m[0] / m[1] * m[3] / m[2])
    for entrant in results:
        columns = [[flight[name] for flight in results[who]] for who in (entrant, peer) for name in (MOTOR, PACE)]
        cells = ["" if entrant == peer else written(*pooled(share, columns), ".2f") for share in shares]
        rows.append([entrant, written(*pooled(lambda m: m[0] / m[1], columns), ".1f"), *cells])
    return rows


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return "\n".join("  ".join(line).rstrip() for line in cells)


def written(mean: float, half: float, form: str) -> str:
    if not math.isfinite(mean):
        return "-"
    return f"{mean:{form}}" + (f" +/- {half:{form.lstrip('+')}}" if math.isfinite(half) else "")


def _spread(values: Sequence[float], sign: str = "") -> str:
    return written(*interval(values), f"{sign}.1f")


def plot(results: Results, task: Task, title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    from ardusoar_py.ui.canvas import save_figure

    figure = Figure(figsize=(8, 1.5 + 0.55 * len(results)), layout="constrained")
    axes = figure.subplots()
    for row, flights in enumerate(results.values()):
        scores = [flight[task.score] for flight in flights]
        mean, half = interval(scores)
        axes.scatter(scores, row + np.linspace(-0.2, 0.2, len(scores)), s=9, color="0.65")
        axes.errorbar(mean, row, xerr=0 if math.isnan(half) else half, fmt="o", color="tab:red", capsize=5)
    axes.set_yticks(range(len(results)), list(results), parse_math=False)
    axes.invert_yaxis()
    axes.set(xlabel=f"{task.score}: each seed, and the mean with its 95% interval", title=title)
    save_figure(figure, path)
