"""Packs and unpacks msgpack-RPC messages."""

from collections.abc import Mapping
from typing import Any

import msgpack  # type: ignore[import]
import numpy as np

from ._call import Call, options, unchanged
from ._errors import Invalid, Limit, NoReply, ProtocolError
from ._settings import Settings

PROTOCOL = 1
MESSAGE_BYTES = 64 << 20
REQUEST, REPLY, NOTIFICATION = 0, 1, 2
_PING_ID = 0  # No call has it.
PING: bytes = msgpack.packb([REQUEST, _PING_ID, "info", []])


class Broken(NoReply):
    """The connection was closed rather than timed out, so a new attempt may succeed."""


def pack(call: Call[Any], request_id: int = 1) -> bytes:
    """Packs a request, or a notification for an unconfirmed write."""
    head = [NOTIFICATION] if call.effect == "unconfirmed write" else [REQUEST, request_id]
    try:
        packed: bytes = msgpack.packb([*head, call.method, call.params], default=_plain)
    except (TypeError, ValueError, OverflowError) as error:
        raise Invalid(f"cannot send the parameters of {call.method}: {error}") from None
    if len(packed) > MESSAGE_BYTES:
        raise Limit(
            f"this {call.method} is {len(packed)} bytes, but the limit is 64 MiB; split it"
        )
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
    raise TypeError(f"{value!r:.80} has a type that the protocol cannot carry")


def plain_option(value: object) -> object:
    """For the native part, which takes only Python's own scalars."""
    try:
        return _plain(value)
    except TypeError as error:
        raise Invalid(f"cannot use the options: {error}") from None


def unpack(packed: bytes) -> Any:
    return msgpack.unpackb(packed)


def hello(settings: Settings) -> Call[Any]:
    return Call("hello", (options(name=settings.name, token=settings.token),), unchanged)


def check_hello(info: object, address: str) -> None:
    if not isinstance(info, dict) or info.get("protocol") != PROTOCOL:
        raise ProtocolError(f"{address} does not speak protocol {PROTOCOL}")


def answers_ping(message: list[Any]) -> bool:
    return message[:2] == [REPLY, _PING_ID]


def write_in_doubt(call: Call[Any], error: NoReply) -> NoReply:
    return NoReply(f"{error}; the {call.method} may or may not have been applied")


class Parser:
    """Finds the replies and notifications in a stream of bytes."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._unpacker = msgpack.Unpacker(max_buffer_size=2 * MESSAGE_BYTES)

    def feed(self, data: bytes) -> None:
        try:
            self._unpacker.feed(data)
        except msgpack.BufferFull:
            raise ProtocolError(f"{self._address} sent a message that is too long") from None

    def next(self) -> list[Any] | None:
        try:
            message = self._unpacker.unpack()
        except msgpack.OutOfData:
            return None
        except ValueError:
            message = None
        match message:
            case [1, int(), _, _] | [2, str(), list()]:
                return list(message)
        raise ProtocolError(f"{self._address} sent bytes that are not msgpack-RPC")
