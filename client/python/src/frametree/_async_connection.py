"""One socket on an event loop, with many requests in flight. A failure closes it for good."""

import asyncio
import contextlib
import math
import ssl
import time
from typing import Any, cast

from . import _messages, _tls
from ._call import Call
from ._errors import Error, NoReply, ProtocolError, Unreachable, refusal
from ._messages import Broken
from ._settings import Settings
from ._sockets import FAILURES, tune_tcp, unreachable
from ._watchdog import PING_AFTER, Watchdog


class AsyncConnection(asyncio.Protocol):
    """`connect` makes it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.loop = asyncio.get_running_loop()
        self.failure: Error | None = None
        self.poses: dict[str, Any] | None = None  # the notifications so far, merged
        self.has_news = asyncio.Event()  # of poses or of the failure
        # Requests whose callers were cancelled, and which the daemon has not answered yet.
        self.abandoned: set[int] = set()
        self._transport: asyncio.Transport
        self._parser = _messages.Parser(settings.address)
        self._pending: dict[int, asyncio.Future[list[Any] | None]] = {}
        self._last_id = 0
        self._watchdog: Watchdog
        self._waiters = self._edits = 0  # calls that are suspended, and the edits among them
        self._pings_until = 0.0
        self._is_watching = False
        self._has_room = asyncio.Event()
        self._has_room.set()
        self._closes_when_idle = False

    # Calls

    async def start_tls(self, context: ssl.SSLContext) -> None:
        self._check()
        handshake = self.loop.create_task(self.loop.start_tls(
            self._transport, self, context, server_hostname=self.settings.endpoint[0]
        ))
        try:
            secure = await self._unless_silent(handshake)
        except OSError:
            if not self.failure or isinstance(self.failure, Broken):
                raise
        self._check()
        self._transport = secure

    async def say_hello(self, settings: Settings) -> None:
        try:
            _messages.check_hello(await self.call(_messages.hello(settings)), settings.address)
        except BaseException as error:
            self.close()
            if isinstance(error, NoReply):
                raise Unreachable(f"no answer to hello: {error}") from None
            raise
        self.settings = settings

    async def call(self, call: Call[Any]) -> Any:
        """Sends the request before it first suspends, so requests leave in the order of calls."""
        self._last_id = request_id = self._last_id % (2**32 - 1) + 1
        message = _messages.pack(call, request_id)
        self._check()
        self._transport.write(message)
        if call.effect == "unconfirmed write":
            if not self._has_room.is_set():
                room = self.loop.create_task(self._has_room.wait())
                await self._unless_silent(room)
            return self._check()
        reply = self._pending[request_id] = self.loop.create_future()
        try:
            answer = await self._unless_silent(reply, call.wait, call.effect == "edit")
        finally:
            if self._pending.pop(request_id, None):
                self.abandoned.add(request_id)
            if self._closes_when_idle:
                self.close_when_idle()
        if answer is None:
            return self._check()
        if answer[2] is not None:
            raise refusal(answer[2])
        return answer[3]

    # Silence

    async def _unless_silent(
        self, future: asyncio.Future[Any], wait: float = 0, is_edit: bool = False
    ) -> Any:
        """Fails the connection if the daemon neither speaks nor takes bytes for too long."""
        timer: asyncio.TimerHandle

        def check(unsent: int) -> None:
            nonlocal timer
            if self._transport.get_write_buffer_size() < unsent:
                self._watchdog.heard()
            if (left := self._watchdog.last_heard + timeout - time.monotonic()) > 0:
                timer = self.loop.call_later(left, check, self._transport.get_write_buffer_size())
            elif not future.done():
                self._fail(NoReply(f"{self.settings.address} was silent for {timeout + wait:g} s"))

        timeout = self.settings.timeout
        timer = self.loop.call_later(timeout + wait, check, self._transport.get_write_buffer_size())
        if self.settings.probes:
            self.watch(wait)
        self._waiters += 1
        self._edits += is_edit
        try:
            return await future
        finally:
            self._waiters -= 1
            self._edits -= is_edit
            timer.cancel()

    def watch(self, seconds: float = math.inf) -> None:
        """Runs the watchdog while calls are suspended, and lets it ping for this long."""
        if self.failure:
            return
        if not self._waiters:
            self._watchdog.heard()
        self._pings_until = max(self._pings_until, time.monotonic() + seconds)
        if not self._is_watching:
            self._is_watching = True
            self.loop.call_later(PING_AFTER, self._check_alive)

    def _check_alive(self) -> None:
        ping = self._ping if time.monotonic() < self._pings_until else None
        if self.failure or not (self._waiters or self._pings_until == math.inf):
            self._is_watching = False
            return
        try:
            step = PING_AFTER if self._edits else self._watchdog.check(ping)
        except NoReply as error:
            return self._fail(error)
        self.loop.call_later(step, self._check_alive)

    def _ping(self) -> None:
        self._transport.write(_messages.PING)

    def _check(self) -> None:
        if self.failure:
            raise type(self.failure)(self.failure.message)

    # Closing

    def close(self) -> None:
        """Drops what is still unsent."""
        self._fail(NoReply("the client was closed"))

    def close_when_idle(self) -> None:
        self._closes_when_idle = True
        if not self._pending:
            self.close()

    @property
    def has_unsent_bytes(self) -> bool:
        return not self.failure and self._transport.get_write_buffer_size() > 0

    def _fail(self, error: Error) -> None:
        if self.failure:
            return
        self.failure = error
        pending, self._pending = self._pending, {}
        with contextlib.suppress(RuntimeError):  # The loop may have been closed already.
            self._transport.abort()
            for reply in pending.values():
                if not reply.done():
                    reply.set_result(None)
            self.has_news.set()
            self._has_room.set()

    # The event loop calls these.

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        peer = transport.get_extra_info("socket")
        try:
            if not isinstance(self.settings.endpoint, str):
                tune_tcp(peer)
            self._watchdog = Watchdog(self.settings, peer)
        except OSError as error:
            self.connection_lost(error)

    def connection_lost(self, exc: Exception | None) -> None:
        address = self.settings.address
        if exc:
            self._fail(Broken(f"the connection to {address} broke: {exc}"))
        else:
            self._fail(Broken(f"{address} closed the connection"))

    def pause_writing(self) -> None:
        self._has_room.clear()

    def resume_writing(self) -> None:
        self._has_room.set()

    def data_received(self, data: bytes) -> None:
        self._watchdog.heard()
        try:
            self._parser.feed(data)
            while message := self._parser.next():
                self._deliver(message)
        except ProtocolError as error:
            self._fail(error)

    def _deliver(self, message: list[Any]) -> None:
        match message:
            case [_messages.NOTIFICATION, "poses", [_, dict()]]:
                self._merge(message[2][1])
            case [_messages.REPLY, request_id, *_] if request_id in self._pending:
                if not (reply := self._pending.pop(request_id)).done():
                    reply.set_result(message)
            case [_messages.REPLY, request_id, *_] if not _messages.answers_ping(message):
                if request_id not in self.abandoned:
                    raise ProtocolError(f"{self.settings.address} answered an unknown request")
                self.abandoned.remove(request_id)

    def _merge(self, poses: dict[str, Any]) -> None:
        if self.poses is None:
            self.poses = {}
        self.poses.update(poses)
        self.has_news.set()


async def connect(settings: Settings) -> AsyncConnection:
    """Connects and says hello. Names are resolved, and files are read, off the loop's thread."""
    loop, endpoint = asyncio.get_running_loop(), settings.endpoint
    connection = AsyncConnection(settings)
    try:
        tls = await asyncio.to_thread(_tls.context, settings.tls_ca) if settings.uses_tls else None
        if isinstance(endpoint, str):
            opening = loop.create_unix_connection(lambda: connection, endpoint)
        else:
            opening = loop.create_connection(lambda: connection, *endpoint)
        await asyncio.wait_for(opening, settings.timeout)
        if tls:
            await connection.start_tls(tls)
    except (*FAILURES, NoReply, asyncio.TimeoutError) as error:
        raise unreachable(settings, error) from None
    await connection.say_hello(settings)
    return connection
