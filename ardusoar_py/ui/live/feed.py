"""What the live page shows. The flight only appends to bounded queues, and each browser keeps its own place in them."""

import json
import math
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any, NamedTuple

from ardusoar_py.analysis.viewer import Moment
from ardusoar_py.control.instruments import LONGEST_SPAN_S, SPIN_DOWN_S
from ardusoar_py.control.interrupted import TAKING_OFF
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.logs.decisions import LEAP_S
from ardusoar_py.model.alarms import Alarm
from ardusoar_py.model.events import Event, Kind, Snapshot
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.modes import Mode, mode_name
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample
from ardusoar_py.ui.live.layers import Layers, Plain, air_layer, ground_layer, moved, outline_layer
from ardusoar_py.ui.live.watch import Averager, Heard, LiveAlarms, note_arrivals, who_flies

POINT_S = 0.35
LEAST_AVERAGE_S = 5.0
REBOOT_S = 5.0  # The page's clock leaves at least this gap at a reboot.
AT_ONCE = 500
MOST = {"track": 9000, "thermals": 100, "events": 30}  # The track is an hour's.

Reader = Callable[[], bytes]  # It gives the JSON of the present, and of all that is new since it was last called.


class _Scene(NamedTuple):
    snapshot: Snapshot
    time: float  # The page's clock and frame run on through a reboot, unlike the service's.
    wall: float
    shift: Point  # This leads from the service's frame to the page's.
    plan: Layers | None
    heard: dict[str, Heard]
    figures: Plain


@dataclass
class Bookmark:
    """How far one browser has read."""

    number: int = -1
    layers: dict[str, object] = field(default_factory=dict)  # Each was last made from this.


class Feed:
    def __init__(self, title: str) -> None:
        self.title = title
        self.ended = False
        self._lists: dict[str, deque[tuple[int, Any]]] = {name: deque(maxlen=most) for name, most in MOST.items()}
        self._numbers = count()
        self._newest = -1
        self._scene: _Scene | None = None
        self._frame: Frame | None = None
        self._sample: Sample | None = None
        self._before: Sample | None = None  # This is the track's last point.
        self._motor_time = -math.inf
        self._boot = 0.0  # This is the page's time at the last boot.
        self._alarms = LiveAlarms()
        self._averager = Averager()

    def event(self, event: Event) -> None:
        scene = self._scene
        now = scene.time if scene else event.time
        self._add("events", (now, event.kind, event.text[:300]))
        if event.kind is Kind.EXIT and scene and scene.snapshot.orbit:
            thermal = scene.snapshot.thermal
            centre = thermal.centre_at(scene.snapshot.time) if thermal else scene.snapshot.orbit.centre
            self._add("thermals", (*moved(centre, scene.shift), event.data.get("gain", 0), now))

    def step(self, moment: Moment, now: float | None = None) -> None:
        """A log gives `now` by its own clock."""
        snapshot = moment.snapshot
        last = self._scene
        now = self._keep_time(snapshot) if now is None else now
        shift = last.shift if last else (0.0, 0.0)
        sample = snapshot.sample
        if sample and sample is not self._sample:
            self._sample = sample
            self._frame = self._frame or Frame(sample.lat, sample.lon)
            north, east = self._frame.to_local(sample.lat, sample.lon)
            shift = (north - sample.north, east - sample.east)
            if sample.motor_on or snapshot.reason == TAKING_OFF:  # A winch is no lift either.
                self._motor_time = now
            self._extend_track(now, sample, shift, moment.settings.polar, snapshot.ground_beneath)
            self._averager.follow(now, snapshot)
        heard = note_arrivals(last.heard if last else {}, now, moment)
        figures = self._figures(now, moment, shift, self._alarms.follow(now, moment))
        self._scene = _Scene(snapshot, now, time.monotonic(), shift, self._plan(moment, shift), heard, figures)

    def reader(self, asked: Mapping[str, str]) -> Reader:
        """A live flight can only be watched as it is, whatever a browser asks for."""
        place = Bookmark()
        return lambda: encode(self.news(place))

    def news(self, place: Bookmark, with_layers: bool = True) -> Plain:
        """The present, and all that is new since `place`, which moves on. Any thread may call it."""
        news: Plain = {"title": self.title, "ended": self.ended}
        newest = self._newest
        scene = self._scene
        lists = {}
        for name, rows in self._lists.items():
            # A copy is made in one step, so the flight cannot change it and need never wait for a lock.
            unread = takewhile(lambda row: row[0] > place.number, reversed(rows.copy()))
            lists[name] = [row for row in unread if row[0] <= newest][::-1]
        if len(lists["track"]) > AT_ONCE:  # Encoding holds the interpreter, so a long history goes in parts.
            newest = lists["track"][AT_ONCE - 1][0]
        news |= {name: [row for number, row in rows if number <= newest] for name, rows in lists.items()}
        place.number = newest
        if scene:
            news |= _describe(scene) | (_new_layers(scene, place.layers) if with_layers else {})
        return news

    def _add(self, name: str, row: object) -> None:
        number = next(self._numbers)
        self._lists[name].append((number, row))
        self._newest = number

    def _keep_time(self, snapshot: Snapshot) -> float:
        last = self._scene
        if last and snapshot.time < last.snapshot.time - LEAP_S:
            self._boot = last.time + max(REBOOT_S, time.monotonic() - last.wall) - snapshot.time
        return max(snapshot.time + self._boot, last.time if last else 0.0)

    def _extend_track(self, now: float, sample: Sample, shift: Point, polar: Polar, ground: float) -> None:
        before = self._before
        if before and 0 <= sample.time - before.time < POINT_S:
            return
        self._before = sample
        joined = before is not None and 0 < sample.time - before.time < LONGEST_SPAN_S
        gliding = now - self._motor_time > SPIN_DOWN_S
        # The smoothed netto lags by a sixth of a turn, which would point the assistant the wrong way.
        lift = measure_lift(before, sample, polar).netto if before and joined and gliding else None
        # A reboot in flight moves home, so the chart's heights are kept above the sea.
        heights = (sample.amsl, ground + sample.amsl - sample.alt)
        self._add("track", (now, *moved(sample.position, shift), sample.heading, lift, joined, *heights))

    def _figures(self, now: float, moment: Moment, shift: Point, alarms: list[Alarm]) -> Plain:
        airspace = moment.airspace
        sample = moment.snapshot.sample
        figures: Plain = {"who": who_flies(moment), "alarms": alarms, "flying": moment.report.aircraft.flying}
        if moment.report.aircraft.parameters_read and moment.report.aircraft.flying:
            figures["limits"] = (airspace.floor, airspace.ceiling)
        elif moment.report.aircraft.parameters_read:
            figures["limits"] = (moment.settings["SOAR_ALT_MIN"], moment.settings["SOAR_ALT_MAX"])
        figures["homeward"] = airspace.homeward
        if airspace.waypoint and (figures["who"] == "ardusoar" or moment.snapshot.mode == Mode.AUTO):
            figures["waypoint"] = moved(airspace.waypoint, shift)
        if sample and self._averager.began:
            figures["average"] = average_of(self._averager.began, now, sample.alt)
        return figures

    def _plan(self, moment: Moment, shift: Point) -> Layers | None:
        report = moment.report
        settings = moment.settings
        if not (self._frame and report.place.home):
            return self._scene.plan if self._scene else None
        north, east = moved(report.place.home, shift)
        kinds = int(settings["FENCE_TYPE"]) if report.fence.enabled else 0
        lists = (report.mission.items or (), report.fence.items or ())
        return Layers(*lists, kinds, (round(north), round(east)), self._frame, settings, settings.revision)


def average_of(began: tuple[float, float], now: float, alt: float) -> tuple[float, float] | None:
    """The rate and the gain of a climb, given the time and the height at which it began."""
    seconds = now - began[0]
    gain = alt - began[1]
    return (gain / seconds, gain) if seconds > LEAST_AVERAGE_S else None


def encode(news: object) -> bytes:
    return json.dumps(_plain(news), separators=(",", ":")).encode()


def _plain(value: Any) -> object:
    """Short numbers, and none that JSON lacks."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if value is None or isinstance(value, str | bool):
        return value
    return round(float(value), 2) if math.isfinite(value) else None


def _describe(scene: _Scene) -> Plain:
    now = scene.snapshot
    shift = scene.shift
    told = scene.figures | {"time": scene.time, "state": now.state, "reason": now.reason}
    told["ages"] = {name: heard.age(scene.time, scene.wall) for name, heard in scene.heard.items()}
    told["age"] = time.monotonic() - scene.wall
    if sample := now.sample:
        told |= {"at": moved(sample.position, shift), "alt": sample.alt, "homeAmsl": sample.amsl - sample.alt}
        told |= {"heading": sample.heading, "netto": now.netto, "climb": sample.climb, "airspeed": sample.airspeed}
        told["motor"] = bool(sample.motor_on)
        if now.home:
            told["home"] = moved(now.home, shift)
    told["mode"] = mode_name(now.mode) if now.mode >= 0 else ""
    told |= {"battery": now.battery, "inHand": now.in_hand, "motorLeft": now.motor_left_s}
    if now.wind and now.wind.speed:
        told["wind"] = (now.wind.speed, now.wind.from_degrees, now.wind.source == "autopilot")
    if thermal := now.thermal:
        told["thermal"] = (*moved(thermal.centre_at(now.time), shift), thermal.radius, thermal.strength)
    if orbit := now.orbit:
        told["orbit"] = (*moved(orbit.centre, shift), orbit.radius)
    return told


def _new_layers(scene: _Scene, sent: dict[str, object]) -> Plain:
    snapshot = scene.snapshot
    layers: Plain = {}
    if scene.plan and scene.plan != sent.get("plan"):
        layers["outline"] = outline_layer(scene.plan.outline)
    if snapshot.picture is not sent.get("picture"):
        layers["air"] = air_layer(snapshot, scene.shift)
    if snapshot.ground is not sent.get("ground"):
        layers["ground"] = ground_layer(snapshot, scene.shift)
    sent.update(plan=scene.plan, picture=snapshot.picture, ground=snapshot.ground)
    return layers
