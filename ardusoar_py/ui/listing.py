"""A replayed flight, as lines for the terminal."""

from collections.abc import Iterator

from ardusoar_py.analysis.advice import on_troubles
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.saving import measure_saving, verdict_on
from ardusoar_py.ui.terminal import clock_time, printable

MOST_WISHES = 20


def climb_lines(flight: LoggedFlight) -> Iterator[str]:
    if not flight.climbs:
        yield "No climb was flown with the motor off."
        return
    yield f"{'start':>8} {'lasted':>7} {'gain':>7} {'climb':>9}  ended by"
    for climb in flight.climbs:
        figures = f"{climb.end - climb.start:5.0f} s {climb.gain:+z5.0f} m {climb.rate:+z5.1f} m/s"
        yield f"{clock_time(flight.elapsed(climb.start)):>8} {figures}  {printable(climb.reason)}"


def verdict_lines(flight: LoggedFlight) -> Iterator[str]:
    """What the report says of the saving, and of anything that went wrong."""
    if verdict := verdict_on(flight, measure_saving(flight)):
        yield f"{verdict.headline}. {verdict.detail}"
    yield from on_troubles(flight)


def flight_lines(flight: LoggedFlight) -> Iterator[str]:
    log = flight.log
    track = flight.track
    when = "" if log.epoch is None else f", from {flight.utc(track.time[0]):%Y-%m-%d %H:%M:%S} UTC"
    yield printable(f"{log.path.name}: {log.kind}{when}")
    motor = f"motor {clock_time(flight.motor_s)}, " if flight.shows_motor else ""
    yield f"Airborne {clock_time(flight.airborne_s)}, {motor}highest {track.alt.max():z.0f} m above home."
    yield from verdict_lines(flight)
    yield from map(printable, log.notes)
    yield ""
    yield from climb_lines(flight)
    yield ""
    wishes = flight.would_circle
    if flight.reproduced:
        yield f"Replayed with {flight.strategy}, which decided as it did in flight."
    elif not wishes:
        yield f"{flight.strategy} would not have circled anywhere."
    if wishes:
        yield f"Where {flight.strategy} would have circled:"
        yield f"{'start':>8} {'height':>7} {'latitude':>10} {'longitude':>11}  until"
    for spell in wishes[:MOST_WISHES]:
        at = track.index_at(spell.start)
        place = f"{track.alt[at]:z5.0f} m {track.lat[at]:10.5f} {track.lon[at]:11.5f}"
        yield f"{clock_time(flight.elapsed(spell.start)):>8} {place}  {printable(spell.reason)}"
    if len(wishes) > MOST_WISHES:
        yield f"... and {len(wishes) - MOST_WISHES} more, which --json lists."
