"""Tells a frozen daemon from one that is only slow to answer one connection."""

import socket
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from . import _background, _messages
from ._errors import NoReply
from ._settings import Settings

# Seconds. Their sum is the silence after which a daemon counts as frozen.
PING_AFTER, _PROBE_AFTER, _PROBE_TIMEOUT = 0.4, 0.1, 0.7
_PROBE_POLL = 0.05


class Watchdog:
    """Its connection calls `heard` for every sign of life, and `check` while it waits.

    After some silence, it pings over the connection if a reply can pass there. If that brings
    nothing, it probes over a second connection, since the first may be busy with a long request.
    """

    def __init__(self, settings: Settings, peer: socket.socket) -> None:
        self._settings = settings
        self._family = peer.family
        is_path = isinstance(settings.endpoint, str)
        self._address = settings.endpoint if is_path else peer.getpeername()
        self.heard()

    def heard(self) -> None:
        self.last_heard = time.monotonic()
        self._asked_at: float | None = None
        self._probe_at = 0.0
        self._probe: Future[bool] | None = None

    def check(self, ping: Callable[[], object] | None = None) -> float:
        """Never blocks. Returns the seconds until the next check, or raises `NoReply`."""
        now, settings = time.monotonic(), self._settings
        if self._asked_at is None:
            if (left := self.last_heard + PING_AFTER - now) > 0:
                return left
            self._asked_at, self._probe_at = now, now + _PROBE_AFTER
            if ping:
                ping()
        elif ping and now - self._asked_at > settings.timeout:
            raise NoReply(f"{settings.address} was silent for {settings.timeout:g} s")
        return self._check_probe(now) if settings.probes else PING_AFTER

    def _check_probe(self, now: float) -> float:
        if now < self._probe_at:
            return self._probe_at - now
        if not self._probe:
            self._probe = _background.start(lambda: _is_frozen(self._family, self._address))
        elif self._probe.done():
            if self._probe.result():
                raise NoReply(
                    f"{self._settings.address} is frozen or cut off: it has been silent for "
                    f"{now - self.last_heard:.1f} s, and does not answer a new connection"
                )
            self._probe, self._probe_at = None, now + PING_AFTER
        return _PROBE_POLL


def _is_frozen(family: int, address: Any) -> bool:
    """A refusal is a sign of life too, so the probe needs neither the token nor TLS."""
    try:
        with socket.socket(family) as peer:
            peer.settimeout(_PROBE_TIMEOUT)
            peer.connect(address)
            peer.sendall(_messages.PING)
            peer.recv(1 << 16)
    except OSError as error:
        return isinstance(error, TimeoutError)
    return False
