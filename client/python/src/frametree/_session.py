"""Keeps a connection for each thread, reconnects, and decides which requests to retry."""

import contextlib
import threading
import weakref
from typing import Any, Protocol, TypeVar

from ._call import Call
from ._connection import Connection
from ._errors import NoReply, Unreachable
from ._messages import Broken, pack, write_in_doubt
from ._settings import Settings


class _Closable(Protocol):
    def close(self) -> None:
        ...


_Resource = TypeVar("_Resource", bound=_Closable)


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

    def run(self, call: Call[Any]) -> Any:
        message = pack(call)
        return self._read(call, message) if call.effect == "read" else self._write(call, message)

    def _read(self, call: Call[Any], message: bytes) -> Any:
        """A read that is cut off is asked once more."""
        with contextlib.suppress(Broken):
            return _converse(self.connection(), call, message)
        try:
            return _converse(self.connection(), call, message)
        except Broken as error:
            raise NoReply(error.message) from None

    def _write(self, call: Call[Any], message: bytes) -> Any:
        """A write is never repeated: another client may have written over it since."""
        connection = self.connection()
        try:
            return _converse(connection, call, message)
        except NoReply as error:
            raise write_in_doubt(call, error) from None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            resources = list(self._resources)
        for resource in resources:
            resource.close()


def _converse(connection: Connection, call: Call[Any], message: bytes) -> Any:
    """Uses one connection for all pages, because a cursor is not valid after a restart."""
    while isinstance(result := call.finish(connection.call(call, message)), Call):
        call, message = result, pack(result)
    return result
