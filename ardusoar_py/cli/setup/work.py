"""What `setup` does to the vehicle. Each step is whole by itself, so a second run carries on from the first."""

import asyncio
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ardusoar_py.cli.params_vehicle import Held, backup_name, connect, how_to_undo, write_with_backup
from ardusoar_py.errors import UserError
from ardusoar_py.files.missionwriter import HeldItem, write_mission
from ardusoar_py.files.textfile import shown
from ardusoar_py.link.ftp import Card, CardError
from ardusoar_py.link.missionstore import MissionStore
from ardusoar_py.link.paramstore import ParameterStore
from ardusoar_py.link.steer.script import script_source
from ardusoar_py.link.wire.conversation import Conversation
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.ui.progress import ProgressBar

BOOT_S = 25.0
ASK_S = 0.2
TRIES = 3


@dataclass
class Work:
    writes: dict[str, float]
    mission: list[HeldItem]  # Empty leaves the vehicle's alone.
    script: bool  # This says whether to install it.
    reboot: bool

    def __bool__(self) -> bool:
        return bool(self.writes or self.mission or self.script or self.reboot)


def read_mission(arguments: Namespace, system: int) -> list[HeldItem]:
    async def run() -> list[HeldItem]:
        async with connect(arguments, system) as talk:
            return await MissionStore(talk).read()

    return asyncio.run(run())


async def carry_out(work: Work, arguments: Namespace, held: Held, folder: Path) -> None:
    """On a new connection, so that no heartbeat from before the question can vouch that it is disarmed."""
    async with connect(arguments, held.system) as talk:
        store = ParameterStore(talk)
        store.bits = held.bits
        await store.require_disarmed()
        # The heap must be there before the script is, or the next boot would not arm.
        if work.writes:
            backup = backup_name(folder, ".param")
            undo = how_to_undo(backup, arguments, held.system)
            await write_with_backup(store, held, work.writes, backup, undo)
            print(f"Wrote {len(work.writes)} parameters, and read each back.\n{undo}", flush=True)
        if work.mission:
            await store.require_disarmed()
            await _replace_mission(MissionStore(talk), work.mission, folder)
        if work.script:
            await _install_script(Card(talk))
        if work.reboot:
            await store.require_disarmed()
            await _reboot(talk)


async def _replace_mission(store: MissionStore, rows: list[HeldItem], folder: Path) -> None:
    old = await store.read()
    if len(old) > 1:
        backup = backup_name(folder, ".waypoints")
        write_mission(backup, old)
        print(f"Backup of the mission: {shown(backup)}", flush=True)
    await store.write(rows)
    print("Wrote the first mission.", flush=True)


async def _install_script(card: Card) -> None:
    source = script_source().encode()
    try:
        # A board keeps its files under APM, and SITL where it was started.
        path = f"{'APM/' * await card.has_folder('APM')}scripts/ardusoar.lua"
        if not await card.holds(path, source):
            with ProgressBar("Installing the script") as progress:
                await card.put(path, source, progress)
        print(f"The script is in {shown(path)}.", flush=True)
    except CardError as error:
        print(f"ardusoar: warning: the script is not installed: {error}", file=sys.stderr)


async def _reboot(talk: Conversation) -> None:
    """Only its clock shows that it has happened. The answer to the command is often lost as the port closes."""
    times: list[int] = []

    def hear(message: Message) -> None:
        times.append(message.time_boot_ms)

    async def watch_clock(until: Callable[[], object], seconds: float) -> bool:
        give_up = talk.clock() + seconds
        while not until() and talk.clock() < give_up:
            talk.outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_SYSTEM_TIME)
            await talk.until(until, ASK_S)
        return bool(until())

    def has_rebooted() -> bool:
        return any(later < earlier for earlier, later in pairwise(times))

    print("Rebooting the autopilot.", flush=True)
    talk.listeners["SYSTEM_TIME"] = hear
    for _ in range(TRIES):
        if talk.armed or not await watch_clock(lambda: times, BOOT_S):
            break
        talk.outbox.command(mav.MAV_CMD_PREFLIGHT_REBOOT_SHUTDOWN, 1)
        if await watch_clock(has_rebooted, BOOT_S):
            return
    raise UserError("the autopilot has not come back from a reboot. Switch it off and on, and run setup again.")
