"""The answers to the reads other than a lookup.

Each is a named tuple. Its flags are attributes and not items, so that unpacking leaves them out.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._flags import Flagged, flags_of
from ._types import Doubles


class _Transformed(NamedTuple):
    stamp: int | None
    data: NDArray[np.floating[Any]]


class Transformed(_Transformed, Flagged):
    """Triples in the target's coordinates, and the stamp of the pose that carried them."""

    @property
    def imprecise(self) -> bool:
        """Whether `data` has a float32 so large that it can be off by over 1 mm."""
        return "imprecise" in self.flags


class _Velocity(NamedTuple):
    stamp: int | None
    linear: Doubles
    angular: Doubles


class Velocity(_Velocity, Flagged):
    """Of the source's origin relative to the target, in the target's axes: m/s and rad/s."""


class _Trajectory(NamedTuple):
    poses: Doubles


class Trajectory(_Trajectory, Flagged):
    """The array that `Client.trajectory` returns, and the flags of all its poses together."""


class _Poses(NamedTuple):
    stamp: int | None
    poses: Doubles


class Poses(_Poses, Flagged):
    """The array that `Query.read` returns, its oldest stamp, and the flags of all its poses."""


_Result = TypeVar("_Result", bound=Flagged)


def with_flags(result: _Result, reply: Mapping[str, Any]) -> _Result:
    result._flags = flags_of(reply)
    return result
