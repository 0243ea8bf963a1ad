"""The native part, from ../../native. A handle is a tree or a mirror. A message is a request."""

from collections.abc import Callable, Mapping
from typing import Any, NewType

from numpy.typing import NDArray

from ._types import Doubles

Handle = NewType("Handle", object)
Prepared = NewType("Prepared", object)

class Answer:
    translation: Doubles
    rotation: Doubles
    matrix: Doubles
    stamp: int | None
    keys: dict[str, Any]

def setup(
    empty: Callable[..., object], plain: Callable[[object], object],
    unpack: Callable[[bytes], object], failure: Callable[[str, object], Exception], /,
) -> None: ...
def open_tree(history: float, max_frames: int, max_bytes: int, hash_seed: int, /) -> Handle: ...
def open_mirror(
    client: tuple[object, ...], message: bytes, lazy: bool, answer_offline: bool,
    shared_memory: bool, /,
) -> Handle: ...
def close(handle: Handle, /) -> None: ...

# Returns the result, and the change if one is reported.
def call(
    handle: Handle, message: bytes, points: bytes | memoryview = ...,
    times: bytes | memoryview = ..., out: NDArray[Any] = ..., /,
) -> tuple[Any, Any]: ...
def sync(handle: Handle, timeout: float, /) -> None: ...
def state(handle: Handle, /) -> tuple[bool, float, int, bool]: ...

# Returns None where `call` must answer.
def lookup(
    handle: Handle, target: str | None, source: str, options: dict[str, object], /
) -> Answer | None: ...

# The message is a `lookup_many`, whose sources may stand for joints.
def prepare(handle: Handle, message: bytes, is_joints: bool, /) -> Prepared: ...

# Returns the stamp, and the flags at_rest, restored and gap.
def read_query(
    handle: Handle, query: Prepared, options: Mapping[str, object], out: Doubles, /
) -> tuple[int | None, int, int, int]: ...
def write_joints(
    handle: Handle, joints: Prepared, options: Mapping[str, object], positions: Doubles, /
) -> None: ...

# Returns the members of `Loaded`.
def load(
    into: Handle | tuple[object, ...], file: bytes, is_path: bool, prefix: str | None,
    parent: str | None, replace: bool, z_up: bool, snap: bool, options: Mapping[str, object], /,
) -> list[Any]: ...
