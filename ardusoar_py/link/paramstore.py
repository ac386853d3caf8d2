"""All of a vehicle's parameters, read and written over a link that loses messages."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence

from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import same
from ardusoar_py.files.paramfile import SOARING_NAMES
from ardusoar_py.files.paramwriter import NAME, number_text
from ardusoar_py.files.textfile import LARGEST
from ardusoar_py.link.steer.script import BORROWED, COMMAND, LENT_IN_ORBIT, PROTOCOL, Action, Sign
from ardusoar_py.link.wire.conversation import Conversation
from ardusoar_py.link.wire.mavlink import Message, mav

AT_ONCE = 10  # The autopilot's queue holds 20.
MARKERS = 4
ANSWER_S = 1.0
# The autopilot says nothing of a name that it lacks, which looks just like loss.
SURE_TRIES = 3
LOSSY_TRIES = 15
FRESH_S = 2.0  # An older heartbeat does not show that it is still disarmed.
MOST_RESTARTS = 5

_WHOLE_BITS = {mav.MAV_PARAM_TYPE_INT8: 8, mav.MAV_PARAM_TYPE_INT16: 16, mav.MAV_PARAM_TYPE_INT32: 32}


class ParameterStore:
    """`values` holds what has been heard, under the vehicle's own names."""

    def __init__(self, talk: Conversation) -> None:
        self.values: dict[str, float] = {}
        self.bits: dict[str, int] = {}  # These are for the parameters that hold whole numbers.
        self.warnings: list[str] = []
        self._talk = talk
        self._count: int | None = None
        self._listed: set[int] = set()
        self._fresh: set[str] = set()
        self._restarts = 0
        self._lossy = False
        self._on_progress: Callable[[float], None] = lambda share: None
        talk.listeners["PARAM_VALUE"] = self._hear

    async def download(self, also: Iterable[str] = (), on_progress: Callable[[float], None] | None = None) -> None:
        """The whole list; then the soaring names and those in `also`, which it hides while their feature is off."""
        self._on_progress = on_progress or self._on_progress
        await self._read_list()
        hidden = [name for name in SOARING_NAMES if name.startswith("SOAR_") and self.values.get("SOAR_ENABLE") == 0]
        await self._look_for(hidden)  # These get two rounds, since nobody would notice one missing from a saved file.
        await self._look_for([name for name in dict.fromkeys((*hidden, *also)) if len(name) <= 16])
        if self._talk.armed and self.values.get("SCR_ENABLE"):
            await self._undo_loans()

    async def read(self, names: Sequence[str]) -> None:
        """Afresh, for names that the vehicle is known to have."""
        self._fresh.clear()
        heard_at = self._talk.clock()
        while batch := [name for name in names if name not in self._fresh][:AT_ONCE]:
            for name in batch:
                self._ask(name)
            await self._talk.until(lambda: self._fresh.issuperset(batch), ANSWER_S)
            heard_at = self._still_there(heard_at, not self._fresh.isdisjoint(batch))

    async def write(self, name: str, value: float) -> bool:
        """Whether the vehicle then reports this value. Raises UserError if it is armed, or goes silent."""
        talk = self._talk
        refusals = 0
        heard_at = self._talk.clock()
        while refusals < LOSSY_TRIES:
            await self.require_disarmed()
            self._fresh.discard(name)
            talk.send(mav.MAVLink_param_set_message(*talk.outbox.target, name.encode(), value, self._type(name)))
            self._ask(name)
            answered = await talk.until(lambda: name in self._fresh, ANSWER_S)
            if answered and await talk.until(lambda: same(self.values.get(name, math.nan), value), ANSWER_S / 4):
                return True
            refusals += answered
            heard_at = self._still_there(heard_at, answered)
        return False

    async def require_disarmed(self) -> None:
        talk = self._talk
        self._still_there(
            -math.inf, await talk.until(lambda: talk.clock() - talk.heartbeat_at < FRESH_S, talk.patience)
        )
        if talk.armed:
            raise UserError("the vehicle is armed, and parameters are written only while it is not. Disarm it first.")

    async def _read_list(self) -> None:
        talk = self._talk
        heard_at = self._talk.clock()
        while self._count is None or len(self._listed) < self._count:
            before = self._state()
            if not self._listed:
                talk.send(mav.MAVLink_param_request_list_message(*talk.outbox.target))
                await self._let_it_stream()
            else:
                self._lossy = True
                await self._read_missing()
            if self._restarts > MOST_RESTARTS:
                raise UserError("the vehicle's list of parameters keeps changing. Let it finish starting, and retry.")
            heard_at = self._still_there(heard_at, self._state() != before)

    def _state(self) -> tuple[int, int]:
        return self._restarts, len(self._listed)

    async def _let_it_stream(self) -> None:
        state = self._state()

        def moved() -> bool:
            return self._state() != state

        while len(self._listed) != self._count and self._restarts <= MOST_RESTARTS:
            if not await self._talk.until(moved, 1.5 * ANSWER_S):
                return
            state = self._state()

    async def _read_missing(self) -> None:
        batch = [index for index in range(self._count or 0) if index not in self._listed][:AT_ONCE]
        for index in batch:
            self._ask("", index)
        # Answers come in order, so once the last is here the rest are lost.
        await self._talk.until(lambda: batch[-1] in self._listed, ANSWER_S / 2)

    async def _look_for(self, names: Sequence[str]) -> None:
        known = itertools.cycle(list(self.values))
        tries = 0
        heard_at = self._talk.clock()
        while tries < (LOSSY_TRIES if self._lossy else SURE_TRIES):
            missing = [name for name in names if name not in self.values]
            while missing:
                answered = await self._ask_batch(missing[:AT_ONCE], list(itertools.islice(known, MARKERS)))
                self._lossy |= not answered
                missing = missing[AT_ONCE:] if answered else missing
                heard_at = self._still_there(heard_at, answered)
            tries += 1

    async def _ask_batch(self, names: Sequence[str], markers: Sequence[str]) -> bool:
        """The vehicle has the `markers`, so an answer to one shows that it has dealt with the names before it."""
        self._fresh.difference_update(markers)
        for name in (*names, *markers):
            self._ask(name)
        return await self._talk.until(lambda: not self._fresh.isdisjoint(markers), ANSWER_S)

    async def _undo_loans(self) -> None:
        """In flight our script borrows three parameters, and it alone knows the user's own values."""
        talk = self._talk
        answers = list[Message]()

        def hear(m: Message) -> None:
            if m.command == COMMAND and (m.get_type() == "COMMAND_ACK" or m.param1 == PROTOCOL):
                answers.append(m)

        talk.listeners |= {"COMMAND_LONG": hear, "COMMAND_ACK": hear}
        for _ in range(LOSSY_TRIES if self._lossy else SURE_TRIES):
            talk.outbox.command_at(COMMAND, (Action.HELLO, 0, 0, 0), 0, 0, 0)
            if await talk.until(lambda: answers, ANSWER_S):
                break
        if not answers:
            self.warnings.append(f"the script did not answer, so {', '.join(BORROWED)} may be values it has borrowed")
        elif (report := answers[0]).get_type() == "COMMAND_LONG":
            for name, value in zip(BORROWED, (report.param4, report.param5, report.param6), strict=True):
                if name in self.values:
                    self._keep(name, value)
            if math.isfinite(report.param7) and int(report.param7) & Sign.LOANS:
                names = ", ".join(LENT_IN_ORBIT)
                self.warnings.append(f"{names} may be the script's for this climb. Read them again after it")

    def _hear(self, m: Message) -> None:
        if m.param_index < m.param_count:  # Otherwise it is news of a change, or an answer by name.
            if m.param_count != self._count:  # The indices have moved.
                self._restarts += self._count is not None
                self._count = m.param_count
                self._listed = set()
            self._listed.add(m.param_index)
            self._on_progress(len(self._listed) / m.param_count)
        if isinstance(name := m.param_id, str) and NAME.fullmatch(name):
            self._fresh.add(name)
            self._keep(name, m.param_value)
            if m.param_type in _WHOLE_BITS:
                self.bits[name] = _WHOLE_BITS[m.param_type]

    def _keep(self, name: str, value: float) -> None:
        if abs(value) <= LARGEST:
            # This gives the value as it was typed, without the float32's tail.
            self.values[name] = float(number_text(value))
        elif (warning := f"{name} is not a number on the vehicle, and is left out") not in self.warnings:
            self.warnings.append(warning)

    def _type(self, name: str) -> int:
        return int(
            next((k for k, bits in _WHOLE_BITS.items() if bits == self.bits.get(name)), mav.MAV_PARAM_TYPE_REAL32)
        )

    def _ask(self, name: str, index: int = -1) -> None:
        self._talk.send(mav.MAVLink_param_request_read_message(*self._talk.outbox.target, name.encode(), index))

    def _still_there(self, heard_at: float, heard: bool) -> float:
        """The time of the last answer. Raises UserError once that is too long ago."""
        now = self._talk.clock()
        if heard or now - heard_at <= self._talk.patience:
            return now if heard else heard_at
        if self.values:
            raise UserError("the autopilot has stopped answering. Check its power and the link, and try again.")
        raise UserError("the autopilot is heard, but does not answer us. Check our transmit wire, and --signing-key.")
