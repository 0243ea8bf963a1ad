"""The shapes of arguments and results. The dicts have the keys of the protocol's maps."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Rows: TypeAlias = Sequence[Numbers] | NDArray[Any]
Instant: TypeAlias = int | np.integer[Any]  # nanoseconds
When: TypeAlias = Instant | Literal["latest", "common"]
Interpolation: TypeAlias = Literal["linear", "previous", "cubic"]
Format: TypeAlias = Literal["pose", "matrix"]


class _Leader(TypedDict):
    joint: str


class Mimic(_Leader, total=False):
    """position = multiplier * the position of `joint` + offset"""

    multiplier: float
    offset: float


class _JointKind(TypedDict):
    name: str
    type: Literal["revolute", "continuous", "prismatic"]


class Joint(_JointKind, total=False):
    """How a frame moves from its rest pose. `axis` is in the frame's own axes."""

    axis: Numbers
    lower: float
    upper: float
    mimic: Mimic


class _Named(TypedDict):
    frame: str


class Transform(TypedDict, total=False):
    """A pose in a parent: any of the three parts, or else `matrix`."""

    translation: Numbers
    rotation: Numbers
    scale: Numbers
    matrix: Rows


class _Placed(_Named, Transform, total=False):
    parent: str | None


class Update(_Named, total=False):
    """New parts for an existing frame, for `Client.update`."""

    parent: str
    translation: Numbers
    rotation: Numbers
    scale: Numbers


class Sample(_Placed, total=False):
    """A frame's pose in its parent at one instant, for `Client.publish`."""

    stamp: Instant


class Frame(_Placed, total=False):
    """A frame's definition, for `Client.set`. With only `frame`, it is a root."""

    dynamic: bool
    rest: Literal["pose", "none", "static"]
    exact: bool
    joint: Joint
    imported: bool


class FrameInfo(Frame, total=False):
    """A frame as it stands, from `frames`. Keys after `expires` are for moving frames."""

    kind: Literal["root", "static", "dynamic", "joint"]
    locked: bool
    expires: bool
    samples: int
    oldest: int | None
    newest: int | None
    kept_from: int  # the oldest stamp, if the daemon has samples of it on disk
    rate: float | None
    age: float | None
    publishers: list[str]
    restored: bool
    position: float
    warnings: list[str]  # codes such as "silent"
    evidence: dict[str, str]  # for each warning, one line that says what was seen


class Definition(Frame, total=False):
    """A frame's definition before or after a change."""

    locked: bool
    rest_parent: str


class _Logged(TypedDict):
    revision: int | None  # None in a dry run, in a `Tree`, and if nothing changed
    time: int
    by: str | None
    note: str | None
    method: str
    before: dict[str, Definition | None]  # None where there is no such frame
    after: dict[str, Definition | None]


class Change(_Logged, total=False):
    """What one edit did to the definitions."""

    omitted: int  # the number of frames, if they were too many to list
    result: Any  # what `set`, `reparent` or `remove` would have returned without a report
