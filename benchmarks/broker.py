"""What a failing broker does to a climb, and what 100 aircraft do to a broker. Needs Mosquitto. Linux only.

python benchmarks/broker.py [--seconds 30] [harm] [load]
"""

import argparse
import asyncio
import json
import multiprocessing
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import numpy as np
from encounters import approaching
from mosquitto import Mosquitto, Watcher
from service import cpu_seconds, megabytes

from ardusoar_py.companion import Options
from ardusoar_py.fleet.broker import find_broker
from ardusoar_py.fleet.client import Client
from ardusoar_py.fleet.member import Member
from ardusoar_py.fleet.topics import Callsign, encode
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.fleet import spread_out
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, HOME, circuit
from ardusoar_py.sim.server import Server
from ardusoar_py.sim.simulator import Simulator

SPEEDUP = 4
FLOOD_A_SECOND = 5000
AIRCRAFT = 100
SPAWN = multiprocessing.get_context("spawn")


def flood(port, seconds):
    """Sound reports of a thermal 2 km away under ever new names, rubbish, and a megabyte each second.

    In a process of its own: beside the simulator it could stall that, which the service would take for a lost link.
    """
    lat, lon = HOME.to_global(1800, 0)
    report = {"lat": lat, "lon": lon, "amsl": 900, "climb": 2, "circling": True, "clockwise": True, "circling_s": 60}
    report |= {"orbit_radius": 20, "strength": 3, "radius": 80, "age_s": 0}
    report |= dict.fromkeys(("drift_north", "drift_east", "lean_north", "lean_east"), 0)
    topic = Callsign("noisy").topic("thermals").encode()
    sound = encode(report)[:-1]
    heading = len(topic).to_bytes(2) + topic
    began = time.monotonic()
    sent = 0
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(packet(0x10, b"\0\4MQTT\4\2\0\0\0\0"))
        while (elapsed := time.monotonic() - began) < seconds:
            payloads = []
            for number in range(sent, sent := int(elapsed * FLOOD_A_SECOND)):
                rubbish = b"{" * (1_000_000 if number % FLOOD_A_SECOND == 0 else 200)
                payloads.append(b'%s,"sender":%d}' % (sound, number) if number % 2 else rubbish)
            connection.sendall(b"".join(packet(0x30, heading + payload) for payload in payloads))
            time.sleep(0.02)


def packet(kind, body):
    """By hand, because a client library would spend a core on the flood."""
    size = len(body)
    digits = []
    while size > 127:
        size, low = divmod(size, 128)
        digits.append(128 | low)
    return bytes([kind, *digits, size]) + body


def listen(port, pipe):
    """In a process of its own."""
    heard = []
    with Watcher(SimpleNamespace(port=port)) as watcher:
        watcher.messages = SimpleNamespace(append=lambda m: m.retain or heard.append((time.time(), m.topic, m.payload)))
        pipe.send("ready")
        pipe.recv()
    pipe.send(heard)


async def climb(broker, folder, harm, seconds):
    """`ardusoar run` in a process of its own, and a simulator that does not wait for it."""
    simulator = approaching()
    server = Server(simulator, SPEEDUP)
    words = ["--connect", f"tcp:127.0.0.1:{await server.listen(0)}", "--record", folder, "--mqtt", broker.url]
    service = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "ardusoar_py", "run", *words, "--mqtt-commands", stdout=subprocess.PIPE
    )
    tasks = []
    flooder = SPAWN.Process(target=flood, args=(broker.port, 10 * (seconds + 10)), daemon=True)

    async def at(when):
        while simulator.time < when:
            for task in tasks:
                if task.done():
                    sys.exit(f"A task ended early: {task.exception()!r}")
            if flooder.exitcode is not None:
                sys.exit("The flood ended early.")
            await asyncio.sleep(0.02)
        return simulator.glider.alt, megabytes(service.pid), cpu_seconds(service.pid)

    try:
        while not simulator.ports and service.returncode is None:
            await asyncio.sleep(0.01)
        tasks.append(asyncio.create_task(server.run()))
        await at(30)  # This is short of the thermal.
        if harm == "flooded":
            flooder.start()
        elif harm != "sound":
            broker.kill() if harm == "killed" else broker.freeze()
        marks = [await at(70 + seconds * SPEEDUP * sixth / 6) for sixth in range(7)]
    finally:
        if flooder.is_alive():
            flooder.terminate()
        with suppress(ProcessLookupError):
            service.terminate()
        said = (await service.communicate())[0].decode().splitlines()
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    heights, sizes, cpu = zip(*marks, strict=True)
    rate = (heights[-1] - heights[0]) / (seconds * SPEEDUP)
    share = (cpu[-1] - cpu[0]) / seconds
    memory = " ".join(f"{size:.1f}" for size in sizes)
    print(f"{harm:8} climb {rate:.3f} m/s, memory {memory} MB, CPU {share:.1%}", flush=True)
    for line in said:
        if "WARNING" in line or "Left" in line:
            print(f"    {line}", flush=True)


def harm(folder, seconds):
    for what in ("flooded", "sound", "killed", "frozen"):
        with Mosquitto(folder) as broker:
            asyncio.run(climb(broker, folder, what, seconds))


async def crowd(broker, flights, size, seconds):
    """At real time, each aircraft with its own connection. The delay runs from its posting to another process."""
    members = [Member(one.companion, Callsign(f"g{n}", f"f{n // size}")) for n, one in enumerate(flights)]
    clients = [Client(find_broker(broker.url), one.callsign, one.mailbox, one.topics, one.status) for one in members]
    for client in clients:
        client.start()
    while not all(member.mailbox.notices for member in members):
        await asyncio.sleep(0.05)
    pipe, far_end = multiprocessing.Pipe()
    SPAWN.Process(target=listen, args=(broker.port, far_end), daemon=True).start()
    pipe.recv()
    began = time.monotonic()
    cpu = cpu_seconds(broker.process.pid)
    for tenth in range(1, round(10 * seconds) + 1):
        for flight, member in zip(flights, members, strict=True):
            flight.step()
            member.exchange(time.monotonic())
        await asyncio.sleep(began + tenth / 10 - time.monotonic())
    took = time.monotonic() - began
    cpu = cpu_seconds(broker.process.pid) - cpu
    pipe.send("done")
    heard = pipe.recv()
    memory = megabytes(broker.process.pid)
    await asyncio.gather(*(client.stop() for client in clients))
    for member in members:
        member.close()
    delays = [1000 * (when - json.loads(body)["utc"]) for when, _, body in heard]
    counts = Counter(topic.rpartition("/")[2] for _, topic, _ in heard)
    delivered = len(heard) + counts["thermals"] * (size - 1)
    kilobytes = sum(len(t) + len(b) for _, t, b in heard) / 1000
    print(
        f"fleets of {size}, at {seconds / took:.2f} of real time: in {len(heard) / took:.0f}/s",
        f"({kilobytes / took:.0f} kB/s; {', '.join(f'{leaf} {count / took:.1f}' for leaf, count in counts.items())}),",
        f"out {delivered / took:.0f}/s; delay median {np.median(delays):.1f} ms, 99th {np.percentile(delays, 99):.0f}",
        f"ms; broker {cpu / took:.1%} of a core, {memory:.0f} MB",
        flush=True,
    )


def load(folder, seconds):
    sky = Sky.of_the_day(1)
    simulators = [Simulator(AIRFRAMES["sitl"], sky, DAY, circuit(alt=250), seed=n) for n in range(AIRCRAFT)]
    spread_out(simulators)
    flights = [Flight(simulator, Options()) for simulator in simulators]
    for number, flight in enumerate(flights):
        # They fly on to find lift, and so that their seconds do not all turn at once.
        flight.fly(60 + number % 10 / 10)
    for size in (10, AIRCRAFT):
        with Mosquitto(folder) as broker:
            asyncio.run(crowd(broker, flights, size, seconds))


def main():
    figures = {"harm": harm, "load": load}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("figures", nargs="*", metavar="FIGURE", help="harm, load (default: both)")
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    if unknown := set(arguments.figures) - set(figures):
        parser.error(f"no figure {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.figures or figures:
            figures[name](Path(folder), arguments.seconds)


if __name__ == "__main__":
    main()
