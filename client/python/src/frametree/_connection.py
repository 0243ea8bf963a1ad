"""One socket that speaks msgpack-RPC, one request at a time. A failure closes it for good."""

import contextlib
import os
import socket
import ssl
import weakref
from collections.abc import Iterator
from typing import Any

from . import _messages
from ._errors import Error, NoReply, ProtocolError, Unreachable, refusal
from ._messages import Broken
from ._settings import Settings
from ._sockets import LONGEST_WAIT, open_socket

# One id is enough: only one request is in flight, and abandoning it closes the connection.
_ID = 1
_NOT_READY = (BlockingIOError, TimeoutError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


class Connection:
    """Connects and says hello. It belongs to one thread, but any thread may close it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._socket = open_socket(settings)
        self._release = weakref.finalize(self, self._socket.close)
        self._process = os.getpid()
        self._parser = _messages.Parser(settings.address)
        self.say_hello(settings)

    def say_hello(self, settings: Settings) -> None:
        """Says hello with this name and token."""
        hello = _messages.pack(_messages.hello(settings))
        with self._closing_on_failure():
            try:
                info = self.call(hello)
            except NoReply as error:
                raise Unreachable(f"no answer to hello: {error}") from None
            _messages.check_hello(info, settings.address)
        self.settings = settings

    def is_usable(self) -> bool:
        """False if the daemon has hung up, or if the socket is that of a parent process."""
        if self._process != os.getpid():
            return False
        try:
            return self.receive(0) is None
        except Error:
            return False

    def call(self, message: bytes, wait: float = 0) -> Any:
        """Sends a request and returns its result. The daemon may take `wait` seconds longer."""
        with self._closing_on_failure():
            self.send(message)
            error, result = self._reply(self.settings.timeout + wait)
        if error is not None:
            raise refusal(error)
        return result

    def _reply(self, timeout: float) -> tuple[object, object]:
        while (message := self.receive(timeout)) is not None:
            if message[0] == _messages.NOTIFICATION:
                continue
            if message[1] != _ID:
                raise ProtocolError(f"{self.settings.address} answered a request never made")
            return message[2], message[3]
        raise NoReply(f"{self.settings.address} was silent for {timeout:g} s")

    def send(self, message: bytes) -> None:
        with self._closing_on_failure():
            self._socket.settimeout(min(self.settings.timeout, LONGEST_WAIT))
            unsent = memoryview(message)
            while unsent:  # unlike sendall, this times out on silence and not on a slow link
                unsent = unsent[self._socket.send(unsent):]

    def receive(self, timeout: float) -> list[Any] | None:
        """The next reply or notification, or None after `timeout` seconds of silence."""
        with self._closing_on_failure():
            while (message := self._parser.next()) is None:
                self._socket.settimeout(min(timeout, LONGEST_WAIT))
                try:
                    data = self._socket.recv(1 << 16)
                except _NOT_READY as error:
                    if isinstance(error, TimeoutError) and error.errno is not None:
                        raise  # the kernel has given up on the peer
                    return None
                if not data:
                    raise Broken(f"{self.settings.address} closed the connection")
                self._parser.feed(data)
            return message

    @contextlib.contextmanager
    def _closing_on_failure(self) -> Iterator[None]:
        """Closes after any failure, even Ctrl-C, since the position in the stream is unknown."""
        try:
            yield
        except BaseException as error:
            self.close()
            if isinstance(error, TimeoutError):
                raise NoReply(f"{self.settings.address} stopped responding") from None
            if isinstance(error, OSError):
                raise Broken(f"the connection to {self.settings.address} broke: {error}") from None
            raise

    def close(self) -> None:
        """Also wakes a thread that is waiting on the socket."""
        if self._process == os.getpid():  # a shutdown would cut off a parent process too
            with contextlib.suppress(OSError):
                # SSLSocket's own shutdown would let another thread go on in plain text.
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)
        self._release()
