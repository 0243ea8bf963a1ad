"""One socket that speaks msgpack-RPC, one request at a time. A failure closes it for good."""

import contextlib
import os
import socket
import weakref
from collections.abc import Iterator
from typing import Any

from . import _messages
from ._errors import Error, NoReply, ProtocolError, Unreachable, refusal
from ._messages import Broken
from ._settings import Settings

# One id is enough: only one request is in flight, and abandoning it closes the connection.
_ID = 1
_LONGEST_WAIT = 1e6  # seconds; a socket takes no infinite timeout
# A peer that vanished without a word is noticed after 5 + 5 * 1 s.
_KEEPALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 5}


def tune_tcp(peer: socket.socket) -> None:
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            peer.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _open_socket(settings: Settings) -> socket.socket:
    timeout = min(settings.timeout, _LONGEST_WAIT)
    with contextlib.ExitStack() as on_failure:
        if isinstance(settings.endpoint, str):
            peer = on_failure.enter_context(socket.socket(socket.AF_UNIX))
            peer.settimeout(timeout)
            peer.connect(settings.endpoint)
        else:
            peer = on_failure.enter_context(socket.create_connection(settings.endpoint, timeout))
            tune_tcp(peer)
        on_failure.pop_all()
    return peer


class Connection:
    """Connects and says hello. It belongs to one thread, but any thread may close it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        try:
            self._socket = _open_socket(settings)
        except (OSError, UnicodeError) as error:
            raise Unreachable(f"cannot reach frametreed at {settings.address}: {error}") from None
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
            self._socket.settimeout(min(self.settings.timeout, _LONGEST_WAIT))
            unsent = memoryview(message)
            while unsent:  # unlike sendall, this times out on silence and not on a slow link
                unsent = unsent[self._socket.send(unsent):]

    def receive(self, timeout: float) -> list[Any] | None:
        """The next reply or notification, or None after `timeout` seconds of silence."""
        with self._closing_on_failure():
            while (message := self._parser.next()) is None:
                self._socket.settimeout(min(timeout, _LONGEST_WAIT))
                try:
                    data = self._socket.recv(1 << 16)
                except (BlockingIOError, TimeoutError) as error:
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
                self._socket.shutdown(socket.SHUT_RDWR)
        self._release()
