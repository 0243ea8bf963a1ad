"""An exception class for each of the protocol's error codes and each failure of transport."""

from typing import Any


class Error(Exception):
    """The base of all that this package raises. `code` is a word such as "too_old"."""

    code = "error"

    def __init__(self, message: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.details = details or {}


class Unreachable(Error):
    """There is no connection. Nothing was sent."""

    code = "unreachable"


class NoReply(Error):
    """The connection broke or timed out. A write may or may not have been made."""

    code = "no_reply"


class ProtocolError(Error):
    """The peer does not speak frametree's protocol."""

    code = "protocol"


class NativeMissing(Error, ImportError):
    """`Mirror`, `Tree` and `load` need the native part, which is not installed or cannot load."""

    code = "native_missing"


class Refused(Error):
    """The daemon refused the request. This class itself is raised for an unknown code."""


class Invalid(Refused):
    """A parameter has the wrong type or value."""

    code = "invalid"


class UnknownMethod(Refused):
    """The daemon has no such method."""

    code = "unknown_method"


class UnknownFrame(Refused):
    """No frame has the name `details["frame"]`."""

    code = "unknown_frame"


class UnknownJoint(Refused):
    """No joint has the name `details["joint"]`."""

    code = "unknown_joint"


class Disconnected(Refused):
    """The frames are in different trees. (A lost connection is `Unreachable` or `NoReply`.)"""

    code = "disconnected"


class Cycle(Refused):
    """A write would close a loop, or past samples form one at the instant asked for."""

    code = "cycle"


class Conflict(Refused):
    """The write does not fit the kind of `details["frame"]`, or what depends on it."""

    code = "conflict"


class NoData(Refused):
    """The moving frame `details["frame"]` has no sample."""

    code = "no_data"


class TooOld(Refused):
    """The instant is before a history. `details` has `frame`, `time`, `oldest` and `newest`."""

    code = "too_old"


class TooNew(Refused):
    """The instant is after a history. `details` has `frame`, `time`, `oldest` and `newest`."""

    code = "too_new"


class Stale(Refused):
    """`details["frame"]` has had no fresh sample for `max_age`, or only a restored one."""

    code = "stale"


class Sheared(Refused):
    """The answer has shear: ask with `format="matrix"`."""

    code = "sheared"


class NotRigid(Refused):
    """The path has scale or shear, which this kind of answer cannot represent."""

    code = "not_rigid"


class Singular(Refused):
    """The answer needs the inverse of a transform that has none."""

    code = "singular"


class Timeout(Refused):
    """A read timed out. `details["cause"]` is the error code that made it wait."""

    code = "timeout"


class Limit(Refused):
    """The request is past one of the daemon's limits."""

    code = "limit"


class Denied(Refused):
    """The token is missing or wrong, or may not write. `details` may name the `frame`."""

    code = "denied"


class Storage(Refused):
    """The daemon's database failed. The message says whether the write may have been kept."""

    code = "storage"


class Gap(Refused):
    """The answer would span too long an interval, from `details["oldest"]` to `["newest"]`."""

    code = "gap"


class Locked(Refused):
    """The write would change or remove the locked frame `details["frame"]`."""

    code = "locked"


_BY_CODE = {kind.code: kind for kind in Refused.__subclasses__()}


def refusal(error: object) -> Refused:
    """The exception for the wire's `[code, message, details]`."""
    match error:
        case [str(code), str(message), dict(details), *_]:
            exception = _BY_CODE.get(code, Refused)(message, details)
            exception.code = code
            return exception
    raise ProtocolError(f"the peer's error is not [code, message, details]: {error!r:.200}")


def failure(code: str, error: Any) -> Error:
    """The exception for an error of the C library, whose code may be one of transport."""
    for kind in Unreachable, NoReply, ProtocolError:
        if code == kind.code:
            return kind(error[1])
    return refusal(error)
