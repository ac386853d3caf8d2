"""Serves the page and a stream of its news. It has a thread and a loop to itself, and takes no orders."""

import asyncio
import errno
import ipaddress
import json
import logging
import socket
import threading
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from typing import Protocol

from aiohttp import web

from ardusoar_py.errors import UserError
from ardusoar_py.ui.live.feed import Reader
from ardusoar_py.ui.theme import LIFT_SCALE, STYLESHEET

NEWS_S = 0.2
STUCK_S = 5.0  # A browser that takes nothing for this long is dropped. It reconnects when it wakes.
MOST_BROWSERS = 8
MOST_CONNECTIONS = 64  # The link needs a file descriptor too, whenever it reconnects.
BUFFER = 32_768

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}

_QUIET = logging.Logger("live page", logging.CRITICAL + 1)  # A port scan is no news to a pilot.


class Source(Protocol):
    ended: bool

    def reader(self, asked: Mapping[str, str]) -> Reader: ...


class PageServer:
    def __init__(self, feed: Source, host: str, port: int) -> None:
        self._feed = feed
        self._socket = _listen(host, port)
        bound, port = self._socket.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        self._host = host
        self.private = address.is_loopback
        name = socket.gethostname() if address.is_unspecified else f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{port}/"
        self.browsers = 0
        own = files(__package__)
        scripts = [file for file in own.iterdir() if file.name.endswith(".js")]
        self._files = {
            "/": ("text/html", own.joinpath("live.html").read_text("utf-8")),
            "/style.css": ("text/css", STYLESHEET + own.joinpath("live.css").read_text("utf-8")),
            "/theme.js": ("text/javascript", f"export const LIFT_SCALE = {json.dumps(LIFT_SCALE)};"),
            **{f"/{file.name}": ("text/javascript", file.read_text("utf-8")) for file in scripts},
        }
        self._closing = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), name="live page", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._feed.ended = True
        self._closing.set()
        self._thread.join(timeout=3)

    async def _serve(self) -> None:
        server = web.Server(self._answer, access_log=None, logger=_QUIET, keepalive_timeout=STUCK_S)
        runner = web.ServerRunner(server, shutdown_timeout=2 * NEWS_S)
        await runner.setup()
        await web.SockSite(runner, self._socket, backlog=16).start()
        while not self._closing.is_set():
            await asyncio.sleep(NEWS_S)
            for connection in server.connections[:-MOST_CONNECTIONS]:
                if connection.transport:
                    connection.transport.abort()
        await asyncio.sleep(NEWS_S)  # Browsers need this long to hear of the end.
        await runner.cleanup()

    async def _answer(self, request: web.BaseRequest) -> web.StreamResponse:
        if request.method not in ("GET", "HEAD"):
            raise web.HTTPMethodNotAllowed(request.method, ["GET", "HEAD"], text="This page is read-only.")
        # Without this, any site could read the page by pointing its name here.
        if self.private and not self._names_us(request):
            raise web.HTTPForbidden(text=f"Open this page as {self.url}")
        if request.path == "/news" and request.method == "GET":
            return await self._stream(request)
        if request.path not in self._files:
            raise web.HTTPNotFound()
        kind, text = self._files[request.path]
        return web.Response(text=text, content_type=kind, headers=_HEADERS)

    def _names_us(self, request: web.BaseRequest) -> bool:
        with suppress(ValueError):
            name = request.url.host or ""
            return name in ("localhost", self._host.lower()) or ipaddress.ip_address(name).is_loopback
        return False

    async def _stream(self, request: web.BaseRequest) -> web.StreamResponse:
        if self.browsers >= MOST_BROWSERS:
            raise web.HTTPServiceUnavailable(
                text=f"{MOST_BROWSERS} browsers are watching already. Close one, and this page will start."
            )
        response = web.StreamResponse(headers={**_HEADERS, "Content-Type": "text/event-stream"})
        news = self._feed.reader(request.query)
        self.browsers += 1
        try:
            await response.prepare(request)
            while True:
                async with asyncio.timeout(STUCK_S):
                    await response.write(b"data:" + news() + b"\n\n")
                await asyncio.sleep(NEWS_S)
        except (OSError, TimeoutError):
            if request.transport:
                request.transport.abort()
        finally:
            self.browsers -= 1
        return response


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        why = {errno.EADDRINUSE: "is in use by another program", errno.EACCES: "needs root"}.get(error.errno or 0)
        trouble = f"port {port} {why}" if why else f"{host} is not an address of this computer"
        raise UserError(f"cannot serve the live page: {trouble}. Choose another with --web HOST:PORT.") from None
    # A small buffer keeps a slow browser from falling far behind.
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, BUFFER)
    return listener
