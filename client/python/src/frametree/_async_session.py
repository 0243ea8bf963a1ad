"""Keeps one connection for all tasks, reconnects, and decides which requests to retry."""

import asyncio
import contextlib
import weakref
from typing import Any

from ._async_connection import AsyncConnection, connect
from ._call import Call, unchanged
from ._errors import Error, NoReply, Unreachable
from ._messages import Broken, write_in_doubt
from ._settings import Settings

# The daemon holds a cancelled wait until its timeout, and allows 1,024 waits on a connection. After
# this many, new calls go to a new connection.
_MAX_ABANDONED = 256


class AsyncSession:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._closed = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._lock = asyncio.Lock()  # It is fair, so calls keep their order while it connects.
        self._current: AsyncConnection | None = None
        self._connections: weakref.WeakSet[AsyncConnection] = weakref.WeakSet()
        self._last_failure: Error | None = None
        self._release = weakref.finalize(self, _close_all, self._connections)

    def check_open(self) -> None:
        if self._closed:
            raise Unreachable("the client is closed")

    async def connection(self) -> AsyncConnection:
        if self._loop is not asyncio.get_running_loop():
            _close_all(self._connections)
            self._loop, self._lock = asyncio.get_running_loop(), asyncio.Lock()
        earlier_failure = self._last_failure
        async with self._lock:
            self.check_open()
            if (failure := self._last_failure) and failure is not earlier_failure:
                # Calls that waited for one attempt share its failure, and do not each try again.
                raise type(failure)(failure.message, failure.details)
            try:
                return await self._renew()
            except Error as error:
                self._last_failure = error
                raise

    async def _renew(self) -> AsyncConnection:
        current = self._current
        if current and not current.failure and len(current.abandoned) > _MAX_ABANDONED:
            await _flush(current)
            current.close_when_idle()
            current = self._current = None
        if not current or current.failure:
            current = self._current = await connect(self.settings)
            self._connections.add(current)
        elif current.settings is not self.settings:
            await current.say_hello(self.settings)
        if self._closed:
            current.close()
        self.check_open()
        return current

    async def run(self, call: Call[Any]) -> Any:
        if call.effect != "read":
            connection = await self.connection()
            try:
                return await _converse(connection, call)
            except NoReply as error:
                raise write_in_doubt(call, error) from None
        with contextlib.suppress(Broken):
            return await _converse(await self.connection(), call)
        try:
            return await _converse(await self.connection(), call)
        except Broken as error:
            raise NoReply(error.message) from None

    async def close(self) -> None:
        self._closed = True
        current = self._current
        try:
            if current and current.loop is asyncio.get_running_loop() and current.has_unsent_bytes:
                await _flush(current)
        finally:
            self._release()
        await asyncio.sleep(0)  # The transports close their sockets in the loop's next turn.


async def _converse(connection: AsyncConnection, call: Call[Any]) -> Any:
    result: Any = call
    while isinstance(result, Call):
        result = result.finish(await connection.call(result))
    return result


async def _flush(connection: AsyncConnection) -> None:
    """Returns once the daemon has applied every earlier write of the connection."""
    with contextlib.suppress(NoReply):
        await connection.call(Call("info", ({},), unchanged))


def _close_all(connections: "weakref.WeakSet[AsyncConnection]") -> None:
    for connection in list(connections):
        connection.close()
