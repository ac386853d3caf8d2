"""A season as one HTML file, with no script and nothing to fetch. It links to each flight's report."""

import gc
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from matplotlib.figure import Figure

from ardusoar_py.analysis.logbook.folder import LogSeen
from ardusoar_py.analysis.logbook.season import Flown, settlings, sites
from ardusoar_py.analysis.polar_fit import NINETY_FIVE
from ardusoar_py.files.saving import save_text
from ardusoar_py.ui import season_charts
from ardusoar_py.ui.canvas import PHONE, data_url, styled
from ardusoar_py.ui.pages import fill_page

MOST_DRAWN = 12  # So many sites get maps, and so many aircraft get a chart.
FULL_WIDTH = 10.0  # This is in inches.


def write_logbook(title: str, flights: Sequence[Flown], skipped: Sequence[LogSeen], reports: str, path: Path) -> Path:
    """`reports` is the folder of the reports, as seen from the page."""
    entries = [entry for _, entry in flights]
    dated = [entry for entry in entries if entry.start is not None]
    aircraft = sorted(settlings(flights), key=lambda settling: -len(settling.sinks))
    places = sites(flights)
    with styled():
        history = [_drawn(season_charts.history_figure(dated, width)) for width in (PHONE, FULL_WIDTH) if dated]
        polars = [(settling, _drawn(season_charts.settling_figure(settling))) for settling in aircraft[:MOST_DRAWN]]
        maps = [
            (site, {wind: _drawn(season_charts.lift_figure(site, lifts)) for wind, lifts in site.lift.items()})
            for site in places[:MOST_DRAWN]
        ]
    page = fill_page(
        "logbook.html",
        title=title,
        flights=flights,
        entries=entries,
        undated=len(entries) - len(dated),
        skipped=skipped,
        reports=reports,
        history=history,
        polars=polars,
        maps=maps,
        more_aircraft=len(aircraft) - len(polars),
        more_sites=len(places) - len(maps),
        ninety_five=NINETY_FIVE,
        date=lambda unix: f"{datetime.fromtimestamp(unix, UTC):%Y-%m-%d %H:%M}",
    )
    return save_text(path, page)


def _drawn(figure: Figure) -> str:
    url = data_url(figure)
    figure.clear()
    gc.collect()  # A figure's parts refer to one another, and would otherwise pile up.
    return url
