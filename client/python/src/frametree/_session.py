"""Keeps a connection for each thread, reconnects, and decides which requests to retry."""

import contextlib
import threading
import weakref
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from ._connection import Broken, Connection, notification, request
from ._errors import NoReply, Unreachable
from ._settings import Settings


class _Closable(Protocol):
    def close(self) -> None:
        ...


_Resource = TypeVar("_Resource", bound=_Closable)
_Result = TypeVar("_Result")


class Session:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._local = threading.local()
        self._resources: weakref.WeakSet[_Closable] = weakref.WeakSet()
        self._lock = threading.Lock()
        self._closed = False

    def own(self, resource: _Resource) -> _Resource:
        """Closes the resource when the session is closed."""
        with self._lock:
            self._resources.add(resource)
        if self._closed:
            resource.close()
            self.check_open()
        return resource

    def check_open(self) -> None:
        if self._closed:
            raise Unreachable("the client is closed")

    def connection(self) -> Connection:
        """Returns this thread's connection. One that broke while idle is replaced first."""
        self.check_open()
        current: Connection | None = getattr(self._local, "connection", None)
        if current is None or not current.is_usable():
            current = self._local.connection = self.own(Connection(self.settings))
        elif current.settings is not self.settings:
            current.say_hello(self.settings)
        return current

    def retrying(self, read: Callable[[Connection], _Result]) -> _Result:
        """A read that is cut off is asked once more."""
        with contextlib.suppress(Broken):
            return read(self.connection())
        try:
            return read(self.connection())
        except Broken as error:
            raise NoReply(error.message) from None

    def read(self, method: str, *params: object, wait: float | None = None) -> Any:
        message = request(method, *params)

        def ask(connection: Connection) -> Any:
            return connection.call(message, _seconds(wait))

        return self.retrying(ask)

    def write(self, method: str, *params: object, confirm: bool = True) -> Any:
        """A write is never repeated: another client may have written over it since."""
        message = request(method, *params) if confirm else notification(method, *params)
        connection = self.connection()
        try:
            return connection.call(message) if confirm else connection.send(message)
        except NoReply as error:
            raise NoReply(f"{error}; the {method} may or may not have been applied") from None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            resources = list(self._resources)
        for resource in resources:
            resource.close()


def _seconds(wait: Any) -> float:
    """An invalid wait counts as 0, because the daemon refuses it at once."""
    try:
        return max(0.0, float(wait))
    except (TypeError, ValueError):
        return 0.0
