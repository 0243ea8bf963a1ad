"""The protocol's methods."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays
from ._connection import Connection, options, request
from ._errors import Error, Invalid
from ._pose import Pose, answers
from ._results import Trajectory, Transformed, Velocity, with_flags
from ._session import Session
from ._settings import resolve
from ._subscription import Subscription
from ._types import Doubles, Format, Frame, FrameInfo, Instant, Interpolation, Sample, When


class Client:
    """A client of frametreed. Each method is the protocol's method of the same name.

    `address` is HOST:PORT, [IPV6]:PORT or unix:PATH; its default is $FRAMETREE_SERVER, or else
    127.0.0.1:7311. `token` defaults to $FRAMETREE_TOKEN, or else to what the file
    $FRAMETREE_TOKEN_FILE holds. `name` is shown under `publishers`. `timeout` is how many seconds
    the daemon may be silent, in addition to a read's own wait. With `lazy`, the client connects at
    the first call.

    Threads and forked processes may share a client: each gets a connection of its own. If that
    breaks, the next call reconnects. A read that was cut off is sent once more. A write is never
    sent again: it raises `NoReply`.
    """

    def __init__(
        self, address: str | None = None, *, token: str | None = None, name: str | None = None,
        timeout: float = 10.0, lazy: bool = False,
    ) -> None:
        self._session = Session(resolve(address, token, name, timeout))
        if not lazy:
            self._session.connection()

    @property
    def address(self) -> str:
        return self._session.settings.address

    def close(self) -> None:
        """Closes its connections and subscriptions. The client cannot be used again."""
        self._session.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Client({self.address!r})"

    # Writes: each is atomic.

    def set(
        self, frames: Frame | Iterable[Frame], *, replace: str | None = None,
        keep_samples: bool | None = None,
    ) -> list[str]:
        """Creates or redefines frames, durably.

        With `replace`, it also removes that frame's descendants that the call leaves out. Returns
        the names of the removed frames. With `keep_samples`, a moving frame keeps its history
        through a change that leaves the samples' meaning alone, such as a joint's new origin.
        """
        chosen = options(replace=replace, keep_samples=keep_samples)
        return self._session.write("set", _entries(frames), chosen) or []

    def publish(
        self, samples: Sample | Iterable[Sample], *, stamp: Instant | None = None,
        confirm: bool = True,
    ) -> None:
        """Adds samples to dynamic frames. `stamp` defaults to the daemon's wall clock.

        Without `confirm` it does not wait for the answer, so a refusal or a loss goes unseen.
        """
        self._session.write("publish", _entries(samples), options(stamp=stamp), confirm=confirm)

    def set_joints(
        self, positions: Mapping[str, float], *, stamp: Instant | None = None, confirm: bool = True
    ) -> None:
        """Adds positions by joint name, in radians or metres. The options are as in `publish`."""
        self._session.write("set_joints", positions, options(stamp=stamp), confirm=confirm)

    def reparent(
        self, frame: str, parent: str, *, stamp: Instant | None = None, time: When | None = None,
        hold: float | None = None, max_age: float | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> None:
        """Gives a frame a new parent and keeps its world pose.

        The new link applies from `stamp`, or else at every instant. The pose is taken at `time`,
        which defaults to `stamp` or else "latest". The other options are as in `lookup`.
        """
        chosen = options(
            stamp=stamp, time=time, hold=hold, max_age=max_age, max_gap=max_gap, strict=strict
        )
        self._session.write("reparent", frame, parent, chosen)

    def remove(self, frame: str, *, recursive: bool = False) -> int:
        """Removes a frame, and returns how many frames were removed."""
        return int(self._session.write("remove", frame, options(recursive=recursive)))

    def clear_history(self, frames: Iterable[str] | None = None) -> None:
        """Drops the samples of these frames, or of all."""
        self._session.write("clear_history", options(frames=_names(frames, "frames")))

    # Reads. A target of None is the root of the source's tree.

    def lookup(
        self, target: str | None, source: str, *, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, format: Format | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> Pose:
        """The pose of `source` in `target`.

        `time` is "latest" (the default), "common" or an instant. An instant up to `hold` seconds
        past a link's newest sample uses that sample. A link that has been silent for `max_age`
        seconds is `Stale`. With `fixed`, the source is taken at `source_time` and carried through
        that frame. It waits up to `timeout` seconds for a write that makes an answer possible.
        An interval of over `max_gap` seconds between two samples is `Gap`. With `strict`, an answer
        that would have a flag is refused.
        """
        chosen = options(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, format=format, max_gap=max_gap, strict=strict,
        )
        return Pose(self._session.read("lookup", target, source, chosen, wait=timeout))

    def lookup_many(
        self, target: str | None, sources: Iterable[str] | None = None, *, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, format: Format | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> dict[str, Pose | Error]:
        """Each source's pose, or the error in its place, from one state of the tree.

        Without `sources`, every frame of the target's tree, or of the forest if that is None too.
        """
        chosen = options(
            time=time, interpolation=interpolation, hold=hold, max_age=max_age, fixed=fixed,
            source_time=source_time, timeout=timeout, format=format, max_gap=max_gap, strict=strict,
        )
        names = _names(sources, "sources")
        return answers(self._session.read("lookup_many", target, names, chosen, wait=timeout))

    def trajectory(
        self, target: str | None, source: str, times: ArrayLike, *,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> Doubles:
        """For N instants, an array of shape (N, 7): x, y, z, then the quaternion."""
        return self.trajectory_with_flags(
            target, source, times, interpolation=interpolation, hold=hold, max_age=max_age,
            timeout=timeout, max_gap=max_gap, strict=strict,
        ).poses

    def trajectory_with_flags(
        self, target: str | None, source: str, times: ArrayLike, *,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> Trajectory:
        """The same as `trajectory`, with the array as `poses` beside the flags."""
        instants = _arrays.instants(times)
        chosen = options(
            interpolation=interpolation, hold=hold, max_age=max_age, timeout=timeout,
            max_gap=max_gap, strict=strict,
        )
        packed = instants.tobytes()
        reply = self._session.read("trajectory", target, source, packed, chosen, wait=timeout)
        poses = _arrays.unpack(reply["poses"], "<f8", (*instants.shape, 7))
        return with_flags(Trajectory(poses), reply)

    def transform(
        self, target: str | None, source: str, data: ArrayLike, *,
        kind: Literal["point", "vector", "normal"] | None = None, time: When | None = None,
        interpolation: Interpolation | None = None, hold: float | None = None,
        max_age: float | None = None, fixed: str | None = None, source_time: When | None = None,
        timeout: float | None = None, max_gap: float | None = None, strict: bool | None = None,
        dtype: DTypeLike = None,
    ) -> Transformed:
        """Carries an array of shape (..., 3) from the source's coordinates to the target's.

        The result has the same shape, and is float32 if `data` is, else float64. Give
        `dtype=np.float64` for float32 data and a target far away, such as UTM.
        """
        triples = _arrays.triples(data)
        result_dtype, wire_dtype = _arrays.result_dtype(triples, dtype)
        chosen = options(
            kind=kind, dtype=wire_dtype, time=time, interpolation=interpolation,
            hold=hold, max_age=max_age, fixed=fixed, source_time=source_time, timeout=timeout,
            max_gap=max_gap, strict=strict,
        )
        packed = triples.tobytes()
        reply = self._session.read("transform", target, source, packed, chosen, wait=timeout)
        carried = _arrays.unpack(reply["data"], result_dtype, triples.shape)
        return with_flags(Transformed(reply["stamp"], carried), reply)

    def velocity(
        self, target: str | None, source: str, *, time: Instant | Literal["common"] | None = None,
        window: float | None = None, interpolation: Interpolation | None = None,
        hold: float | None = None, max_age: float | None = None, timeout: float | None = None,
        max_gap: float | None = None, strict: bool | None = None,
    ) -> Velocity:
        """Averaged over the `window` (default 0.1 s) that ends at `time` (default "common")."""
        chosen = options(
            time=time, window=window, interpolation=interpolation, hold=hold, max_age=max_age,
            timeout=timeout, max_gap=max_gap, strict=strict,
        )
        reply = self._session.read("velocity", target, source, chosen, wait=timeout)
        linear, angular = np.array([reply["linear"], reply["angular"]], dtype=np.float64)
        return with_flags(Velocity(reply["stamp"], linear, angular), reply)

    def frames(self) -> dict[str, FrameInfo]:
        """Every frame by name, fetched page after page."""
        return self._session.retrying(_list_frames)

    def info(self) -> dict[str, Any]:
        """The daemon's version, counts and limits."""
        return cast(dict[str, Any], self._session.read("info"))

    def hello(self, *, name: str | None = None, token: str | None = None) -> dict[str, Any]:
        """Changes the name or the token for all later calls, unless refused. Returns `info()`."""
        self._session.check_open()
        settings = dataclasses.replace(self._session.settings, **options(name=name, token=token))
        Connection(settings).close()
        self._session.settings = settings
        return self.info()

    # Subscriptions

    def subscribe(
        self, target: str | None, sources: Iterable[str] | None = None, *,
        time: Literal["latest", "common"] | None = None, format: Format | None = None,
        max_rate: float | None = None, max_gap: float | None = None, strict: bool | None = None,
    ) -> Subscription:
        """Follows the sources' poses, at most `max_rate` times a second. They need not exist."""
        self._session.check_open()
        chosen = options(
            time=time, format=format, max_rate=max_rate, max_gap=max_gap, strict=strict
        )
        message = request("subscribe", target, _names(sources, "sources"), chosen)
        return self._session.own(Subscription(self._session.settings, message, sources is None))

    def unsubscribe(self, subscription: Subscription) -> None:
        """The same as `subscription.close()`."""
        subscription.close()


def _list_frames(connection: Connection) -> dict[str, FrameInfo]:
    """Uses one connection for all pages, because a cursor is not valid after a restart."""
    found: dict[str, FrameInfo] = {}
    cursor = None
    while True:
        page = connection.call(request("frames", options(cursor=cursor)))
        found.update((entry["frame"], entry) for entry in page["frames"])
        if (cursor := page["cursor"]) is None:
            return found


def _entries(entries: Mapping[str, object] | Iterable[Mapping[str, object]]) -> list[object]:
    return [entries] if isinstance(entries, Mapping) else list(entries)


def _names(names: Iterable[str] | None, what: str) -> list[str] | None:
    if isinstance(names, (str, bytes)):
        raise Invalid(f"{what} must be a list of names, such as [{names!r}]")
    return None if names is None else list(names)
