"""A live copy of the daemon's tree in this process."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from . import _messages
from ._call import Call, names, options, unchanged
from ._errors import Invalid
from ._local import _Local
from ._remote import _DaemonReads
from ._session import Session
from ._settings import FilePath, resolve

_DAEMON_METHODS = ("info", "metrics", "log", "samples")


class MirrorState(NamedTuple):
    connected: bool  # and caught up with the daemon
    age: float  # seconds since the daemon last confirmed the copy, which it does every second
    updates: int  # applied so far
    shared_memory: bool  # It reads the samples from the daemon's shared memory.


class Mirror(_Local, _DaemonReads):
    """Has the reads of `Client`, and answers them from a copy that a thread keeps current.

    It has the arguments of `Client`, and these. With `frames`, it copies only those and their
    ancestors. With `answer_offline`, it answers from the last state while it is disconnected, and
    does not raise `Unreachable`. Without `shared_memory`, it takes the samples over the socket even
    with a `unix:` address.

    Threads may share a mirror. A forked process must open its own.
    """

    def __init__(
        self, address: str | None = None, *, frames: Iterable[str] | None = None,
        token: str | None = None, name: str | None = None, timeout: float | None = None,
        lazy: bool = False, answer_offline: bool = False, shared_memory: bool = True,
        tls_ca: FilePath | None = None,
    ) -> None:
        super().__init__()
        settings = resolve(address, token, name, timeout, tls_ca)
        self._session = Session(settings)  # It connects only for what the copy cannot answer.
        request = Call("mirror", (options(frames=names(frames, "frames")),), unchanged)
        self._handle = self._native.open_mirror(
            settings.for_native(), _messages.pack(request), lazy, answer_offline, shared_memory
        )

    @property
    def address(self) -> str:
        return self._session.settings.address

    @property
    def state(self) -> MirrorState:
        return MirrorState(*self._native.state(self._handle))

    def sync(self, timeout: float = 10.0) -> None:
        """Waits until the copy holds every write that the daemon had answered before this call."""
        if not 0 <= timeout <= 3600:
            raise Invalid(f"timeout must be from 0 to 3600 seconds, not {timeout!r}")
        self._native.sync(self._handle, timeout)

    def close(self) -> None:
        """Disconnects, frees the copy, and ends reads that wait. It cannot be used again."""
        self._session.close()
        super().close()

    def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        call = describe()
        if call.method in _DAEMON_METHODS or "as_of" in call.params[-1]:
            return self._session.run(call)
        return call.finish(self._reply(call))

    def __repr__(self) -> str:
        return f"Mirror({self.address!r})"
