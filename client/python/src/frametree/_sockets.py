"""Opens a socket to an address of any kind."""

import concurrent.futures
import contextlib
import socket
import ssl
from typing import Any

from . import _background, _tls
from ._errors import Invalid, NoReply, Unreachable
from ._settings import Settings

LONGEST_WAIT = 1e6  # seconds; a socket takes no infinite timeout
# A peer that vanished without a word is noticed after 5 + 5 * 1 s.
_KEEPALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 5}
# What an attempt to connect can raise. The CA file may have become `Invalid` since it was checked.
FAILURES = (OSError, UnicodeError, Invalid)


def unreachable(settings: Settings, error: Exception) -> Unreachable:
    if isinstance(error, ssl.SSLCertVerificationError):
        hint = "" if settings.tls_ca else "; set tls_ca or FRAMETREE_TLS_CA to its CA's file"
        return Unreachable(
            f"the certificate of {settings.address} is not accepted: {error.verify_message}{hint}"
        )
    reason = str(error) or "timed out"
    if settings.uses_tls and isinstance(error, (ssl.SSLError, ConnectionResetError, NoReply)):
        reason = f"the TLS handshake failed: {reason}"
    return Unreachable(f"cannot reach frametreed at {settings.address}: {reason}")


def open_socket(settings: Settings) -> socket.socket:
    """For a tls: address, the handshake is left to the caller."""
    timeout = min(settings.timeout, LONGEST_WAIT)
    try:
        if isinstance(settings.endpoint, str):
            return _connect(socket.AF_UNIX, settings.endpoint, timeout)
        host, port = settings.endpoint
        context = _tls.context(settings.tls_ca) if settings.uses_tls else None
        peer = _connect_to_any(_resolve(host, port, timeout), timeout)
        if context:
            return context.wrap_socket(peer, server_hostname=host, do_handshake_on_connect=False)
        return peer
    except FAILURES as error:
        raise unreachable(settings, error) from None


def tune_tcp(peer: socket.socket) -> None:
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            peer.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _resolve(host: str, port: int, timeout: float) -> list[Any]:
    """The resolver has no timeout, so a name goes to a thread."""
    with contextlib.suppress(socket.gaierror):
        return socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_NUMERICHOST)
    found = _background.start(lambda: socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
    try:
        return found.result(timeout)
    except concurrent.futures.TimeoutError:
        raise TimeoutError(f"the name {host!r} was not resolved in {timeout:g} s") from None


def _connect_to_any(resolved: list[Any], timeout: float) -> socket.socket:
    for family, *_, address in resolved[:-1]:
        with contextlib.suppress(OSError):
            return _connect(family, address, timeout)
    family, *_, address = resolved[-1]
    return _connect(family, address, timeout)


def _connect(family: int, address: Any, timeout: float) -> socket.socket:
    with contextlib.ExitStack() as on_failure:
        peer = on_failure.enter_context(socket.socket(family))
        peer.settimeout(timeout)
        peer.connect(address)
        if not isinstance(address, str):
            tune_tcp(peer)
        on_failure.pop_all()
    return peer
