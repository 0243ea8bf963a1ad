"""One socket that speaks msgpack-RPC, one request at a time. A failure closes it for good."""

import contextlib
import os
import socket
import ssl
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from . import _messages
from ._call import Call
from ._errors import Error, NoReply, ProtocolError, Unreachable, refusal
from ._messages import Broken
from ._settings import Settings
from ._sockets import LONGEST_WAIT, open_socket, unreachable
from ._watchdog import PING_AFTER, Watchdog

# One id is enough: only one request is in flight, and abandoning it closes the connection.
_ID = 1
_NOT_READY = (BlockingIOError, TimeoutError, ssl.SSLWantReadError, ssl.SSLWantWriteError)
_T = TypeVar("_T")


class Connection:
    """Connects and says hello. It belongs to one thread, but any thread may close it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._socket = open_socket(settings)
        self._release = weakref.finalize(self, self._socket.close)
        self._process = os.getpid()
        self._parser = _messages.Parser(settings.address)
        with self._closing_on_failure():
            try:
                self._watchdog = Watchdog(settings, self._socket)
                self._shake_hands()
            except (OSError, NoReply) as error:
                raise unreachable(settings, error) from None
        self.say_hello(settings)

    def _shake_hands(self) -> None:
        def step() -> bool:
            cast(ssl.SSLSocket, self._socket).do_handshake()
            return True

        if self.settings.uses_tls:
            self._until_done(step, None)

    def say_hello(self, settings: Settings) -> None:
        """Says hello with this name and token."""
        hello = _messages.hello(settings)
        message = _messages.pack(hello)
        with self._closing_on_failure():
            try:
                info = self.call(hello, message)
            except NoReply as error:
                raise Unreachable(f"no answer to hello: {error}") from None
            _messages.check_hello(info, settings.address)
        self.settings = settings

    def is_usable(self) -> bool:
        """False if the daemon has hung up, or if the socket is that of a parent process."""
        if self._process != os.getpid():
            return False
        try:
            while message := self.receive(0):
                if not _messages.answers_ping(message):
                    return False
        except Error:
            return False
        return True

    def call(self, call: Call[Any], message: bytes) -> Any:
        """Sends the packed call. Returns its result, unless it is an unconfirmed write."""
        with self._closing_on_failure():
            unsent = memoryview(message)
            while unsent:  # unlike sendall, this times out on silence and not on a slow link
                unsent = unsent[self._until_done(lambda: self._socket.send(unsent), call):]
            if call.effect == "unconfirmed write":
                return None
            error, result = self._reply(call)
        if error is not None:
            raise refusal(error)
        return result

    def _reply(self, call: Call[Any]) -> tuple[object, object]:
        waits_until = time.monotonic() + call.wait
        while True:
            while (message := self._parser.next()) is None:
                self._until_done(self._read_some, call, waits_until)
            if message[0] == _messages.NOTIFICATION or _messages.answers_ping(message):
                continue
            if message[1] != _ID:
                raise ProtocolError(f"{self.settings.address} answered an unknown request")
            return message[2], message[3]

    def _until_done(
        self, operation: Callable[[], _T], call: Call[Any] | None, waits_until: float = 0
    ) -> _T:
        """Repeats an operation on the socket until it succeeds, or the daemon is given up on."""
        self._watchdog.heard()
        deadline = max(self._watchdog.last_heard, waits_until) + self.settings.timeout
        probes = self.settings.probes and not (call and call.effect == "edit")
        step = PING_AFTER if probes else self.settings.timeout
        while (result := self._attempt(operation, step)) is None:
            now = time.monotonic()
            if (step := deadline - now) <= 0:
                silence = now - self._watchdog.last_heard
                raise NoReply(f"{self.settings.address} was silent for {silence:.1f} s")
            if probes:
                step = min(step, self._watchdog.check(self._ping if now < waits_until else None))
        return result

    def _attempt(self, operation: Callable[[], _T], timeout: float) -> _T | None:
        self._socket.settimeout(min(timeout, LONGEST_WAIT))
        try:
            return operation()
        except _NOT_READY as error:
            if isinstance(error, TimeoutError) and error.errno is not None:
                raise  # the kernel has given up on the peer
            return None

    def _read_some(self) -> int:
        if not (data := self._socket.recv(1 << 16)):
            raise Broken(f"{self.settings.address} closed the connection")
        self._watchdog.heard()
        self._parser.feed(data)
        return len(data)

    def _ping(self) -> None:
        self._socket.settimeout(PING_AFTER)
        self._socket.sendall(_messages.PING)

    def receive(self, timeout: float) -> list[Any] | None:
        """The next reply or notification, or None after `timeout` seconds of silence."""
        with self._closing_on_failure():
            while (message := self._parser.next()) is None:
                if self._attempt(self._read_some, timeout) is None:
                    return None
            return message

    def check_alive(self) -> float:
        """For a subscription that has received nothing. It works like `Watchdog.check`."""
        with self._closing_on_failure():
            return self._watchdog.check(self._ping)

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
