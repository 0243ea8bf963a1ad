"""The protocol's reads. A target of None is the root of the source's tree."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays
from ._call import Call, method, names, options
from ._errors import Error
from ._pose import Pose, answers
from ._results import Trajectory, Transformed, Velocity, with_flags
from ._types import Doubles, Format, FrameInfo, Instant, Interpolation, When


class _Reads:
    @method
    def lookup(
        self, target: str | None, source: str, *, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, format: Format | None = None,
        max_gap: float | None = None, strict: bool | None = None, as_of: int | None = None,
    ) -> Call[Pose]:
        """The pose of `source` in `target`.

        `time` is "latest" (the default), "common" or an instant. An instant up to `hold` seconds
        past a frame's newest sample uses that sample. A frame that has been silent for `max_age`
        seconds is `Stale`. With `fixed`, the source is taken at `source_time` and carried through
        that frame. It waits up to `timeout` seconds for a write that makes an answer possible.
        An interval of over `max_gap` seconds between two samples is `Gap`. With `strict`, an answer
        that would have a flag is refused. `as_of` is a revision whose definitions are used instead
        of today's.
        """
        chosen = options(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, format=format, max_gap=max_gap, strict=strict,
            as_of=as_of,
        )
        return Call("lookup", (target, source, chosen), Pose)

    @method
    def lookup_many(
        self, target: str | None, sources: Iterable[str] | None = None, *, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, format: Format | None = None,
        max_gap: float | None = None, strict: bool | None = None, as_of: int | None = None,
    ) -> Call[dict[str, Pose | Error]]:
        """Each source's pose, or the error in its place, from one state of the tree.

        Without `sources`, every frame of the target's tree, or of the forest if that is None too.
        """
        chosen = options(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, format=format, max_gap=max_gap, strict=strict,
            as_of=as_of,
        )
        return Call("lookup_many", (target, names(sources, "sources"), chosen), answers)

    @method
    def trajectory(
        self, target: str | None, source: str, times: ArrayLike, *,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None, as_of: int | None = None,
    ) -> Call[Doubles]:
        """For N instants, an array of shape (N, 7): x, y, z, then the quaternion."""
        instants = _arrays.instants(times)
        chosen = options(
            interpolation=interpolation, hold=hold, max_age=max_age, timeout=timeout,
            max_gap=max_gap, strict=strict, as_of=as_of,
        )
        return Call(
            "trajectory", (target, source, _arrays.pack(instants), chosen),
            lambda reply: _poses(reply, instants.shape),
        )

    @method
    def trajectory_with_flags(
        self, target: str | None, source: str, times: ArrayLike, *,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None, as_of: int | None = None,
    ) -> Call[Trajectory]:
        """The same as `trajectory`, with the array as `poses` beside the flags."""
        instants = _arrays.instants(times)
        chosen = options(
            interpolation=interpolation, hold=hold, max_age=max_age, timeout=timeout,
            max_gap=max_gap, strict=strict, as_of=as_of,
        )
        return Call(
            "trajectory", (target, source, _arrays.pack(instants), chosen),
            lambda reply: with_flags(Trajectory(_poses(reply, instants.shape)), reply),
        )

    @method
    def transform(
        self, target: str | None, source: str, data: ArrayLike, *,
        kind: Literal["point", "vector", "normal"] | None = None, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, max_gap: float | None = None, strict: bool | None = None,
        dtype: DTypeLike = None, times: ArrayLike | None = None, as_of: int | None = None,
    ) -> Call[Transformed]:
        """Carries an array of shape (..., 3) from the source's coordinates to the target's.

        The result has the same shape, and is float32 if `data` is, else float64. Give
        `dtype=np.float64` for float32 data and a target far away, such as UTM.

        `times` de-skews a scan: it has the instant of each point, or broadcasts to that. With
        `fixed`, the points go through that frame to the target at `time`.
        """
        triples = _arrays.triples(data)
        result_dtype, wire_dtype = _arrays.result_dtype(triples, dtype)
        chosen = options(
            kind=kind, dtype=wire_dtype, time=time, interpolation=interpolation,
            hold=hold, max_age=max_age, fixed=fixed, source_time=source_time, timeout=timeout,
            max_gap=max_gap, strict=strict, as_of=as_of,
        )
        if times is not None:
            chosen["times"] = _arrays.pack(_arrays.point_instants(times, triples.shape[:-1]))

        def finish(reply: Any) -> Transformed:
            carried = _arrays.unpack(reply["data"], result_dtype, triples.shape)
            return with_flags(Transformed(reply["stamp"], carried), reply)

        return Call("transform", (target, source, _arrays.pack(triples), chosen), finish)

    @method
    def velocity(
        self, target: str | None, source: str, *, time: Instant | Literal["common"] | None = None,
        window: float | None = None, interpolation: Interpolation | None = None,
        hold: float | None = None, max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None, as_of: int | None = None,
    ) -> Call[Velocity]:
        """Averaged over the `window` (default 0.1 s) that ends at `time` (default "common")."""
        chosen = options(
            time=time, window=window, interpolation=interpolation, hold=hold, max_age=max_age,
            timeout=timeout, max_gap=max_gap, strict=strict, as_of=as_of,
        )
        return Call("velocity", (target, source, chosen), _velocity)

    @method
    def frames(self) -> Call[dict[str, FrameInfo]]:
        """Every frame by name, fetched page after page."""
        return _frames_from(None, {})


def _poses(reply: Any, shape: tuple[int, ...]) -> Doubles:
    return _arrays.unpack(reply["poses"], "<f8", (*shape, 7))


def _velocity(reply: Any) -> Velocity:
    linear, angular = np.array([reply["linear"], reply["angular"]], dtype=np.float64)
    return with_flags(Velocity(reply["stamp"], linear, angular), reply)


def _frames_from(cursor: object, earlier: dict[str, FrameInfo]) -> Call[dict[str, FrameInfo]]:
    def finish(page: Any) -> Any:
        found = earlier | {entry["frame"]: entry for entry in page["frames"]}
        return found if page["cursor"] is None else _frames_from(page["cursor"], found)

    return Call("frames", (options(cursor=cursor),), finish)
