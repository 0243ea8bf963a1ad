"""The embedded tree."""

import math
import secrets
from collections.abc import Callable, Iterable
from typing import Any

from . import _load
from ._call import Call
from ._errors import Invalid
from ._joint_set import JointSet, joint_names
from ._load import _Loads
from ._local import _Local
from ._query import prepare
from ._types import Doubles, Instant
from ._writes import _Writes


class Tree(_Local, _Writes, _Loads):
    """A tree in this process, with no daemon. It has the reads and the writes of `Client`.

    It runs the daemon's code, but saves nothing and has no revisions. `history` is the seconds of
    samples that each frame keeps. Threads may share it: reads run side by side, a write runs alone,
    and a read with a `timeout` waits for the writes of other threads.
    """

    def __init__(
        self, *, history: float = 10.0, max_frames: int = 2_000_000,
        max_history_bytes: int = 1 << 30,
    ) -> None:
        super().__init__()
        if not 0 < history < math.inf:
            raise Invalid(f"history must be a positive number of seconds, not {history!r}")
        if not (0 < max_frames < 2**31 and 0 < max_history_bytes < 2**63):
            raise Invalid("max_frames must be from 1 to 2**31 - 1, and max_history_bytes above 0")
        seed = secrets.randbits(31)
        self._handle = self._native.open_tree(history, max_frames, max_history_bytes, seed)

    def prepare_joints(self, joints: Iterable[str]) -> JointSet[None]:
        """Returns a set whose `write` takes the positions of these joints as one array."""
        listed = joint_names(joints)
        prepared = prepare(self._handle, None, listed, True)

        def write(positions: Doubles, stamp: Instant | None, confirm: bool) -> None:
            self._native.write_joints(self._handle, prepared, {"stamp": stamp}, positions)

        return JointSet(listed, write)

    def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        call = describe()
        if call.method == "load":
            return _load.run(call, self._handle)
        return call.finish(self._reply(call))

    def __repr__(self) -> str:
        return "Tree()"
