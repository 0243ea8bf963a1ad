"""A prepared list of joints."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from numpy.typing import ArrayLike

from . import _arrays
from ._call import names
from ._errors import Invalid
from ._types import Doubles, Instant

_Result = TypeVar("_Result")


def joint_names(joints: Iterable[str]) -> tuple[str, ...]:
    listed = tuple(names(joints, "joints") or ())
    if len(set(listed)) < len(listed):
        twice = next(name for name in listed if listed.count(name) > 1)
        raise Invalid(f"joint {twice!r} is named twice")
    return listed


class JointSet(Generic[_Result]):
    """Joints whose positions are written together from one array. `prepare_joints` makes it."""

    def __init__(
        self, joints: tuple[str, ...], write: Callable[[Doubles, Instant | None, bool], _Result]
    ) -> None:
        self.joints = joints
        self._write = write

    def write(
        self, positions: ArrayLike, *, stamp: Instant | None = None, confirm: bool = True
    ) -> _Result:
        """Works like `set_joints`, with one position for each joint, in order."""
        array = _arrays.reals(positions, (len(self.joints),), "positions")
        return self._write(array, stamp, confirm)


def over_socket(joints: Iterable[str], set_joints: Callable[..., _Result]) -> JointSet[_Result]:
    listed = joint_names(joints)

    def write(positions: Doubles, stamp: Instant | None, confirm: bool) -> Any:
        return set_joints(dict(zip(listed, positions.tolist())), stamp=stamp, confirm=confirm)

    return JointSet(listed, write)
