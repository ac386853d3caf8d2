"""Real sockets on loopback, and a pseudo-terminal for serial."""

import asyncio
import os
import socket
from contextlib import asynccontextmanager, suppress

import pytest

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.transport import Transport
from ardusoar_py.link.wire.url import parse_url
from ardusoar_py.sim.sitl.process import free_udp_port

posix = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
EVERY_BYTE = bytes(range(256))


@asynccontextmanager
async def running(url):
    link, heard, reports = Transport(parse_url(url)), bytearray(), []
    task = asyncio.create_task(link.run(heard.extend, reports.append))
    try:
        async with asyncio.timeout(30):
            yield link, heard, reports
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


async def until(condition, poke=lambda: None):
    while not condition():
        poke()
        await asyncio.sleep(0.01)


def bound(kind):
    end = socket.socket(type=kind)
    end.bind(("127.0.0.1", 0))
    end.setblocking(False)
    return end


async def test_tcp_waits_for_the_server_and_comes_back_after_a_drop():
    loop = asyncio.get_running_loop()
    with bound(socket.SOCK_STREAM) as server:
        async with running(f"tcp:127.0.0.1:{server.getsockname()[1]}") as (link, heard, reports):
            await until(lambda: reports)
            link.write(b"stale")
            server.listen()
            for word in (b"first", b"second"):
                with (await loop.sock_accept(server))[0] as peer:
                    peer.send(word)
                    await until(lambda word=word: heard.endswith(word))
                    await asyncio.sleep(0.02)
                    link.write(b"fresh")
                    assert await loop.sock_recv(peer, 99) == b"fresh"
    assert len(reports) == 1 and "Start the autopilot" in reports[0]


async def test_tcp_gives_up_on_a_peer_that_says_nothing(monkeypatch):
    monkeypatch.setattr("ardusoar_py.link.wire.transport.DEAD_S", 0.1)
    loop = asyncio.get_running_loop()
    with bound(socket.SOCK_STREAM) as server:
        server.listen()
        async with running(f"tcp:127.0.0.1:{server.getsockname()[1]}"):
            with (await loop.sock_accept(server))[0] as first, (await loop.sock_accept(server))[0]:
                assert await loop.sock_recv(first, 9) == b""


async def test_udp_answers_whoever_spoke_even_from_a_new_port():
    where = ("127.0.0.1", free_udp_port())
    async with running(f"udp:127.0.0.1:{where[1]}") as (link, heard, _):
        for word in (b"first", b"second"):
            with bound(socket.SOCK_DGRAM) as peer:
                await until(lambda word=word: word in heard, lambda word=word: peer.sendto(word, where))
                await asyncio.sleep(0.02)
                link.write(word.upper())
                assert await asyncio.get_running_loop().sock_recv(peer, 99) == word.upper()


async def test_udpout_speaks_first():
    with bound(socket.SOCK_DGRAM) as peer:
        async with running(f"udpout:127.0.0.1:{peer.getsockname()[1]}") as (link, heard, _):
            waiting = asyncio.create_task(asyncio.get_running_loop().sock_recvfrom(peer, 99))
            await until(waiting.done, lambda: link.write(b"hello"))
            peer.sendto(waiting.result()[0].upper(), waiting.result()[1])
            await until(lambda: heard)
    assert heard == b"HELLO"


async def test_a_busy_port_is_an_error():
    with bound(socket.SOCK_DGRAM) as other, pytest.raises(UserError, match="in use by another program"):
        await Transport(parse_url(f"udp:127.0.0.1:{other.getsockname()[1]}")).run(print, print)


@posix
async def test_serial_carries_every_byte_and_survives_unplugging(tmp_path):
    device = tmp_path / "ttyUSB0"
    async with running(f"{device},921600") as (link, heard, reports):
        await until(lambda: reports)
        assert "Plug the adapter in" in reports[0]
        for _ in range(2):
            autopilot, port = os.openpty()
            os.set_blocking(autopilot, False)
            device.symlink_to(os.ttyname(port))
            sent = bytearray()

            def exchange(autopilot=autopilot, sent=sent):
                link.write(EVERY_BYTE)
                with suppress(BlockingIOError):
                    sent.extend(os.read(autopilot, 4096))

            await until(lambda sent=sent: EVERY_BYTE in sent, exchange)
            heard.clear()
            os.write(autopilot, EVERY_BYTE)
            await until(lambda: heard == EVERY_BYTE)
            with pytest.raises(UserError, match="in use"):
                await Transport(link.address).run(print, print)
            device.unlink()
            os.close(autopilot)
            os.close(port)


@posix
async def test_a_plain_file_is_not_a_serial_port(tmp_path):
    (tmp_path / "flight.tlog").touch()
    with pytest.raises(UserError, match="as a serial port"):
        await Transport(parse_url(str(tmp_path / "flight.tlog"))).run(print, print)
