"""Means and paired differences with 95% confidence intervals, as a table and a plot."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ardusoar_py.bench.soar.trial import Task

Results = Mapping[str, Sequence[Mapping[str, float]]]  # each entrant's figures, seed by seed


def interval(values: Sequence[float]) -> tuple[float, float]:
    """The mean, and the half-width of its 95% interval by Student's t; NaN for a single value."""
    if len(values) < 2:
        return float(values[0]), math.nan
    from scipy.special import stdtrit

    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return float(np.mean(values)), float(stdtrit(len(values) - 1, 0.975)) * error


def table(results: Results, task: Task) -> str:
    first = next(iter(results))
    others = [name for name in results[first][0] if name != task.score]
    rows = [["", task.score, f"against {first}", *others]]
    for entrant, flights in results.items():
        scores = [flight[task.score] for flight in flights]
        gaps = [score - flight[task.score] for score, flight in zip(scores, results[first], strict=True)]
        means = [f"{np.mean([flight[name] for flight in flights]):.1f}" for name in others]
        rows.append([entrant, _spread(scores), "" if entrant == first else _spread(gaps, "+"), *means])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            [row[0].ljust(widths[0]), *(cell.rjust(width) for cell, width in zip(row[1:], widths[1:], strict=True))]
        )
        for row in rows
    ]
    better = "Lower" if task.lower_is_better else "Higher"
    return "\n".join([*lines, "", f"{better} is better. +/- is a 95% interval; differences are paired seed by seed."])


def _spread(values: Sequence[float], sign: str = "") -> str:
    mean, half = interval(values)
    return f"{mean:{sign}.1f}" + ("" if math.isnan(half) else f" +/- {half:.1f}")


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
