"""A flight as IGC, KML, CSV and JSON. Text that came from a log stays text in each."""

import csv
import io
import math
from collections.abc import Iterator
from html import escape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ardusoar_py import __version__
from ardusoar_py.analysis.climbs import FlownClimb, Spell
from ardusoar_py.analysis.figures import measure_flight
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.files.textfile import one_line
from ardusoar_py.model.modes import mode_name

FORMAT = "ardusoar-replay"
VERSION = 1
IGC_SIGNATURE = "AXXXSOAardusoar-py"
# The specification requires each of these. NKN is its word for what is not known.
IGC_HEADERS = (
    "DTMGPSDATUM:WGS84",
    f"RFWFIRMWAREVERSION:{__version__}",
    "RHWHARDWAREVERSION:NKN",
    "FTYFRTYPE:ardusoar-py",
    "GPSRECEIVER:NKN,NKN,0,0",
    "PRSPRESSALTSENSOR:NKN,NKN,0",
    "ALGALTGPS:GEO",
    "ALPALTPRESSURE:MSL",
)
CSV_COLUMNS = (
    *("utc", "time_s", "lat", "lon", "alt_m", "amsl_m", "airspeed_m_s", "roll_deg", "throttle", "lift_m_s"),
    *("wind_north_m_s", "wind_east_m_s", "mode", "climb", "text", "version"),
)


def as_json(flight: LoggedFlight) -> dict[str, object]:
    def rounded(value: float | None, digits: int) -> float | None:
        return None if value is None else round(value, digits) + 0.0  # The sum has no minus zero.

    def spell(s: Spell) -> dict[str, object]:
        track = flight.track
        first = track.index_at(s.start)
        return {
            "start": flight.stamp(s.start),
            "end": flight.stamp(s.end),
            "start_s": round(s.start, 3),
            "end_s": round(s.end, 3),
            "lat": round(float(track.lat[first]), 7),
            "lon": round(float(track.lon[first]), 7),
            "alt_m": rounded(float(track.alt[first]), 1),
            "reason": s.reason,
        }

    def climb(c: FlownClimb) -> dict[str, object]:
        return spell(c) | {
            "gain_m": rounded(c.gain, 1),
            "rate_m_s": rounded(c.rate, 2),
            "flown_by": c.by or None,
            "turns": round(c.turns, 1),
            "radius_m": rounded(c.radius, 0),
            "lift_m_s": rounded(c.lift, 2),
            "lift_swing_m_s": rounded(c.swing, 2),
            "drift_m_s": c.drift and round(c.drift.speed, 1),
            "drift_from_deg": c.drift and round(c.drift.from_degrees) % 360,
        }

    figures = measure_flight(flight)
    return {
        "format": FORMAT,
        "version": VERSION,
        "log": str(flight.log.path),
        "strategy": flight.strategy,
        "wind": flight.wind,
        "reproduced": flight.reproduced,
        "start": flight.stamp(flight.track.time[0]),
        "end": flight.stamp(flight.track.time[-1]),
        "airborne_s": round(flight.airborne_s, 1),
        "motor_s": round(flight.motor_s, 1),
        "distance_m": round(figures.distance),
        "waypoints": figures.waypoints,
        "line_flown_share": rounded(figures.line_flown, 3),
        "circling_share": round(figures.circling, 3),
        "mean_climb_m_s": rounded(figures.mean_climb, 2),
        "glide_ratio": rounded(figures.glide_ratio, 1),
        "battery_mah": rounded(figures.charge, 0),
        "least_in_hand_m": rounded(figures.least_in_hand, 0),
        "estimated_motor_saved_s": figures.saving and round(figures.saving.motor_s),
        "motor_saved_doubt_s": figures.saving and round(figures.saving.doubt_s),
        "distance_cost_m": figures.saving and rounded(figures.saving.distance, 0),
        "climbs": [climb(c) for c in flight.climbs],
        "would_circle": [spell(s) for s in flight.would_circle],
        "notes": flight.log.notes,
    }


def _each_second(flight: LoggedFlight) -> list[int]:
    seconds = np.floor(flight.track.time + (flight.log.epoch or 0.0) % 1)
    return np.flatnonzero(np.diff(seconds, prepend=-np.inf)).tolist()


def as_igc(flight: LoggedFlight) -> Iterator[str]:
    """Unsigned, so good for viewers but not for claims. The motor shows as engine noise."""
    track = flight.track
    facts = flight.log.facts
    yield f"{IGC_SIGNATURE}\r\n"
    yield f"HFDTEDATE:{flight.utc(track.time[0]):%d%m%y},01\r\n"
    named = {
        "PLTPILOTINCHARGE": "Pilot",
        "CM2CREW2": "Crew",
        "GTYGLIDERTYPE": "Glider",
        "GIDGLIDERID": "Registration",
    }
    for header, fact in named.items():
        value = one_line(facts.get(fact, "NIL" if fact == "Crew" else "NKN"))
        yield f"HF{header}:{value.encode('ascii', 'replace').decode()[:56]}\r\n"
    yield from (f"HF{header}\r\n" for header in IGC_HEADERS)
    yield f"I023638ENL3943TAS\r\nLXXX{FORMAT} version {VERSION}\r\n"
    for i in _each_second(flight):
        place = _igc_angle(track.lat[i], 2, "NS") + _igc_angle(track.lon[i], 3, "EW")
        height = round(track.amsl[i])
        airspeed = min(round(track.true_airspeed[i] * 360), 99_999)
        extras = f"{999 if track.motor[i] else 0:03d}{airspeed:05d}"
        yield f"B{flight.utc(track.time[i]):%H%M%S}{place}A{height:05d}{height:05d}{extras}\r\n"


def _igc_angle(angle: float, digits: int, sides: str) -> str:
    degrees, milliminutes = divmod(round(abs(angle) * 60_000), 60_000)
    return f"{degrees:0{digits}d}{milliminutes:05d}{sides[int(angle < 0)]}"


def as_kml(flight: LoggedFlight) -> Iterator[str]:
    track = flight.track
    seconds = np.array(_each_second(flight))
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    # Viewers take names and descriptions as HTML, so they are escaped for that as well as for XML.
    SubElement(document, "name").text = escape(one_line(flight.log.path.name), quote=False)
    about_file = SubElement(document, "ExtendedData")
    for key, value in (("format", FORMAT), ("version", VERSION)):
        SubElement(SubElement(about_file, "Data", name=key), "value").text = str(value)

    def line(name: str, about: str, points: list[int], colour: str, width: int) -> None:
        mark = SubElement(document, "Placemark")
        SubElement(mark, "name").text = name
        SubElement(mark, "description").text = escape(one_line(about), quote=False)
        style = SubElement(SubElement(mark, "Style"), "LineStyle")
        SubElement(style, "color").text = colour
        SubElement(style, "width").text = str(width)
        path = SubElement(mark, "LineString")
        SubElement(path, "altitudeMode").text = "absolute"
        places = (f"{track.lon[i]:.7f},{track.lat[i]:.7f},{track.amsl[i]:.1f}" for i in points)
        SubElement(path, "coordinates").text = " ".join(places)

    line("Track", "; ".join(f"{k}: {v}" for k, v in flight.log.facts.items()), seconds.tolist(), "ffffffff", 2)
    for number, climb in enumerate(flight.climbs, 1):
        first, last = climb.points.start, climb.points.stop - 1
        points = [first, *seconds[(seconds > first) & (seconds < last)].tolist(), last]
        about = f"{climb.rate:+z.1f} m/s from {flight.stamp(climb.start)}. Ended: {climb.reason}"
        line(f"Climb {number}: {climb.gain:+z.0f} m", about, points, "ff0c41d1", 4)
    ElementTree.indent(root)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"


def as_csv(flight: LoggedFlight) -> Iterator[str]:
    track = flight.track
    climb = np.zeros(len(track), dtype=int)
    for number, found in enumerate(flight.climbs, 1):
        climb[found.points] = number
    said: dict[int, list[str]] = {}
    for time, text in flight.log.texts:
        if track.time[0] <= time <= track.time[-1]:
            said.setdefault(int(np.searchsorted(track.time, time)), []).append(one_line(text))
    numbers = (track.time, track.lat, track.lon, track.alt, track.amsl, track.airspeed, np.degrees(track.roll))
    table = np.column_stack([*numbers, track.throttle, track.netto, track.wind_north, track.wind_east])
    digits = (3, 7, 7, 2, 2, 2, 1, 2, 2, 2, 2)
    yield ",".join(CSV_COLUMNS) + "\r\n"
    for i, row in enumerate(table):
        cells = ["" if math.isnan(v) else f"{v:z.{d}f}" for v, d in zip(row.tolist(), digits, strict=True)]
        mode = mode_name(int(track.mode[i])) if track.mode[i] >= 0 else ""
        head = [flight.stamp(row[0], "milliseconds"), *cells, mode, str(climb[i] or "")]
        yield ",".join([*head, _text_cell(" | ".join(said[i])) if i in said else "", str(VERSION)]) + "\r\n"


def _text_cell(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, and some split cells at semicolons."""
    parts = (f"'{part}" if part.lstrip(' "').startswith(("=", "+", "-", "@")) else part for part in text.split(";"))
    cell = io.StringIO()
    csv.writer(cell, quoting=csv.QUOTE_ALL, lineterminator="").writerow([";".join(parts)])
    return cell.getvalue()
