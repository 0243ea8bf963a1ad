"""A prepared query."""

import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from . import _extension, _messages
from ._call import Call, names, unchanged
from ._errors import Invalid
from ._results import Poses, with_flags
from ._types import Doubles, Format, Interpolation, When

if TYPE_CHECKING:
    from ._native import Handle, Prepared


def prepare(
    handle: "Handle", target: str | None, listed: tuple[str, ...], is_joints: bool
) -> "Prepared":
    message = _messages.pack(Call("lookup_many", (target, listed), unchanged))
    made: Prepared = _extension.require("prepare").prepare(handle, message, is_joints)
    return made


class Query:
    """The poses of many sources in one target, read into one array. `prepare_query` makes it.

    It stays right when the tree changes shape. Threads that share it take turns.
    """

    def __init__(self, handle: "Handle", target: str | None, sources: Iterable[str]) -> None:
        self.target = target
        self.sources = tuple(names(sources, "sources") or ())
        self._read = _extension.require("Query").read_query
        self._handle = handle
        self._prepared = prepare(handle, target, self.sources, False)
        self._shapes = {"pose": (len(self.sources), 7), "matrix": (len(self.sources), 4, 4)}
        self._lock = threading.Lock()

    def read(
        self, out: Doubles | None = None, *, format: Format | None = None, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, max_gap: float | None = None, strict: bool | None = None,
    ) -> Doubles:
        """Returns a row for each source, all from one state of the tree.

        A row is x, y, z and the quaternion, or with `format="matrix"` a 4 by 4 matrix. `out` is
        filled instead of a new array, and its shape gives the format. The first source that fails
        refuses the call, and `out` may then be partly written. Scale or shear is `NotRigid`.
        """
        chosen = dict(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, max_gap=max_gap, strict=strict,
        )
        out = self._array(out, format)
        with self._lock:
            self._read(self._handle, self._prepared, chosen, out)
        return out

    def read_with_flags(
        self, out: Doubles | None = None, *, format: Format | None = None, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, max_gap: float | None = None, strict: bool | None = None,
    ) -> Poses:
        """The same as `read`, with the array as `poses` beside the oldest stamp and the flags."""
        chosen = dict(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, max_gap=max_gap, strict=strict,
        )
        out = self._array(out, format)
        with self._lock:
            stamp, *flags = self._read(self._handle, self._prepared, chosen, out)
        return with_flags(Poses(stamp, out), dict(zip(("at_rest", "restored", "gap"), flags)))

    def _array(self, out: Doubles | None, format: Format | None) -> Doubles:
        if format is not None and format not in self._shapes:
            raise Invalid(f'format must be "pose" or "matrix", not {format!r}')
        if out is None:
            return np.empty(self._shapes[format or "pose"])
        if not isinstance(out, np.ndarray) or out.dtype != np.float64 or not out.flags.carray:
            raise Invalid("out must be a writable, C-contiguous array of float64")
        shape = self._shapes[format or ("matrix" if out.ndim == 3 else "pose")]
        if out.shape != shape:
            raise Invalid(f"out must have the shape {shape}, not {out.shape}")
        return out

    def __repr__(self) -> str:
        return f"Query({self.target!r}, {list(self.sources)!r})"
