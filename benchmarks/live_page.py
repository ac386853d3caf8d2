"""Three simulated hours with browsers that never read: the flight, the memory, and what the page costs a step."""

import gc
import resource
import socket
import sys
import time
from contextlib import closing
from urllib.parse import urlsplit

from ardusoar_py.cli import web
from ardusoar_py.companion import Options
from ardusoar_py.sim.air.sky import Sky
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES
from ardusoar_py.sim.flight import Flight
from ardusoar_py.sim.plan import DAY, circuit
from ardusoar_py.sim.simulator import Simulator
from ardusoar_py.ui.live.feed import Feed
from ardusoar_py.ui.live.server import MOST_BROWSERS, PageServer

HOURS = 3


def launched():
    simulator = Simulator(AIRFRAMES["sitl"], Sky.of_the_day(1), DAY, circuit(alt=250), seed=1)
    simulator.launch()
    return Flight(simulator, Options())


def stuck_browser(url):
    client = socket.create_connection((web.LOOPBACK, urlsplit(url).port))
    client.sendall(b"GET /news HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return client


def objects():
    gc.collect()
    return sys.getallocatedblocks()


def main():
    watched = launched()
    feed = Feed("benchmark")
    spent = [0.0, 0]
    browsers = []
    web.watch(feed, watched.companion, print)
    step = watched.companion.on_step.pop()

    def timed(snapshot):
        began = time.thread_time()
        step(snapshot)
        spent[:] = spent[0] + time.thread_time() - began, spent[1] + 1

    watched.companion.on_step.append(timed)
    with closing(PageServer(feed, web.LOOPBACK, 0)) as server:
        for half_hour in range(1, 2 * HOURS + 1):
            for _ in range(6):
                browsers += [stuck_browser(server.url) for _ in range(MOST_BROWSERS - server.browsers)]
                watched.fly(300)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            memory = f"peak memory {peak:.1f} MB, {objects()} objects"
            print(f"{half_hour / 2:.1f} h: {memory}, {len(browsers)} stuck browsers so far")
    alone = launched()
    alone.fly(3600)
    before = objects()
    alone.fly(3600 * (HOURS - 1))
    print(f"With no page, the simulated flight gains {objects() - before} objects after its first hour.")
    for name, flight in (("watched", watched), ("alone", alone)):
        gains = [event.data["gain"] for event in flight.events if event.kind == "exit"]
        print(f"{name}: {len(gains)} climbs, {sum(gains):.1f} m gained, motor {flight.simulator.motor_s:.1f} s")
    print(f"The page takes {1e6 * spent[0] / spent[1]:.0f} us of each step.")


if __name__ == "__main__":
    main()
