"""The connection to the broker. It has a thread and an event loop of its own, so that a slow name lookup, a TLS
handshake or a flood costs the flying nothing."""

import asyncio
import logging
import random
import secrets
import socket
import threading
import time
from contextlib import suppress

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from ardusoar_py.fleet.broker import Broker
from ardusoar_py.fleet.mailbox import Mailbox
from ardusoar_py.fleet.meter import LoadMeter
from ardusoar_py.fleet.topics import MOST_BYTES, Body, Callsign, encode
from ardusoar_py.model.events import Kind

PATIENCE_S = 5  # We wait this long for any answer from the broker.
RETRY_S = (0.5, 15.0)
GOODBYE_S = 1.5
STATUS_S = 5.0  # Its acknowledgement shows that the broker is alive, and that what we read is not far behind.

_SURE = ("status", "state", "events")  # These are sent with QoS 1.
_RETAINED = ("status", "state")
_QUIET = logging.Logger("ardusoar.mqtt", logging.CRITICAL)  # Trouble is told once, as an event.


class Client:
    def __init__(self, broker: Broker, callsign: Callsign, mailbox: Mailbox, topics: list[str], status: Body) -> None:
        self._broker = broker
        self._callsign = callsign
        self._mailbox = mailbox
        self._topics = topics
        self._status = status
        self._identifier = f"ardusoar-{secrets.token_hex(7)}"  # Two aircraft of one name must not evict each other.
        self._loop = asyncio.new_event_loop()
        self._posted = asyncio.Event()
        self._stopping = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="mqtt", daemon=True)
        self._trouble: str | None = None
        self._retry_s = RETRY_S[0]

    def start(self) -> None:
        self._mailbox.wake = lambda: self._set(self._posted)
        self._thread.start()

    async def stop(self) -> None:
        """Send what is left and sign off, if the broker lets us do so promptly."""
        self._set(self._stopping)
        self._set(self._posted)
        give_up = time.monotonic() + GOODBYE_S + 0.5
        while self._thread.is_alive() and time.monotonic() < give_up:
            await asyncio.sleep(0.01)

    def _set(self, event: asyncio.Event) -> None:
        if not event.is_set():
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(event.set)

    def _run(self) -> None:
        # When a connection drops, aiomqtt leaves unread errors behind.
        self._loop.set_exception_handler(lambda *_: None)
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._until_stopped())

    async def _until_stopped(self) -> None:
        work = asyncio.create_task(self._keep_connected())
        await self._stopping.wait()
        await asyncio.wait([work], timeout=GOODBYE_S)

    async def _keep_connected(self) -> None:
        while not self._stopping.is_set():
            try:
                await self._session()
            except Exception as error:  # Whatever it was, the cure is to connect again.
                self._complain(error)
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._stopping.wait(), self._retry_s * random.uniform(0.5, 1.0))
                self._retry_s = min(2 * self._retry_s, RETRY_S[1])

    async def _session(self) -> None:
        client = self._make_client()
        try:
            # The polite exit of `async with` would cancel the will, and wait on a dead broker.
            await client.__aenter__()
            for topic in self._topics:
                options = SubscribeOptions(int(topic.endswith("/command")), noLocal=True, retainAsPublished=True)
                answers = await client.subscribe(topic, options=options)
                if any(getattr(answer, "is_failure", False) for answer in answers):
                    self._mailbox.notices.append((Kind.WARNING, f"MQTT: the broker will not let us read {topic}"))
            await self._publish(client, "status", {"online": True, **self._status})
            self._trouble = None
            self._mailbox.notices.append((Kind.INFO, f"MQTT: connected to {self._broker} as {self._callsign.name}"))
            async with asyncio.TaskGroup() as tasks:
                reading = tasks.create_task(self._read(client))
                await self._write(client)
                reading.cancel()
            await self._publish(client, "status", {"online": False, "reason": "stopped"})
            await client.__aexit__(None, None, None)
        finally:
            await _hang_up(client)

    def _make_client(self) -> aiomqtt.Client:
        broker = self._broker
        limits = Properties(PacketTypes.CONNECT)
        limits.MaximumPacketSize = MOST_BYTES + 512  # The broker drops what is larger, so it never fills our memory.
        will = aiomqtt.Will(self._callsign.topic("status"), encode({"online": False, "reason": "lost"}), 1, True)
        return aiomqtt.Client(
            broker.host,
            broker.port,
            username=broker.username,
            password=broker.password,
            tls_context=broker.tls,
            identifier=self._identifier,
            protocol=aiomqtt.ProtocolVersion.V5,
            clean_start=True,  # A command sent while we were away is never carried out.
            properties=limits,
            will=will,
            keepalive=2 * PATIENCE_S,
            timeout=PATIENCE_S,
            max_queued_incoming_messages=64,
            queue_type=_Metered,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            logger=_QUIET,
        )

    async def _read(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            self._mailbox.deliver(message.topic.value, message.payload, message.retain)

    async def _write(self, client: aiomqtt.Client) -> None:
        status_due = time.monotonic() + STATUS_S
        while True:
            self._posted.clear()
            letters = self._mailbox.collect()
            for index, letter in enumerate(letters):
                try:
                    await self._publish(client, letter.leaf, letter.body)
                except BaseException:
                    for unsent in letters[index:]:
                        self._mailbox.put_back(unsent)
                    raise
            if time.monotonic() >= status_due:
                await self._publish(client, "status", {"online": True, **self._status})
                status_due = time.monotonic() + STATUS_S
                self._retry_s = RETRY_S[0]
            if not letters:
                if self._stopping.is_set():
                    return
                with suppress(TimeoutError):
                    async with asyncio.timeout(status_due - time.monotonic()):
                        await self._posted.wait()

    async def _publish(self, client: aiomqtt.Client, leaf: str, body: Body) -> None:
        payload = encode({"utc": time.time(), **body})
        await client.publish(self._callsign.topic(leaf), payload, int(leaf in _SURE), leaf in _RETAINED)

    def _complain(self, error: BaseException) -> None:
        while isinstance(error, BaseExceptionGroup):
            error = error.exceptions[0]
        text = str(error).lower()
        if "authorized" in text or "password" in text:
            trouble = "refused our login. Check the user name and password"
        elif "certificate" in text:
            trouble = f"failed the TLS check ({error}). Check --mqtt-ca, --mqtt-cert and the host's name"
        elif "protocol version" in text:
            trouble = "does not speak MQTT 5. Use Mosquitto 1.6 or later"
        else:
            trouble = "does not answer"
        if trouble != self._trouble:
            self._trouble = trouble
            self._mailbox.notices.append((Kind.WARNING, f"MQTT: {self._broker} {trouble}. Flying on, and retrying."))


class _Metered(asyncio.Queue[aiomqtt.Message]):
    """The one place where aiomqtt lets us in between reading one message and the next."""

    def __init__(self, maxsize: int = 0) -> None:
        super().__init__(maxsize)
        self._meter = LoadMeter()

    def put_nowait(self, item: aiomqtt.Message) -> None:
        self._meter.pay()
        super().put_nowait(item)


async def _hang_up(client: aiomqtt.Client) -> None:
    """aiomqtt has no way to drop a connection, and leaves the socket open when the broker stops answering."""
    connection = client._client.socket()
    if isinstance(connection, socket.socket):
        with suppress(OSError):
            socket.socket.shutdown(connection, socket.SHUT_RDWR)
        await asyncio.sleep(0)
        client._client._sock_close()
