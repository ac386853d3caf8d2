"""IGC files, from the flight recorders of sailplanes and paragliders."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from statistics import median

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import decode, shown
from ardusoar_py.logs.fix_repairs import mend_clock
from ardusoar_py.logs.fixes import Fix, fly_through, typical_glider
from ardusoar_py.logs.log import Log
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.sample import Sample

NEVER_SET = ("010170", "010180", "060180", "010100")  # A clock starts from one of these days.
MODELS_OWN = (
    "SOAR_MAX_DRIFT",
    "SOAR_MAX_RADIUS",
    "SOAR_ALT_CUTOFF",
    "SOAR_THML_ARSPD",
    "SOAR_THML_BANK",
    "ROLL_LIMIT_DEG",
)
ENGINE_NOISE = ("ENL", "MOP")
LOUD = 700  # The scale ends at 999. Open vents and gear warnings can come near this.

_FIX = re.compile(
    r"B([01]\d|2[0-3])([0-5]\d)([0-5]\d)(\d\d)([0-5]\d{4}|60000)([NS])(\d{3})([0-5]\d{4}|60000)([EW])([AV])"
    r"([-\d]\d{4})([-\d]\d{4})",
    re.ASCII | re.IGNORECASE,
)
_DATE = re.compile(r"H[FOP]DTE(?:DATE)?:?\s*(\d\d)(\d\d)(\d\d)", re.ASCII | re.IGNORECASE)
_EXTENSION = re.compile(r"(\d\d)(\d\d)([A-Z]{3})", re.ASCII)
_HEADERS = {"PLT": "Pilot", "GTY": "Glider", "GID": "Registration", "SIT": "Site", "FTY": "Recorder"}


def _lines(raw: bytes) -> list[str]:
    return [line.strip() for line in re.split(r"\r\n|\r|\n", decode(raw))]


def recognise(head: bytes) -> bool:
    return any(_FIX.match(line) or _DATE.match(line) for line in _lines(head))


class IgcLog(Log):
    kind = "IGC file"
    largest = 10_000_000
    _hears_engine = False

    def samples(self) -> Iterator[Sample]:
        # Reading is the quick part, so it shows no progress.
        progress = self._progress
        self._progress = lambda share: None
        fixes = self._fixes(_lines(b"".join(self.chunks())))
        if len(fixes) < 3:
            raise UserError(
                f"{shown(self.path)} holds no flight: it has {len(fixes)} good fixes (B records). Give another."
            )
        self.airspeed_sensed = self.throttle_known = False
        self.airspeed_recorded = any(fix.true_airspeed for fix in fixes)
        samples, breaks = fly_through(fixes, self._hears_engine, self.note)
        if not all(math.isnan(fix.vario) for fix in fixes) and all(sample.vario is None for sample in samples):
            self.note("The file's variometer (VAT) does not follow its height, so it is not used.")
        self._take_up_aircraft(samples)
        if "SOAR_POLAR_CD0" not in self.settings.overrides:
            self.note("An IGC file gives no polar, so lift is measured against a guess made from the glides.")
        for number, sample in enumerate(samples):
            self.breaks += number in breaks
            if number % 100 == 0:
                progress(number / len(samples))
            yield sample
        progress(1.0)

    def gives(self, name: str) -> bool:
        return name in self.settings.overrides

    def _take_up_aircraft(self, samples: list[Sample]) -> None:
        theirs = typical_glider(samples)
        given = self.settings.overrides
        faster = theirs.get("AIRSPEED_CRUISE", 0) > given.get("AIRSPEED_MAX", math.inf)
        heights = [sample.alt for sample in samples]  # They are above a launch that may be on a mountain.
        if faster or median(heights) - min(heights) > 1.5 * given.get("SOAR_ALT_MAX", math.inf):
            self.settings.withdraw([*theirs, *MODELS_OWN])
            self.note("The parameters are another aircraft's, so their limits, speeds and polar are not used.")
        for name, value in theirs.items():
            self._learn(name, value)

    def _fixes(self, lines: list[str]) -> list[Fix]:
        fixes: list[Fix] = []
        columns: dict[str, slice] = {}
        unread: list[int] = []
        for number, line in enumerate(lines, 1):
            kind = line[:1].upper()
            if kind == "H":
                self._header(line)
            elif kind == "I" and line[1:3].isdecimal():
                found = _EXTENSION.findall(line[3:].upper())
                columns = {code: slice(int(first) - 1, int(last)) for first, last, code in found}
                self._hears_engine = any(code in columns for code in ENGINE_NOISE)
            elif kind == "B":
                fix = _fix(line, columns)
                if fix is None:
                    unread.append(number)
                elif fix.valid:
                    fixes.append(fix)
        if unread == [len(lines)]:
            self._note_damage(0, cut_short=True)
        elif unread:
            self.note(f"{len(unread)} fixes could not be read and were skipped, the first on line {unread[0]}.")
        if not fixes:
            return []
        places = [(fix.lat, fix.lon, fix.pressure_alt or fix.gps_alt) for fix in fixes]
        times = mend_clock([fix.time for fix in fixes], places, self.note)
        return [fixes[number]._replace(time=time) for number, time in times.items()]

    def _header(self, line: str) -> None:
        if date := _DATE.match(line):
            self._take_date("".join(date.groups()))
        elif (name := _HEADERS.get(line[2:5].upper())) and (value := line.partition(":")[2].strip()) not in ("", "NKN"):
            self.facts[name] = value[:200]

    def _take_date(self, digits: str) -> None:
        day, month, year = (int(digits[at : at + 2]) for at in (0, 2, 4))
        try:
            date = datetime(year + (1900 if year >= 81 else 2000), month, day, tzinfo=UTC)
        except ValueError:
            self.note(f"The date {digits} is not a day, month and year.")
            return
        if digits in NEVER_SET or date > datetime.now(UTC) + timedelta(days=1):
            self.note(f"The recorder's date, {digits}, was never set or lies in the future, so it is not used.")
        else:
            self._date(date.timestamp(), 0.0)


def _fix(line: str, columns: dict[str, slice]) -> Fix | None:
    found = _FIX.match(line)
    if not found:
        return None
    hour, minute, second, lat_d, lat_m, north, lon_d, lon_m, east, valid, pressure, gps = found.groups()
    lat, lon = int(lat_d) + int(lat_m) / 60_000, int(lon_d) + int(lon_m) / 60_000
    if lat > 90 or lon > 180:
        return None
    time = int(hour) * 3600 + int(minute) * 60 + int(second)
    extras = {code: line[place] for code, place in columns.items() if line[place].isdecimal()}
    speed = (extras.get("TAS") or extras.get("IAS", ""))[:6]  # This is in km/h. Digits after the third are decimals.
    airspeed = int(speed) / 10 ** max(len(speed) - 3, 0) / 3.6 if speed else 0.0
    airspeed *= 1.0 if "TAS" in extras else true_airspeed_ratio(min(max(int(pressure) or int(gps), 0), 20_000))
    vario = line[columns["VAT"]] if "VAT" in columns else ""
    noise = max(int(extras.get(code, "0")[:3]) for code in ENGINE_NOISE)
    return Fix(
        time,
        lat if north in "Nn" else -lat,
        lon if east in "Ee" else -lon,
        int(pressure),
        int(gps),
        airspeed,
        int(vario) if re.fullmatch(r"[-+]?[0-9]{1,6}", vario) else math.nan,
        motor=noise >= LOUD,
        valid=bool(lat or lon) and (valid in "Aa" or int(pressure) != 0),
    )
