"""A flight as one HTML file, with no script and nothing to fetch."""

from pathlib import Path

from ardusoar_py.analysis.advice import advise
from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.glides import find_glides
from ardusoar_py.analysis.polar_fit import fit_polar, unfit_for_polar
from ardusoar_py.analysis.saving import verdict_on
from ardusoar_py.files.saving import save_text
from ardusoar_py.logs.log import Progress
from ardusoar_py.ui import charts, picture
from ardusoar_py.ui.canvas import PHONE, WIDE, data_url, styled
from ardusoar_py.ui.chart_numbers import MOST_NUMBERED
from ardusoar_py.ui.pages import fill_page

MOST_PICTURES = 12  # The greatest climbs get them.
MOST_ROWS = 500


def write_report(flight: LoggedFlight, path: Path, progress: Progress = lambda share: None) -> Path:
    unfit = unfit_for_polar(flight)
    glides = find_glides(None if unfit else flight)
    best = fit_polar([glides], flight.log.settings, flight.log.settings.polar.k)
    fit = best if best.firm else None
    layers = charts.wind_by_height(flight)
    with styled():
        pictures = {
            "track": data_url(picture.track_figure(flight, PHONE)),
            "track_wide": data_url(picture.track_figure(flight, WIDE), dpi=200),
            "height": data_url(picture.height_figure(flight, PHONE)),
            "height_wide": data_url(picture.height_figure(flight, WIDE)),
            "wind": data_url(charts.wind_figure(flight, layers)) if layers else "",
            "polar": data_url(charts.polar_figure(flight, glides, fit)) if len(glides) else "",
        }
        lift = flight.track.smooth(flight.track.netto, picture.SMOOTH_S)
        circles = {}
        greatest = sorted(
            (c for c in flight.climbs[:MOST_NUMBERED] if c.gain > 0 and c.turns >= 1), key=lambda climb: -climb.gain
        )[:MOST_PICTURES]
        for done, climb in enumerate(greatest):
            progress(0.4 + 0.6 * done / len(greatest))
            circles[climb.start] = data_url(picture.centring_figure(flight, climb, lift), dpi=180)
    figures = measure_flight(flight)
    page = fill_page(
        "report.html",
        flight=flight,
        log=flight.log,
        figures=figures,
        verdict=verdict_on(flight, figures.saving),
        most_climbs=MOST_NUMBERED,
        advice=advise(flight, glides, fit),
        pictures=pictures,
        circles=circles,
        fit=fit,
        unfit=unfit,
        most_rows=MOST_ROWS,
    )
    progress(1.0)
    return save_text(path, page)
