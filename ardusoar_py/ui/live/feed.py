"""What the live page shows. The flight only appends to bounded queues; browsers each keep their own place in them."""

import json
import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np

from ardusoar_py.control.instruments import LONGEST_SPAN_S, SPIN_DOWN_S
from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.model import grid
from ardusoar_py.model.events import Event, Kind, Snapshot
from ardusoar_py.model.fence import Circle, Fence
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.modes import mode_name
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample

POINT_S = 0.35
CELL, CELLS = 40.0, 21  # metres, and how many each way
LEAST_AVERAGE_S = 5.0
AT_ONCE = 500
MOST = {"track": 9000, "thermals": 100, "events": 30}  # the track is an hour's


class _Scene(NamedTuple):
    snapshot: Snapshot
    shift: Point  # from the service's frame, which starts again at a reboot, to the page's
    fence: Fence
    limits: tuple[float, float]
    waypoint: Point | None
    wall: float
    entered: tuple[float, float] | None  # the time and height at which this climb began


@dataclass
class Place:
    """How far one browser has read."""

    number: int = -1
    fence: object = None
    picture: object = None
    ground: object = None


class Feed:
    def __init__(self, title: str) -> None:
        self.title, self.ended = title, False
        self._lists: dict[str, deque[tuple[int, Any]]] = {name: deque(maxlen=most) for name, most in MOST.items()}
        self._numbers, self._newest = count(), -1
        self._scene: _Scene | None = None
        self._frame: Frame | None = None
        self._before: Sample | None = None
        self._motor_time = -math.inf
        self._entered: tuple[float, float] | None = None

    def event(self, event: Event) -> None:
        self._add("events", (event.time, event.kind, event.text[:300]))
        scene = self._scene
        if event.kind in (Kind.ENTER, Kind.WOULD_ENTER):
            self._entered = (event.time, float(event.data["alt"]))
        elif event.kind in (Kind.EXIT, Kind.WOULD_EXIT):
            self._entered = None
        if event.kind in (Kind.EXIT, Kind.WOULD_EXIT) and scene and scene.snapshot.orbit:
            thermal = scene.snapshot.thermal
            centre = thermal.centre_at(scene.snapshot.time) if thermal else scene.snapshot.orbit.centre
            self._add("thermals", (*_moved(centre, scene.shift), event.data.get("gain", 0), event.time))

    def step(self, snapshot: Snapshot, polar: Polar, airspace: Airspace) -> None:
        shift = (0.0, 0.0)
        if sample := snapshot.sample:
            self._frame = self._frame or Frame(sample.lat, sample.lon)
            north, east = self._frame.to_local(sample.lat, sample.lon)
            shift = (north - sample.north, east - sample.east)
            self._extend_track(sample, shift, polar, snapshot.ground_beneath)
        limits = (airspace.floor, airspace.ceiling)
        self._scene = _Scene(
            snapshot, shift, airspace.fence, limits, airspace.waypoint, time.monotonic(), self._entered
        )

    def news(self, place: Place) -> bytes:
        """JSON of the present, and of all that is new since `place`, which moves on. For any thread."""
        news: dict[str, object] = {"title": self.title, "ended": self.ended}
        newest, scene = self._newest, self._scene
        lists = {}
        for name, rows in self._lists.items():
            unread = takewhile(lambda row: row[0] > place.number, reversed(rows.copy()))
            lists[name] = [row for row in unread if row[0] <= newest][::-1]
        if len(lists["track"]) > AT_ONCE:  # encoding holds the interpreter, so a long history goes in parts
            newest = lists["track"][AT_ONCE - 1][0]
        news |= {name: [row for number, row in rows if number <= newest] for name, rows in lists.items()}
        place.number = newest
        if scene:
            news |= _describe(scene)
            if scene.fence is not place.fence:
                place.fence, news["fence"] = scene.fence, list(_zones(scene.fence, scene.shift))
            if scene.snapshot.picture is not place.picture:
                place.picture, news["air"] = scene.snapshot.picture, _air(scene)
            if scene.snapshot.ground is not place.ground:
                place.ground = scene.snapshot.ground
                news["ground"] = _ground(scene)
        return json.dumps(_plain(news), separators=(",", ":")).encode()

    def _add(self, name: str, row: object) -> None:
        number = next(self._numbers)
        self._lists[name].append((number, row))
        self._newest = number

    def _extend_track(self, sample: Sample, shift: Point, polar: Polar, ground: float) -> None:
        before = self._before
        if sample.motor_on:
            self._motor_time = sample.time
        if before and 0 <= sample.time - before.time < POINT_S:
            return
        self._before = sample
        joined = before is not None and 0 < sample.time - before.time < LONGEST_SPAN_S
        gliding = not 0 <= sample.time - self._motor_time <= SPIN_DOWN_S
        # Unsmoothed: the smoothed netto lags by a sixth of a turn, which would point the assistant the wrong way.
        lift = measure_lift(before, sample, polar).netto if before and joined and gliding else None
        place = _moved(sample.position, shift)
        self._add("track", (sample.time, *place, sample.heading, lift, joined, sample.alt, ground))


def _plain(value: Any) -> object:
    """Short numbers, and none that JSON lacks."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if value is None or isinstance(value, str | bool):
        return value
    return round(float(value), 2) if math.isfinite(value) else None


def _moved(point: Point, shift: Point) -> Point:
    return point[0] + shift[0], point[1] + shift[1]


def _describe(scene: _Scene) -> dict[str, object]:
    now, shift = scene.snapshot, scene.shift
    told: dict[str, object] = {"time": now.time, "state": now.state, "reason": now.reason, "limits": scene.limits}
    told["age"] = time.monotonic() - scene.wall
    if sample := now.sample:
        told |= {"at": _moved(sample.position, shift), "alt": sample.alt, "heading": sample.heading}
        told |= {"netto": now.netto, "climb": sample.climb, "airspeed": sample.airspeed, "motor": bool(sample.motor_on)}
        if scene.entered and now.time - scene.entered[0] > LEAST_AVERAGE_S:
            gain = sample.alt - scene.entered[1]
            told["average"] = (gain / (now.time - scene.entered[0]), gain)
        if now.home:
            told["home"] = _moved(now.home, shift)
    told |= {"mode": mode_name(now.mode) if now.mode >= 0 else "", "battery": now.battery, "inHand": now.in_hand}
    told["motorLeft"] = now.motor_left_s
    if now.wind and now.wind.speed:
        told["wind"] = (now.wind.speed, now.wind.from_degrees)
    if thermal := now.thermal:
        told["thermal"] = (*_moved(thermal.centre_at(now.time), shift), thermal.radius, thermal.strength)
    if orbit := now.orbit:
        told["orbit"] = (*_moved(orbit.centre, shift), orbit.radius)
    if scene.waypoint:
        told["waypoint"] = _moved(scene.waypoint, shift)
    return told


def _air(scene: _Scene) -> dict[str, object] | None:
    """The strategy's map, on a grid that keeps still as the aircraft moves. Rows run north, and columns east."""
    picture, sample = scene.snapshot.picture, scene.snapshot.sample
    if not (picture and sample):
        return None
    north, east = ((round(part / CELL) - CELLS // 2) * CELL for part in sample.position)
    steps = CELL * np.arange(CELLS)
    lift, doubt = picture.lift_and_doubt((north + steps[:, None] + 1j * (east + steps)).ravel(), 0.0)
    return {"corner": _moved((north, east), scene.shift), "cell": CELL, "lift": lift.tolist(), "doubt": doubt.tolist()}


def _ground(scene: _Scene) -> dict[str, object] | None:
    """At every other node, which is as fine as terrain is. Rows run north, and columns east."""
    ground = scene.snapshot.ground
    if ground is None:
        return None
    corner = _moved((ground.corner.real, ground.corner.imag), scene.shift)
    return {"corner": corner, "cell": 2 * grid.CELL, "heights": ground.values[::2, ::2].round().tolist()}


def _zones(fence: Fence, shift: Point) -> Iterator[dict[str, object]]:
    for zone in (*fence.zones, *filter(None, [fence.round_home])):
        if isinstance(zone, Circle):
            yield {"keepOut": zone.keep_out, "circle": (*_moved(zone.centre, shift), zone.radius)}
        else:
            yield {"keepOut": zone.keep_out, "corners": [_moved(corner, shift) for corner in zone.corners]}
