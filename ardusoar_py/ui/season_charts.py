"""The logbook's charts: the flying over time, the polar as it settles, and where lift was found."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ardusoar_py.analysis.logbook.entry import Entry, LiftFound
from ardusoar_py.analysis.logbook.season import SeasonSite, Settling
from ardusoar_py.analysis.polar_fit import NINETY_FIVE
from ardusoar_py.ui.canvas import LIFT_COLOURS, LIFT_NORM, PHONE
from ardusoar_py.ui.theme import COLOURS

LEAST_REACH = 300.0  # A map shows at least this many metres round the launch.


def history_figure(entries: Sequence[Entry], width: float) -> Figure:
    """Each entry must have a date."""
    figure = Figure(figsize=(width, 5.2), layout="constrained")
    hours, motor, climbs = figure.subplots(3, sharex=True)
    dates = date2num([datetime.fromtimestamp(entry.start or 0.0, UTC) for entry in entries])
    flown = np.array([entry.airborne_s for entry in entries]) / 3600
    shares = [np.nan if entry.motor_s is None else 100 * entry.motor_s / entry.airborne_s for entry in entries]
    hours.plot(dates, flown.cumsum(), "o-", drawstyle="steps-post", ms=4, color=COLOURS["accent"])
    motor.plot(dates, shares, "o", ms=5, color=COLOURS["motor"], clip_on=False)
    climbs.plot(dates, [entry.climbs for entry in entries], "o", ms=5, color=COLOURS["circle"], clip_on=False)
    titles = ("hours flown so far", "motor, % of each flight", "climbs in each flight")
    for axes, title in zip((hours, motor, climbs), titles, strict=True):
        axes.set_title(title, loc="left", fontsize="medium")
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.0))
    margin = max(0.04 * np.ptp(dates), 0.02)
    climbs.set_xlim(dates.min() - margin, dates.max() + margin)
    climbs.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    climbs.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))
    climbs.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    return figure


def settling_figure(settling: Settling) -> Figure:
    figure = Figure(figsize=(PHONE, 3.0), layout="constrained")
    axes = figure.subplots()
    sinks, doubts = np.array(settling.sinks).T
    flights = np.arange(1, len(sinks) + 1)
    axes.errorbar(
        flights, sinks, NINETY_FIVE * doubts, fmt="o-", ms=4, elinewidth=0.8, color=COLOURS["accent"], label="learned"
    )
    axes.axhline(settling.owners, linestyle="--", color=COLOURS["circle"], label="your polar")
    axes.set(xlabel="flights", ylabel=f"sink at {settling.cruise:g} m/s", xlim=(0.4, len(sinks) + 0.6))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return figure


def lift_figure(site: SeasonSite, lifts: Sequence[LiftFound]) -> Figure:
    """Every map of one site has the same edges, so that its winds can be compared."""
    everywhere = np.array(
        [(0, 0), *(site.frame.to_local(at.lat, at.lon) for some in site.lift.values() for at in some)]
    )
    reach = max(0.56 * np.ptp(everywhere, axis=0).max(), LEAST_REACH)
    unit, metres = ("km", 1000.0) if reach > 1500 else ("m", 1.0)
    north, east = (everywhere.min(axis=0) + everywhere.max(axis=0)) / 2
    figure = Figure(figsize=(PHONE, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(0, 0, "^", color=COLOURS["ink"], markersize=9, label="launch")
    for on_slope, marker, label in ((True, "s", "slope"), (False, "o", "thermal")):
        if some := sorted((lift for lift in lifts if lift.on_slope == on_slope), key=lambda lift: lift.rate):
            norths, easts = np.array([site.frame.to_local(lift.lat, lift.lon) for lift in some]).T / metres
            rates = [lift.rate for lift in some]
            dots = axes.scatter(easts, norths, 30, rates, marker=marker, cmap=LIFT_COLOURS, norm=LIFT_NORM)
            dots.set_rasterized(len(some) > 300)
            axes.plot([], [], marker, color=COLOURS["lift-weak"], label=label)
    edges = np.array([-reach, reach])
    axes.set(xlim=(east + edges) / metres, ylim=(north + edges) / metres, aspect="equal")
    axes.set(xlabel=f"east, {unit}", ylabel=f"north, {unit}")
    axes.locator_params(nbins=5)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
    figure.colorbar(dots, ax=axes, location="bottom", label="climb, m/s", aspect=30, pad=0.02, extend="both")
    return figure
