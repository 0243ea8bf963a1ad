"""A stream of changing poses."""

import concurrent.futures
import contextlib
import functools
import math
import threading
import time
from collections.abc import Iterator
from typing import Any

from . import _background
from ._call import Call
from ._connection import Connection
from ._errors import NoReply, Unreachable
from ._messages import pack
from ._settings import Settings
from ._updates import RETRY_PAUSE, Answers, Sources, patience

_MERGE_TIME = 0.1  # seconds that one update may spend on merging a backlog


class Subscription(Iterator[Answers]):
    """An iterator of updates, made by `Client.subscribe`.

    An update maps sources to a `Pose`, or to the `Error` that stands in its place: first all
    sources, then those that changed. Changes that the reader was too slow for are merged, so the
    newest wins. If the connection is lost, each source becomes `Unreachable` until it is back.

    It has a connection of its own, so leaving it unread holds up nothing and takes no memory. One
    thread reads it at a time, and any thread may close it.
    """

    def __init__(self, settings: Settings, subscribe: Call[int]) -> None:
        self._open = functools.partial(_open, settings, subscribe, pack(subscribe))
        self._closed = threading.Event()
        self._sources = Sources(whole_tree=subscribe.params[1] is None)
        self._retry_at = 0.0
        self._attempt: concurrent.futures.Future[Connection] | None = None
        try:
            self._connection: Connection | None = self._open()
        except NoReply as error:
            raise NoReply(error.message) from None

    def __next__(self) -> Answers:
        update = self.get()
        if update is None:
            raise StopIteration
        return update

    def get(self, timeout: float | None = None) -> Answers | None:
        """The next update, or None after `timeout` seconds without one, or once closed."""
        deadline = time.monotonic() + patience(timeout)
        while not self._closed.is_set():
            update = self._step(max(0.0, deadline - time.monotonic()))
            if update is not None and not self._closed.is_set():
                return update
            if time.monotonic() >= deadline:
                break
        return None

    def close(self) -> None:
        """Ends the subscription, and any iteration over it."""
        self._closed.set()
        if connection := self._connection:
            connection.close()
        if attempt := self._attempt:
            attempt.add_done_callback(_close_result)

    def __enter__(self) -> "Subscription":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _step(self, timeout: float) -> Answers | None:
        if self._connection is None:
            self._renew(timeout)
            return None
        try:
            return self._receive(self._connection, timeout)
        except NoReply as error:
            self._connection = None
            return self._sources.lose(error)

    def _renew(self, timeout: float) -> None:
        """Tries to connect again. A refusal, such as a wrong token, is raised to the caller.

        The attempt runs on a thread, so that a slow resolver or daemon does not hold up `get`.
        """
        if not (attempt := self._attempt):
            pause = self._retry_at - time.monotonic()
            if self._closed.wait(min(max(0.0, pause), timeout)) or pause > timeout:
                return
            attempt = self._attempt = _background.start(self._open)
        elif concurrent.futures.wait([attempt], min(timeout, RETRY_PAUSE)).done:
            self._attempt, self._retry_at = None, time.monotonic() + RETRY_PAUSE
            with contextlib.suppress(Unreachable, NoReply):
                self._connection = attempt.result()
        if self._closed.is_set():
            self.close()

    def _receive(self, connection: Connection, timeout: float) -> Answers | None:
        if (update := self._merge(connection, 0)) is not None:
            return update
        return self._merge(connection, min(timeout, connection.check_alive()))

    def _merge(self, connection: Connection, timeout: float) -> Answers | None:
        merged: dict[str, Any] | None = None
        stop = math.inf
        while time.monotonic() < stop and (message := connection.receive(timeout)):
            timeout = 0
            if message[1] != "poses":
                continue
            if merged is None:
                merged, stop = {}, time.monotonic() + _MERGE_TIME
            _, poses = message[2]
            merged.update(poses)
        return None if merged is None else self._sources.update(merged)


def _open(settings: Settings, subscribe: Call[int], message: bytes) -> Connection:
    connection = Connection(settings)
    connection.call(subscribe, message)
    return connection


def _close_result(attempt: concurrent.futures.Future[Connection]) -> None:
    if not attempt.exception():
        attempt.result().close()
