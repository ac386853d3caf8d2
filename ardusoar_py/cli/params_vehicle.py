"""ardusoar params pull, and push"""

import asyncio
import itertools
import os
import shlex
from argparse import Namespace
from collections.abc import Iterable, Mapping
from contextlib import AbstractAsyncContextManager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from ardusoar_py.cli import common
from ardusoar_py.cli.params_text import load, print_changes, warn
from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import Change, is_for_vehicle, plan_update, same
from ardusoar_py.files.paramfile import is_soaring
from ardusoar_py.files.paramwriter import number_text, parameter_lines, write_parameters
from ardusoar_py.files.saving import check_writable
from ardusoar_py.files.textfile import shown
from ardusoar_py.link.paramstore import ParameterStore
from ardusoar_py.link.wire.conversation import Conversation, converse
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.settings.table import OLD_NAMES
from ardusoar_py.ui.progress import ProgressBar


class Held(NamedTuple):
    system: int
    values: dict[str, float]
    bits: dict[str, int]


def download(arguments: Namespace, also: Iterable[str] = (), disarmed: bool = False) -> Held:
    async def run() -> Held:
        async with connect(arguments, arguments.system) as talk:
            store = ParameterStore(talk)
            if disarmed:
                await store.require_disarmed()
            with ProgressBar("Reading parameters") as progress:
                await store.download(also, progress)
            warn(store.warnings)
            return Held(talk.outbox.target[0], dict(store.values), store.bits)

    return asyncio.run(run())


def pull(arguments: Namespace) -> int:
    if path := arguments.file:
        check_writable(path)
        if os.path.isfile(path) and os.path.getsize(path) and not arguments.force:
            raise UserError(f"{shown(path)} exists. Choose another name, or replace it with --force.")
    held = download(arguments)
    values = _chosen(held.values, arguments)
    if path:
        write_parameters(path, values, [origin_of(held)])
        print(f"Saved {len(values)} parameters in {shown(path)}.")
    else:
        print("\n".join(parameter_lines(values)))
    return 0


def push(arguments: Namespace) -> int:
    if arguments.backup and os.path.lexists(arguments.backup):
        raise UserError(f"{shown(arguments.backup)} exists, and a backup replaces nothing. Choose another name.")
    values = _chosen(load(arguments.files), arguments)
    wanted = {name: value for name, value in values.items() if is_for_vehicle(name)}
    if ours := sorted(values.keys() - wanted.keys()):
        warn([f"not for the autopilot; give them to `ardusoar run --params`: {', '.join(ours)}"])
    held = download(arguments, wanted, disarmed=True)
    update = plan_update(wanted, held.values, held.bits)
    warn(update.notes)
    if update.absent:
        why = "some appear only once their feature is on and it has rebooted"
        warn([f"not on this vehicle, so not written ({why}): {', '.join(sorted(update.absent))}"])
    if not update.writes:
        print("Nothing to write." if update.absent else "Nothing to write: the vehicle has these values.")
        return 1 if wanted and len(update.absent) == len(wanted) else 0
    print_changes(sorted(Change(name, held.values[name], new) for name, new in update.writes.items()), "now", "new")
    if not (arguments.yes or agreed(f"Write {len(update.writes)} to system {held.system}? [y/N] ")):
        print("Nothing was written.")
        return 1
    return asyncio.run(_write(arguments, held, update.writes))


async def _write(arguments: Namespace, held: Held, writes: dict[str, float]) -> int:
    """On a new connection, so that no heartbeat from before the question can vouch that it is disarmed."""
    async with connect(arguments, held.system) as talk:
        store = ParameterStore(talk)
        store.bits = held.bits
        await store.require_disarmed()
        backup = arguments.backup or backup_name(Path(), ".param")
        undo = how_to_undo(backup, arguments, held.system)
        await write_with_backup(store, held, writes, backup, undo)
    print(f"Wrote {len(writes)}, and read each back. Some parameters take effect only after a reboot.\n{undo}")
    return 0


async def write_with_backup(
    store: ParameterStore, held: Held, writes: dict[str, float], backup: Path, undo: str
) -> None:
    await store.read(list(writes))
    if moved := [name for name in writes if not same(store.values.get(name, 0.0), held.values[name])]:
        raise UserError(f"{', '.join(moved)} changed on the vehicle meanwhile. Nothing was written; try again.")
    write_parameters(backup, held.values, [origin_of(held), "A backup, from before ardusoar changed any."])
    print(f"Backup: {shown(backup)}", flush=True)
    done = 0
    try:
        for name, value in writes.items():
            if not await store.write(name, value):
                kept = number_text(store.values[name])
                raise UserError(f"{name} reads back as {kept}, not {number_text(value)}. It may be read-only.")
            done += 1
    except (UserError, asyncio.CancelledError):
        rest = list(writes)[done:]
        print(f"Stopped with {done} of {len(writes)} written. Not confirmed: {', '.join(rest)}\n{undo}")
        raise


def how_to_undo(backup: Path, arguments: Namespace, system: int) -> str:
    """It names the system, or on a shared link the backup would go to whichever plane was heard first."""
    words = ["ardusoar", "params", "push", backup, "--connect", arguments.connect, "--system", system]
    words += ["--signing-key", arguments.signing_key] if arguments.signing_key else []
    return f"To undo: {shown(shlex.join(map(str, words)), 1000)}"


def connect(arguments: Namespace, system: int | None) -> AbstractAsyncContextManager[Conversation]:
    return converse(Transport(parse_url(arguments.connect)), system, common.signing_key(arguments), arguments.timeout)


def _chosen(values: Mapping[str, float], arguments: Namespace) -> dict[str, float]:
    return {n: value for n, value in values.items() if not arguments.soaring or is_soaring(n) or n in OLD_NAMES}


def agreed(question: str) -> bool:
    try:
        return input(question).strip().lower() in ("y", "yes")
    except EOFError:
        print("\nThere is nobody to ask. Give --yes to write without asking.")
        return False


def origin_of(held: Held) -> str:
    return f"Read from system {held.system} at {datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC."


def backup_name(folder: Path, suffix: str) -> Path:
    stem = f"backup-{datetime.now(UTC):%Y%m%d-%H%M%S}"
    names = (folder / f"{stem}{f'-{number}' if number else ''}{suffix}" for number in itertools.count())
    return next(name for name in names if not os.path.lexists(name))
