"""A whole log for the live page. Each browser plays it from any time and at any speed, or pauses it."""

import json
import math
import time
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.viewer import Moment
from ardusoar_py.model.alarms import Alarm
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.modes import Mode
from ardusoar_py.ui.live.feed import AT_ONCE, MOST, Bookmark, Feed, Reader, average_of, encode
from ardusoar_py.ui.live.layers import Plain, outline_layer

FRAME_S = 0.35
LAYER_S = 10.0  # The large layers are kept no oftener than this.
FASTEST = 1000.0
LAYERS = ("air", "ground")


class _Timeline:
    """Rows in the order of their times. One thread may add to it while others read."""

    def __init__(self) -> None:
        self._times: list[float] = []
        self.rows: list[Any] = []

    def add(self, time: float, row: object) -> None:
        self.rows.append(row)
        self._times.append(time)

    def count(self, until: float) -> int:
        return bisect_right(self._times, until)

    @property
    def end(self) -> float:
        return self._times[-1] if self._times else -math.inf


class Playback:
    """It is filled flat out, as a replay's viewer, and can be watched meanwhile."""

    def __init__(self, flight: LoggedFlight, title: str, speed: float) -> None:
        self.title = title
        self.ended = False
        self.filled = False
        self.speed = speed
        self.start, self.end = flight.track.time[[0, -1]].tolist()
        self.timelines = {name: _Timeline() for name in (*MOST, *LAYERS, "frames")}
        self.outline = outline_layer(flight.outline)
        self.usual_step_s = float(np.median(np.diff(flight.track.time)))
        self._flight = flight
        self._feed = Feed(title)
        self._place = Bookmark()
        self._layers_at = -math.inf
        self._alarms = flight.log.alarms.spells
        self._climb_ends = [climb.end for climb in flight.climbs]
        track = flight.track
        for climb in flight.climbs:
            middle = (float(track.north[climb.points].mean()), float(track.east[climb.points].mean()))
            self.timelines["thermals"].add(climb.end, (*middle, climb.gain, climb.end))
        self._readiness = _Timeline()
        if not flight.reproduced:
            told = [Event(said.time, Kind.INFO, said.text) for said in flight.log.texts]
            for event in sorted(flight.told or told, key=lambda event: event.time):
                self.timelines["events"].add(event.time, (event.time, event.kind, event.text[:300]))
                if event.kind in (Kind.STANDBY, Kind.READY):
                    self._readiness.add(event.time, event.kind)

    def event(self, event: Event) -> None:
        if self._flight.reproduced:
            self._feed.event(event)

    def step(self, time: float, moment: Moment) -> None:
        self._feed.step(moment, time)
        if time - self.timelines["frames"].end < FRAME_S and time < self.end:
            return
        with_layers = time - self._layers_at >= LAYER_S
        if with_layers:
            self._layers_at = time
        news = self._feed.news(self._place, with_layers)
        for name in ("track", "events"):
            for row in news.pop(name):
                self.timelines[name].add(time, row)
        for name in news.keys() & LAYERS:
            self.timelines[name].add(time, zlib.compress(encode(news.pop(name))))
        news.pop("outline", None)
        self.timelines["frames"].add(time, encode(news | self._with_hindsight(time, moment, news)))

    def reader(self, asked: Mapping[str, str]) -> Reader:
        """`from` is in seconds since the start, and a `speed` of 0 is a pause."""
        begin = self.start + _number(asked.get("from"), 0.0, self.end - self.start)
        return _Player(self, begin, _number(asked.get("speed"), self.speed, FASTEST)).news

    def _with_hindsight(self, time: float, moment: Moment, news: Plain) -> Plain:
        """The whole log has been read, so the page can agree with the report. A value that we made up is left out."""
        flight = self._flight
        log = flight.log
        sample = moment.snapshot.sample
        assert sample is not None
        climb = next((c for c in flight.climbs[bisect_left(self._climb_ends, time) :][:1] if c.start <= time), None)
        began = climb and (climb.start, float(flight.track.alt[climb.points.start]))
        known: Plain = {"average": began and average_of(began, time, sample.alt), "home": flight.home or (0.0, 0.0)}
        if flight.reproduced:
            return known
        logged = {spell.alarm for spell in self._alarms if spell.start <= time < spell.end}
        known["alarms"] = [alarm for alarm in Alarm if alarm in logged or alarm in news["alarms"]]
        known["limits"] = [log.settings[name] if log.gives(name) else None for name in ("SOAR_ALT_MIN", "SOAR_ALT_MAX")]
        known["airspeed"] = sample.airspeed if log.airspeed_recorded else None
        known["reason"] = (
            "circling" if climb else "on the launch" if flight.track.index_at(time) < flight.launch.stop else ""
        )
        was_ready = self._readiness.rows[: self._readiness.count(time)][-1:] == [Kind.READY]
        if moment.snapshot.mode in (Mode.LOITER, Mode.GUIDED) and (was_ready or (climb and climb.by == "service")):
            known["who"] = "ardusoar"
        elif moment.snapshot.mode < 0:
            known["who"] = "pilot"
        return known


class _Player:
    def __init__(self, playback: Playback, begin: float, speed: float) -> None:
        self._playback = playback
        self._time = begin
        self._speed = speed
        self._wall = time.monotonic()
        self._read: dict[str, int] = {}

    def news(self) -> bytes:
        playback = self._playback
        frames = playback.timelines["frames"]
        wall = time.monotonic()
        loading = not playback.filled and self._time >= frames.end
        if not loading:
            self._time = min(self._time + self._speed * (wall - self._wall), playback.end)
        self._wall = wall
        clock = {"start": playback.start, "end": playback.end, "at": self._time, "speed": self._speed}
        news: Plain = {"replay": clock | {"loading": loading, "step": playback.usual_step_s}}
        news |= {"title": playback.title, "ended": playback.ended, **{name: [] for name in MOST}}
        if loading or not frames.rows:
            return encode(news)
        frame = json.loads(frames.rows[max(frames.count(self._time) - 1, 0)])
        since = max(self._time - frame["time"], 0.0)
        ages = {name: since + age for name, age in frame["ages"].items()}
        return encode(frame | news | self._unread() | {"ages": ages, "age": 0.0})

    def _unread(self) -> Plain:
        timelines = self._playback.timelines
        unread: Plain = {} if self._read else {"outline": self._playback.outline}
        for name, most in MOST.items():
            count = timelines[name].count(self._time)
            first = max(self._read.get(name, 0), count - most)
            self._read[name] = min(count, first + 4 * AT_ONCE)
            unread[name] = timelines[name].rows[first : self._read[name]]
        for name in LAYERS:
            if (count := timelines[name].count(self._time)) != self._read.get(name, 0):
                self._read[name] = count
                unread[name] = json.loads(zlib.decompress(timelines[name].rows[count - 1]))
        return unread


def _number(text: str | None, usual: float, most: float) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text or "")):
            return min(max(value, 0.0), most)
    return usual
