"""A vehicle's whole mission, read and written with every field, over a link that loses messages."""

from collections.abc import Callable, Sequence
from functools import partial

from ardusoar_py.errors import UserError
from ardusoar_py.files.missionwriter import HeldItem
from ardusoar_py.link.wire.conversation import Conversation
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, mav

ANSWER_S = 1.0
MISSION = mav.MAV_MISSION_TYPE_MISSION
_ANSWERS = ("MISSION_COUNT", "MISSION_ITEM_INT", "MISSION_REQUEST", "MISSION_REQUEST_INT", "MISSION_ACK")


class MissionStore:
    def __init__(self, talk: Conversation) -> None:
        self._talk = talk
        self._heard: list[Message] = []
        talk.listeners |= dict.fromkeys(_ANSWERS, self._hear)

    async def read(self) -> list[HeldItem]:
        target = self._talk.outbox.target
        listing = mav.MAVLink_mission_request_list_message(*target, MISSION)
        count = (await self._ask(listing, lambda m: m.get_type() == "MISSION_COUNT")).count
        rows = []
        for index in range(count):
            m = await self._ask(
                mav.MAVLink_mission_request_int_message(*target, index, MISSION), partial(_is_item, index)
            )
            rows.append(HeldItem(m.frame, m.command, (m.param1, m.param2, m.param3, m.param4), m.x, m.y, m.z))
        return rows

    async def write(self, rows: Sequence[HeldItem]) -> None:
        target = self._talk.outbox.target
        answer = await self._ask(mav.MAVLink_mission_count_message(*target, len(rows), MISSION), partial(_moves_on, -1))
        while answer.get_type() != "MISSION_ACK" and answer.seq < len(rows):
            row = rows[answer.seq]
            head = (*target, answer.seq, row.frame, row.command, 0, 1)
            item = mav.MAVLink_mission_item_int_message(*head, *row.values, row.x, row.y, row.z, MISSION)
            answer = await self._ask(item, partial(_moves_on, answer.seq))
        # Its word that it has them all may be lost, and a repeat of the last is then refused. So we look.
        if [row.command for row in await self.read()] != [row.command for row in rows]:
            raise UserError("the autopilot did not take the mission. Wait until it has started, and try again.")

    async def _ask(self, request: Message, answers: Callable[[Message], bool]) -> Message:
        self._heard.clear()
        if await self._talk.ask(request, lambda: any(map(answers, self._heard)), ANSWER_S):
            return next(filter(answers, self._heard))
        raise UserError("the autopilot has stopped answering about its mission. Check the link, and try again.")

    def _hear(self, message: Message) -> None:
        if message.target_component in (0, COMPONENT) and message.mission_type == MISSION:
            self._heard.append(message)


def _is_item(index: int, message: Message) -> bool:
    return message.get_type() == "MISSION_ITEM_INT" and bool(message.seq == index)


def _moves_on(sent: int, message: Message) -> bool:
    """An item that has come twice is refused for its number, and the upload goes on."""
    if message.get_type() == "MISSION_ACK":
        return bool(message.type != mav.MAV_MISSION_INVALID_SEQUENCE)
    return message.get_type().startswith("MISSION_REQUEST") and bool(message.seq > sent)
