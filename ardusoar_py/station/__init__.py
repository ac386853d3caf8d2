"""What a ground station sees of us: readouts, and our settings as the parameters of component 191."""

import math

from ardusoar_py.companion import Companion
from ardusoar_py.link.listen import copies
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, Send
from ardusoar_py.model.events import Notify, Snapshot
from ardusoar_py.station.parameters import ParameterServer
from ardusoar_py.station.readouts import Readouts


class Station:
    """It speaks only at the end of a step, so whatever it sends goes behind that step's commands."""

    def __init__(self, companion: Companion, send: Send, notify: Notify) -> None:
        self._companion = companion
        self._readouts = Readouts(send)
        self.parameters = ParameterServer(companion.settings, send, notify)
        self._copy_heard = -math.inf

    def hear(self, message: Message) -> None:
        source = self._companion.source
        time = self._companion.snapshot.time
        if source is None:
            return
        self.parameters.hear(message, source[0], time)
        ours = (message.get_srcSystem(), message.get_srcComponent()) == (source[0], COMPONENT)
        if ours and message.get_type() == "NAMED_VALUE_INT" and message.name == copies.NAME:
            self._copy_heard = time

    def step(self, snapshot: Snapshot) -> None:
        self.parameters.report(snapshot.time)
        autopilot = self._companion.autopilot
        if autopilot is None or not autopilot.copies.listened or autopilot.silent:
            return
        # An observer has no rank, so it gives way to any copy that flies.
        outranked = self._companion.options.observe and abs(snapshot.time - self._copy_heard) < 2 * copies.ALONE_S + 1
        if autopilot.copies.senior or outranked:
            self.parameters.forget_requests()
        else:
            self._readouts.step(snapshot)
            self.parameters.answer()
