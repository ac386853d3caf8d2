"""Pictures of where a flight went: its track coloured by lift, its height, and each climb's circles."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import CubicSpline

from ardusoar_py.analysis.climbs import FlownClimb
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.modes import mode_name
from ardusoar_py.ui.canvas import PHONE, lift_line, save_figure, styled
from ardusoar_py.ui.chart_ground import draw_contours, draw_profile
from ardusoar_py.ui.chart_limits import draw_heights, draw_plan
from ardusoar_py.ui.chart_numbers import MOST_NUMBERED, number_climbs
from ardusoar_py.ui.theme import COLOURS

MOST_POINTS = 12_000
MOST_MODES = 6
SMOOTH_S = 2.0


def save_track(flight: LoggedFlight, path: Path) -> Path:
    with styled():
        figure = Figure(figsize=(12, 5.5), layout="constrained")
        plan, side = figure.subplots(1, 2)
        _draw_track(plan, flight)
        _draw_height(side, flight)
        _number_climbs(figure, flight, plan, side)
        return save_figure(figure, path)


def track_figure(flight: LoggedFlight, width: float) -> Figure:
    figure = Figure(figsize=(width, 5.0 if width == PHONE else 5.6), layout="constrained")
    plan = figure.subplots()
    _draw_track(plan, flight)
    _number_climbs(figure, flight, plan=plan)
    return figure


def height_figure(flight: LoggedFlight, width: float) -> Figure:
    """Height, over a row for the motor and one for each mode."""
    track = flight.track
    modes = [int(mode) for mode in np.unique(track.mode) if mode >= 0]
    modes = sorted(modes, key=lambda mode: -track.span[track.mode == mode].sum())[:MOST_MODES]
    rows = [("motor", track.motor, "motor")] * flight.shows_motor
    rows += [(mode_name(mode), track.mode == mode, "accent") for mode in modes]
    figure = Figure(figsize=(width, 3.4 + 0.22 * len(rows) if width == PHONE else 5.6), layout="constrained")
    if not rows:
        side = figure.subplots()
        _draw_height(side, flight)
        _number_climbs(figure, flight, side=side)
        return figure
    side, bars = figure.subplots(2, sharex=True, height_ratios=(2.3, 0.22 * len(rows)))
    _draw_height(side, flight)
    minutes = (track.time - track.time[0]) / 60
    for row, (_, mask, colour) in enumerate(rows):
        spans = [(minutes[run.start], minutes[run.stop - 1] - minutes[run.start]) for run in track.runs(mask)]
        bars.broken_barh(spans, (row - 0.35, 0.7), color=COLOURS[colour], linewidth=0.3)
    bars.set_yticks(range(len(rows)), [name for name, _, _ in rows], fontsize=9)
    bars.set(ylim=(len(rows) - 0.5, -0.5), xlabel=side.get_xlabel())
    bars.grid(axis="y", visible=False)
    side.set_xlabel("")
    _number_climbs(figure, flight, side=side)
    return figure


def centring_figure(flight: LoggedFlight, climb: FlownClimb, lift: Array) -> Figure:
    """The circles with their drift taken out, north up. One colour all round means centred."""
    track = flight.track
    points = climb.points
    time = track.time[points]
    drift = complex(climb.drift.east, climb.drift.north) if climb.drift else 0j
    place = track.east[points] + 1j * track.north[points] - drift * (time - time[0])
    # Sparse fixes would draw a star, so the path between them is a spline.
    moments = np.linspace(time[0], time[-1], int(min(40 * climb.turns + 40, 1500)))
    path = CubicSpline(time, place)(moments)
    felt = np.interp(moments, time, lift[points])
    figure = Figure(figsize=(1.6, 1.6))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    axes.set_axis_off()
    lift_line(axes, path.real, path.imag, felt, 1.8)
    if climb.centred is not None and climb.core is not None:
        centre = complex(np.median(path.real), np.median(path.imag))
        core = centre + 1j * climb.core.conjugate() * np.median(np.abs(path - centre))
        axes.plot(core.real, core.imag, "+", color=COLOURS["ink"], markersize=11, markeredgewidth=2)
    middle = complex(path.real.min() + path.real.max(), path.imag.min() + path.imag.max()) / 2
    reach = 0.62 * max(np.ptp(path.real), np.ptp(path.imag), 20.0)
    axes.set(
        xlim=(middle.real - reach, middle.real + reach), ylim=(middle.imag - 1.12 * reach, middle.imag + 0.88 * reach)
    )
    bar = float(MaxNLocator(4, steps=[1, 2, 5]).tick_values(0, 2 * reach)[1])
    axes.plot([0.04, 0.04 + bar / (2 * reach)], [0.06, 0.06], color=COLOURS["ink"], transform=axes.transAxes)
    axes.text(0.08 + bar / (2 * reach), 0.06, f"{bar:g} m", va="center", transform=axes.transAxes)
    return figure


def _number_climbs(figure: Figure, flight: LoggedFlight, plan: Axes | None = None, side: Axes | None = None) -> None:
    track = flight.track
    middles = [(climb.points.start + climb.points.stop) // 2 for climb in flight.climbs[:MOST_NUMBERED]]
    if not middles:
        return
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    from_above = np.column_stack([track.east, track.north]) / _map_unit(flight)[1]
    from_the_side = np.column_stack([(track.time - track.time[0]) / 60, track.alt])
    for axes, points in ((plan, from_above), (side, from_the_side)):
        if axes:
            number_climbs(axes, [tuple(points[middle]) for middle in middles], points[_thinned(flight)])


def _map_unit(flight: LoggedFlight) -> tuple[str, float]:
    return ("km", 1000.0) if max(np.ptp(flight.track.east), np.ptp(flight.track.north)) > 3000 else ("m", 1.0)


def _thinned(flight: LoggedFlight) -> slice:
    return slice(None, None, len(flight.track) // MOST_POINTS + 1)


def _steering_words(flight: LoggedFlight) -> str:
    if flight.track.on_slope.any():
        return "slope or search"
    return "search or way home" if np.isfinite(flight.track.in_hand).any() else "searching"


def _draw_track(axes: Axes, flight: LoggedFlight) -> None:
    track = flight.track
    some = _thinned(flight)
    unit, metres = _map_unit(flight)
    east, north = track.east / metres, track.north / metres
    joined = np.where(np.diff(track.piece[some], prepend=track.piece[0]) == 0, 1, np.nan)
    line = lift_line(axes, east[some] * joined, north[some] * joined, track.smooth(track.netto, SMOOTH_S)[some], 1.8)
    steered = (track.searching > 0, _steering_words(flight), "search")
    for mask, label, colour in (steered, (flight.circling, "circling", "halo")):
        if mask.any():
            along = (np.where(mask, part, np.nan)[some] for part in (east, north))
            axes.plot(
                *along, color=COLOURS[colour], lw=6, solid_capstyle="round", zorder=0.95, label=label, rasterized=True
            )
    if track.motor.any():
        axes.plot([], [], color=COLOURS["motor"], linewidth=2.5, label="motor")
    if flight.launching.any():
        axes.plot(east[flight.launch], north[flight.launch], color=COLOURS["launch"], linewidth=2.5, label="launch")
    draw_plan(axes, flight, metres)
    if flight.would_circle:
        at = [track.index_at(spell.start) for spell in flight.would_circle]
        size = 7 if len(at) < 40 else 3
        colour = COLOURS["would"]
        layer = 3 if len(at) < 40 else 0.9
        axes.plot(east[at], north[at], "x", color=colour, ms=size, mew=size / 4, zorder=layer, label="would circle")
    draw_contours(axes, flight, metres)
    axes.margins(0.05)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel=f"east, {unit}", ylabel=f"north, {unit}")
    axes.locator_params(nbins=5)
    keys = {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    axes.legend(keys.values(), keys, loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
    axes.figure.colorbar(line, ax=axes, location="bottom", label="lift, m/s", aspect=30, pad=0.02, extend="both")


def _draw_height(axes: Axes, flight: LoggedFlight) -> None:
    track = flight.track
    some = _thinned(flight)
    minutes = (track.time - track.time[0]) / 60
    glided = bool(track.span[flight.gliding].sum() > 1)
    alt = track.alt.copy()
    alt[1:][np.diff(track.piece) != 0] = np.nan
    axes.plot(minutes[some], alt[some], color=COLOURS["glide"], linewidth=1.3, label="gliding" * glided)
    spells = ((track.searching > 0, _steering_words(flight), "would"), (flight.circling, "circling", "circle"))
    for mask, label, colour in (*spells, (track.motor, "motor", "motor"), (flight.launching, "launch", "launch")):
        if mask.any():
            axes.plot(minutes[some], np.where(mask, alt, np.nan)[some], color=COLOURS[colour], lw=2.4, label=label)
    if np.isfinite(track.in_hand).any():
        needed = (track.alt - track.in_hand)[some]
        axes.fill_between(minutes[some], 0, needed, color=COLOURS["rule"], lw=0, zorder=0.7, label="needed to get home")
    draw_profile(axes, minutes[some], track.ground[some])
    draw_heights(axes, flight)
    axes.set(xlabel=f"minutes from {flight.beginning}", ylabel="height, m", xlim=(0, minutes[-1]))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
