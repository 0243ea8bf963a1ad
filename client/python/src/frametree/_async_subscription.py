"""A stream of changing poses, for asyncio."""

import asyncio
import contextlib
import weakref
from collections.abc import AsyncIterator, Callable, Generator
from typing import Any

from ._async_connection import AsyncConnection, connect
from ._call import Call
from ._errors import NoReply, Unreachable
from ._settings import Settings
from ._updates import RETRY_PAUSE, Answers, Sources, patience


class AsyncSubscription(AsyncIterator[Answers]):
    """Works like `Subscription`, with `async for`. `AsyncClient.subscribe` makes it.

    It connects when it is awaited, entered with `async with`, or first read. Cancelling a read
    loses no update. One task reads it at a time.
    """

    def __init__(self, settings: Settings, subscribe: Call[int]) -> None:
        self._settings = settings
        self._subscribe = subscribe
        self._sources = Sources(whole_tree=subscribe.params[1] is None)
        self._connection: AsyncConnection | None = None
        self._attempt: asyncio.Task[AsyncConnection] | None = None
        self._release: Callable[[], object] = lambda: None
        self._has_started = self._closed = False

    def __await__(self) -> Generator[Any, None, "AsyncSubscription"]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> "AsyncSubscription":
        if not self._has_started and not self._closed:
            await self._connect(patience(None))
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.close()

    async def __anext__(self) -> Answers:
        update = await self.get()
        if update is None:
            raise StopAsyncIteration
        return update

    async def get(self, timeout: float | None = None) -> Answers | None:
        """The next update, or None after `timeout` seconds without one, or once closed."""
        clock = asyncio.get_running_loop().time
        deadline = clock() + patience(timeout)
        while not self._closed:
            if self._connection:
                await _wait(self._connection.has_news, deadline - clock())
            else:
                await self._connect(deadline - clock())
            if (update := self._take()) is not None or clock() >= deadline:
                return update
        return None

    def close(self) -> None:
        """Ends the subscription, and any iteration over it."""
        self._closed = True
        self._release()

    def _take(self) -> Answers | None:
        if self._closed or not (connection := self._connection):
            return None
        if (poses := connection.poses) is not None:
            connection.poses = None
            if not connection.failure:
                connection.has_news.clear()
            return self._sources.update(poses)
        if not (failure := connection.failure):
            return None
        self._connection = None
        if not isinstance(failure, NoReply):
            raise failure
        return self._sources.lose(failure)

    async def _connect(self, timeout: float) -> None:
        """The attempt is a task, so that it goes on if the reader is cancelled or times out."""
        if not (attempt := self._attempt):
            pause = RETRY_PAUSE if self._has_started else 0
            opening = _open(self._settings, self._subscribe, pause)
            attempt = self._attempt = asyncio.create_task(opening)
            self._release()
            self._release = weakref.finalize(self, _abandon, attempt)
        await asyncio.wait([attempt], timeout=max(timeout, 0))
        if self._closed or not attempt.done():
            return
        self._attempt = None
        try:
            self._connection, self._has_started = attempt.result(), True
        except (Unreachable, NoReply):
            if not self._has_started:
                raise


async def _open(settings: Settings, subscribe: Call[int], pause: float) -> AsyncConnection:
    await asyncio.sleep(pause)
    connection = await connect(settings)
    try:
        await connection.call(subscribe)
    except BaseException:
        connection.close()
        raise
    connection.watch()
    return connection


def _abandon(attempt: "asyncio.Task[AsyncConnection]") -> None:
    if not attempt.done():
        with contextlib.suppress(RuntimeError):  # The loop may have been closed already.
            attempt.cancel()
    elif not attempt.cancelled() and not attempt.exception():
        attempt.result().close()


async def _wait(event: asyncio.Event, timeout: float) -> None:
    """Always lets the loop turn, so that what has arrived meanwhile is merged first."""
    waiting = asyncio.create_task(event.wait())
    try:
        await asyncio.wait([waiting], timeout=max(timeout, 0))
    finally:
        waiting.cancel()
