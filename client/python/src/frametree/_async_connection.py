"""One socket on an event loop, with many requests in flight. A failure closes it for good."""

import asyncio
import contextlib
from typing import Any, cast

from . import _messages, _tls
from ._call import Call
from ._errors import Error, NoReply, ProtocolError, Unreachable, refusal
from ._messages import Broken
from ._settings import Settings
from ._sockets import FAILURES, tune_tcp, unreachable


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
        self._last_heard = self.loop.time()
        self._has_room = asyncio.Event()
        self._has_room.set()
        self._closes_when_idle = False

    # Calls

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
        self._last_id = request_id = (self._last_id + 1) % 2**32
        message = _messages.pack(call, request_id)
        self._check()
        self._transport.write(message)
        if call.effect == "unconfirmed write":
            if not self._has_room.is_set():
                room = self.loop.create_task(self._has_room.wait())
                await self._unless_silent(room, 0)
            return self._check()
        reply = self._pending[request_id] = self.loop.create_future()
        try:
            answer = await self._unless_silent(reply, call.wait)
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

    async def _unless_silent(self, future: asyncio.Future[Any], wait: float) -> Any:
        """Fails the connection if the daemon neither speaks nor takes bytes for too long."""
        timer: asyncio.TimerHandle

        def check(unsent: int) -> None:
            nonlocal timer
            if self._transport.get_write_buffer_size() < unsent:
                self._last_heard = self.loop.time()
            if (left := self._last_heard + timeout - self.loop.time()) > 0:
                timer = self.loop.call_later(left, check, self._transport.get_write_buffer_size())
            elif not future.done():
                self._fail(NoReply(f"{self.settings.address} was silent for {timeout + wait:g} s"))

        timeout = self.settings.timeout
        timer = self.loop.call_later(timeout + wait, check, self._transport.get_write_buffer_size())
        try:
            return await future
        finally:
            timer.cancel()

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
        if not isinstance(self.settings.endpoint, str):
            tune_tcp(transport.get_extra_info("socket"))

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
        self._last_heard = self.loop.time()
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
            case [_messages.REPLY, request_id, *_]:
                if request_id not in self.abandoned:
                    raise ProtocolError(f"{self.settings.address} answered a request never made")
                self.abandoned.remove(request_id)

    def _merge(self, poses: dict[str, Any]) -> None:
        if self.poses is None:
            self.poses = {}
        self.poses.update(poses)
        self.has_news.set()


async def connect(settings: Settings) -> AsyncConnection:
    """Connects and says hello."""
    connection = AsyncConnection(settings)
    try:
        await asyncio.wait_for(_open(connection, settings), settings.timeout)
    except (*FAILURES, asyncio.TimeoutError) as error:
        raise unreachable(settings, error) from None
    await connection.say_hello(settings)
    return connection


async def _open(connection: AsyncConnection, settings: Settings) -> None:
    """Names are resolved, and certificates are read, on other threads than the loop's."""
    loop = connection.loop
    if isinstance(settings.endpoint, str):
        await loop.create_unix_connection(lambda: connection, settings.endpoint)
        return
    context = await asyncio.to_thread(_tls.context, settings.tls_ca) if settings.uses_tls else None
    await loop.create_connection(lambda: connection, *settings.endpoint, ssl=context)
