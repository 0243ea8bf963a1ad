"""What a tree and a mirror have in common: they run calls in this process, by the native part."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _extension, _messages
from ._call import Blocking, Call
from ._pose import Pose
from ._query import Query
from ._reads import _Reads

if TYPE_CHECKING:
    from ._native import Handle

_Self = TypeVar("_Self", bound="_Local")
_new = object.__new__


class _Local(_Reads, Blocking):
    _handle: "Handle"

    def __init__(self) -> None:
        self._native = _extension.require(type(self).__name__)
        self._lookup_fast = self._native.lookup

    def close(self) -> None:
        """Frees its memory, and ends reads that wait. It cannot be used again."""
        self._native.close(self._handle)

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def prepare_query(self, target: str | None, sources: Iterable[str]) -> Query:
        """Returns a query that reads these sources into one array. They need not exist yet."""
        return Query(self._handle, target, sources)

    if not TYPE_CHECKING:
        @functools.wraps(_Reads.lookup)
        def lookup(self, target, source, **options):
            answer = self._lookup_fast(self._handle, target, source, options)
            if answer is None:
                return _Reads.lookup(self, target, source, **options)
            pose = _new(Pose)
            pose._held = answer
            return pose

    def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        call = describe()
        return call.finish(self._reply(call))

    def _reply(self, call: Call[Any]) -> Any:
        if call.method == "trajectory":
            return self._with_arrays(call, "poses", b"", call.params[2], 7 * len(call.params[2]))
        if call.method == "transform":
            _, _, points, chosen = call.params
            size = len(points) * (2 if chosen["dtype"] == "f32_to_f64" else 1)
            return self._with_arrays(call, "data", points, chosen.get("times", b""), size)
        result, change = self._native.call(self._handle, _messages.pack(call))
        if change and call.method in ("set", "reparent", "remove"):
            change["result"] = result
        return change or result

    def _with_arrays(self, call: Call[Any], key: str, points: Any, times: Any, size: int) -> Any:
        """The arrays go beside the message, so they are not copied and have no limit of size."""
        target, source, _, chosen = call.params
        if "times" in chosen:
            chosen = chosen | {"times": b""}
        message = _messages.pack(replace(call, params=(target, source, b"", chosen)))
        out = np.empty(size, np.uint8)
        reply, _ = self._native.call(self._handle, message, points, times, out)
        return reply | {key: out}
