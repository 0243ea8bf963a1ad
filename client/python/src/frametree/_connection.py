"""One socket that speaks msgpack-RPC, one request at a time. A failure closes it for good."""

import contextlib
import os
import socket
import weakref
from collections.abc import Iterator, Mapping
from typing import Any

import msgpack  # type: ignore[import]
import numpy as np

from ._errors import Error, Invalid, Limit, NoReply, ProtocolError, Unreachable, refusal
from ._settings import Settings

PROTOCOL = 1
MESSAGE_BYTES = 64 << 20
_REQUEST, _REPLY, _NOTIFICATION = 0, 1, 2
# One id is enough: only one request is in flight, and abandoning it closes the connection.
_ID = 1
_LONGEST_WAIT = 1e6  # seconds; a socket takes no infinite timeout
# A peer that vanished without a word is noticed after 5 + 5 * 1 s.
_KEEPALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 5}


class Broken(NoReply):
    """The connection was closed rather than timed out, so a new attempt may succeed."""


def request(method: str, *params: object) -> bytes:
    return _pack(method, [_REQUEST, _ID, method, params])


def notification(method: str, *params: object) -> bytes:
    return _pack(method, [_NOTIFICATION, method, params])


def options(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _pack(method: str, message: list[object]) -> bytes:
    try:
        packed: bytes = msgpack.packb(message, default=_plain)
    except (TypeError, ValueError, OverflowError) as error:
        raise Invalid(f"cannot send the parameters of {method}: {error}") from None
    if len(packed) > MESSAGE_BYTES:
        raise Limit(f"this {method} is {len(packed)} bytes and a message holds 64 MiB: split it")
    return packed


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)) and value.dtype.kind in "mM":
        raise TypeError(f"{value!r:.80} would lose its unit; give a plain number")
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"{value!r:.80} has no form in the protocol")


def _open_socket(settings: Settings) -> socket.socket:
    timeout = min(settings.timeout, _LONGEST_WAIT)
    with contextlib.ExitStack() as on_failure:
        if isinstance(settings.endpoint, str):
            peer = on_failure.enter_context(socket.socket(socket.AF_UNIX))
            peer.settimeout(timeout)
            peer.connect(settings.endpoint)
        else:
            peer = on_failure.enter_context(socket.create_connection(settings.endpoint, timeout))
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            peer.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for name, value in _KEEPALIVE.items():
                if hasattr(socket, name):
                    peer.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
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
        self._unpacker = msgpack.Unpacker(max_buffer_size=2 * MESSAGE_BYTES)
        self.say_hello(settings)

    def say_hello(self, settings: Settings) -> None:
        """Says hello with this name and token."""
        hello = request("hello", options(name=settings.name, token=settings.token))
        with self._closing_on_failure():
            try:
                info = self.call(hello)
            except NoReply as error:
                raise Unreachable(f"no answer to hello: {error}") from None
            if not isinstance(info, dict) or info.get("protocol") != PROTOCOL:
                raise ProtocolError(f"{settings.address} does not speak protocol {PROTOCOL}")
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
            if message[0] == _NOTIFICATION:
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
            while (message := self._parse()) is None:
                self._socket.settimeout(min(timeout, _LONGEST_WAIT))
                try:
                    data = self._socket.recv(1 << 16)
                except (BlockingIOError, TimeoutError) as error:
                    if isinstance(error, TimeoutError) and error.errno is not None:
                        raise  # the kernel has given up on the peer
                    return None
                if not data:
                    raise Broken(f"{self.settings.address} closed the connection")
                self._unpacker.feed(data)
            return message

    def _parse(self) -> list[Any] | None:
        try:
            message = self._unpacker.unpack()
        except msgpack.OutOfData:
            return None
        except ValueError:
            message = None
        match message:
            case [1, int(), _, _] | [2, str(), list()]:
                return list(message)
        raise ProtocolError(f"{self.settings.address} sent bytes that are not msgpack-RPC")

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
            if isinstance(error, msgpack.BufferFull):
                raise ProtocolError(f"{self.settings.address} sent too long a message") from None
            raise

    def close(self) -> None:
        """Also wakes a thread that is waiting on the socket."""
        if self._process == os.getpid():  # a shutdown would cut off a parent process too
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        self._release()
