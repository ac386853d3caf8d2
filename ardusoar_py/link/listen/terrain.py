"""Reading the autopilot's terrain, one point at a time and the nearest first, before it is needed."""

import math

import numpy as np

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.streams import TERRAIN_ON_REQUEST
from ardusoar_py.link.radio.ration import Ration
from ardusoar_py.link.wire.mark import is_terrain_answer, marked_question
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.geo import METRES_PER_DEGREE, Frame
from ardusoar_py.model.report import NEVER, Report
from ardusoar_py.model.terrain import Terrain

Node = tuple[int, int]  # A node is a row and a column.

SPACING = 100.0  # The autopilot's usual grid has this spacing in metres.
REACH = 15  # We ask for this many nodes each way.
CACHED = 33  # The autopilot's cache holds this many of its own nodes each way.
SHOWN = 32  # We show this many nodes each way, of those that we know.
MOST_KEPT = 20_000
A_SECOND = 8.0
A_SECOND_BY_RADIO = 2.5
# A miss starts a load, so it is worth asking again.
FIRST_RETRY_S = 2.0
LONGEST_RETRY_S = 120.0
BATCH_S = 6.0
FIRST_BATCH_S = 1.5
PROBE_S = 20.0
PATIENCE_S = 30.0  # We wait this long for the first answers.
SAME_HEIGHT = 0.3  # This is in metres.

_ROUND = range(-REACH, REACH + 1)
_NEAREST_FIRST = sorted((math.hypot(row, column), row, column) for row in _ROUND for column in _ROUND)


class Lattice:
    """The autopilot counts its grid from the corner of the degree. On its nodes, no hill is smoothed twice."""

    def __init__(self, lat: float, lon: float) -> None:
        self._corner = (math.floor(lat), math.floor(lon))
        self.lat_step = SPACING / METRES_PER_DEGREE
        self.lon_step = self.lat_step / max(math.cos(math.radians((lat + self._corner[0]) / 2)), 0.01)

    def node(self, lat: float, lon: float) -> Node:
        east = math.remainder(lon - self._corner[1], 360)
        return round((lat - self._corner[0]) / self.lat_step), round(east / self.lon_step)

    def place(self, node: Node) -> tuple[float, float]:
        return self._corner[0] + node[0] * self.lat_step, math.remainder(self._corner[1] + node[1] * self.lon_step, 360)


class TerrainSurvey:
    """The autopilot shifts all its heights on arming. So a batch counts only once a known point has read the same."""

    def __init__(self, outbox: Outbox, arrivals: Arrivals, ration: Ration | None) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._ration = ration
        self._frame: Frame | None = None
        self._lattice = Lattice(0.0, 0.0)
        self._heights: dict[Node, float] = {}
        self._batch: dict[Node, float] = {}
        self._retries: dict[Node, tuple[float, float]] = {}  # Each has when to ask again, and the last wait.
        self._queue: list[Node] = []
        self._here: Node = (0, 0)
        self._reach = float(REACH)
        self._witness: Node | None = None  # This point is being read again.
        self._queued_at = self._checked_at = self._free_at = NEVER
        self._began_at: float | None = None
        self._has_data = False
        self._tiles: Terrain | None = None
        self._tiles_whole = False
        self._surveyed: Terrain | None = None
        self._shown_from: Node = (0, 0)

    @property
    def terrain(self) -> tuple[Terrain, ...]:
        return tuple(filter(None, (self._tiles, self._surveyed)))

    @property
    def pending(self) -> bool:
        waited = 0.0 if self._began_at is None else self._arrivals.time - self._began_at
        return self._has_data and not self.terrain and waited < PATIENCE_S

    def take_tiles(self, tiles: Terrain | None) -> None:
        """Where they have no void, the autopilot need not be asked."""
        self._tiles = tiles
        self._tiles_whole = tiles is not None and not np.isnan(tiles.heights).any()

    def hear(self, message: Message) -> bool:
        """True if this TERRAIN_REPORT is an answer, and so says nothing of the ground beneath."""
        self._has_data |= bool(message.spacing or message.loaded)
        if message.spacing:
            self._reach = min(REACH, CACHED * message.spacing / SPACING)
        if not is_terrain_answer(message):
            return False
        node = self._lattice.node(message.lat / 1e7, message.lon / 1e7)
        on_node = marked_question(*self._lattice.place(node)) == (message.lat, message.lon)
        if on_node and message.spacing and -1000 < message.terrain_height < 9000:
            self._take(node, message.terrain_height)
        return True

    def maintain(self, report: Report) -> None:
        frame = report.place.frame
        time = report.time
        if self._tiles_whole or time < self._free_at or not (frame and report.place.here):
            return
        is_mute = (report.aircraft.firmware or TERRAIN_ON_REQUEST) < TERRAIN_ON_REQUEST
        if not (report.aircraft.parameters_read and (self._has_data or is_mute)):
            return
        if frame is not self._frame:
            self._begin(frame)
        here = self._lattice.node(*frame.to_global(*report.place.here))
        if not self._has_data:  # Older firmware does not say unasked that it has any.
            self._free_at = time + PROBE_S
            self._ask(here)
            return
        self._began_at = time if self._began_at is None else self._began_at
        if time - self._queued_at > FIRST_RETRY_S:
            self._line_up(here)
        self._free_at = max(self._free_at, time - 0.25)
        while self._free_at <= time and (self._queue or self._check_is_due()):
            if self._ration and (self._ration.halved or not self._ration.take(1)):
                return
            self._free_at += 1 / (A_SECOND_BY_RADIO if self._ration else A_SECOND)
            self._ask_next()

    def _begin(self, frame: Frame) -> None:
        self._frame = frame
        self._lattice = Lattice(frame.lat, frame.lon)
        self._heights = {}
        self._batch = {}
        self._retries = {}

    def _line_up(self, here: Node) -> None:
        time = self._queued_at = self._arrivals.time
        self._here = here
        near = ((here[0] + row, here[1] + column) for gap, row, column in _NEAREST_FIRST if gap <= self._reach)
        unknown = [node for node in near if node not in self._heights and node not in self._batch]
        self._queue = [node for node in reversed(unknown) if self._retries.get(node, (NEVER,))[0] <= time]
        if self._heights and math.dist(here, self._shown_from) > REACH / 2:
            self._show()

    def _check_is_due(self) -> bool:
        is_early = self._witness or not self._heights
        return bool(self._batch) and self._arrivals.time - self._checked_at > (FIRST_BATCH_S if is_early else BATCH_S)

    def _ask_next(self) -> None:
        time = self._arrivals.time
        if self._check_is_due():
            self._checked_at = time
            near = ((self._here[0] + row, self._here[1] + column) for _, row, column in _NEAREST_FIRST)
            self._witness = next((node for node in near if node in self._heights), next(iter(self._batch)))
            self._ask(self._witness)
            return
        node = self._queue.pop()
        wait = min(2 * self._retries[node][1], LONGEST_RETRY_S) if node in self._retries else FIRST_RETRY_S
        self._retries[node] = (time + wait, wait)
        self._ask(node)

    def _ask(self, node: Node) -> None:
        self._outbox.send(mav.MAVLink_terrain_check_message(*marked_question(*self._lattice.place(node))))

    def _take(self, node: Node, height: float) -> None:
        self._retries.pop(node, None)
        before = self._heights.get(node, self._batch.get(node))
        if before is None:
            self._batch[node] = height
        elif node == self._witness:
            self._witness = None
            shift = height - before
            if abs(shift) < SAME_HEIGHT:
                self._heights |= self._batch
            else:
                self._heights = {known: value + shift for known, value in self._heights.items()}
            self._batch = {}
            self._show()

    def _show(self) -> None:
        south, west = self._here[0] - SHOWN, self._here[1] - SHOWN
        side = 2 * SHOWN + 1
        self._shown_from = self._here
        if len(self._heights) + len(self._retries) > MOST_KEPT:
            self._heights = {node: h for node, h in self._heights.items() if math.dist(node, self._here) < 1.5 * SHOWN}
            self._retries = {}
        if not self._heights:
            return
        heights = np.full((side, side), np.nan)
        nodes = np.array(list(self._heights)) - (south, west)
        inside = ((nodes >= 0) & (nodes < side)).all(axis=1)
        heights[tuple(nodes[inside].T)] = np.fromiter(self._heights.values(), float)[inside]
        lattice = self._lattice
        self._surveyed = Terrain(*lattice.place((south, west)), lattice.lat_step, lattice.lon_step, heights)
