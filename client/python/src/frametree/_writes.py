"""The protocol's writes that a tree in this process has too. Each is atomic."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from ._call import Call, entries, method, name_or_names, names, options, reporting_method, unchanged
from ._pose import Pose
from ._types import Change, Frame, Instant, Sample, Transform, Update, When

_T = TypeVar("_T")


class _Writes:
    # Samples

    @method
    def publish(
        self, samples: Sample | Iterable[Sample], *, stamp: Instant | None = None,
        confirm: bool = True, ttl: float | None = None, age: float | None = None,
        restored: bool | None = None, imported: bool | None = None,
    ) -> Call[None]:
        """Adds samples to dynamic frames. `stamp` defaults to the wall clock.

        Without `confirm` a client does not wait for the answer, so a refusal or a loss goes unseen.
        With `ttl`, a frame that the call creates vanishes that many seconds after its last sample.
        `age`, `restored` and `imported` are for a program that copies frames from elsewhere.
        """
        chosen = options(stamp=stamp, ttl=ttl, age=age, restored=restored, imported=imported)
        params = entries(samples), chosen
        return Call("publish", params, unchanged, "write" if confirm else "unconfirmed write")

    @method
    def set_joints(
        self, positions: Mapping[str, float], *, stamp: Instant | None = None, confirm: bool = True,
        age: float | None = None, restored: bool | None = None,
    ) -> Call[None]:
        """Adds positions by joint name, in radians or metres. The options are as in `publish`."""
        params = positions, options(stamp=stamp, age=age, restored=restored)
        return Call("set_joints", params, unchanged, "write" if confirm else "unconfirmed write")

    @method
    def clear_history(self, frames: Iterable[str] | None = None) -> Call[None]:
        """Drops the samples of these frames, or of all."""
        return Call("clear_history", (options(frames=names(frames, "frames")),), unchanged, "write")

    # Edits. `note` goes into the daemon's log. With `if_revision`, an edit is a `Conflict` if a
    # frame that it would change has changed since that revision. `dry_run` changes nothing.

    @reporting_method
    def set(
        self, frames: Frame | Iterable[Frame], *, replace: str | Iterable[str] | None = None,
        keep_samples: bool | None = None, note: str | None = None, if_revision: int | None = None,
        dry_run: bool | None = None, report: bool | None = None,
    ) -> Call[list[str]]:
        """Creates or redefines frames, durably.

        With `replace`, it also removes the descendants of that frame, or those frames, that the
        call leaves out. Returns the names of the removed frames, or the `Change` with `dry_run` or
        `report`. With `keep_samples`, a moving frame keeps its history through a change that leaves
        the samples' meaning alone, such as a joint's new origin.
        """
        if not isinstance(replace, str):
            replace = names(replace, "replace")
        chosen = options(
            replace=replace, keep_samples=keep_samples, note=note, if_revision=if_revision,
            dry_run=dry_run, report=report,
        )
        return edit("set", entries(frames), chosen, finish=lambda reply: reply or [])

    @reporting_method
    def reparent(
        self, frame: str, parent: str, *, stamp: Instant | None = None, time: When | None = None,
        hold: float | None = None, max_age: float | None = None,
        max_gap: float | None = None, strict: bool | None = None, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None, report: bool | None = None,
    ) -> Call[None]:
        """Gives a frame a new parent and keeps its world pose.

        The new parent applies from `stamp`, or else at every instant. The pose is taken at `time`,
        which defaults to `stamp` or else "latest". Returns the `Change` with `dry_run` or `report`.
        """
        chosen = options(
            stamp=stamp, time=time, hold=hold, max_age=max_age, max_gap=max_gap, strict=strict,
            note=note, if_revision=if_revision, dry_run=dry_run, report=report,
        )
        return edit("reparent", frame, parent, chosen)

    @reporting_method
    def remove(
        self, frame: str | Iterable[str], *, recursive: bool = False, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None, report: bool | None = None,
    ) -> Call[int]:
        """Removes one frame or many. Returns how many, or the `Change` with `dry_run` or `report`.
        """
        chosen = options(
            recursive=recursive, note=note, if_revision=if_revision, dry_run=dry_run, report=report
        )
        return edit("remove", name_or_names(frame), chosen)

    @method
    def update(
        self, updates: Update | Iterable[Update], *, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Changes only the given parts of existing frames."""
        chosen = options(note=note, if_revision=if_revision, dry_run=dry_run)
        return edit("update", entries(updates), chosen)

    @method
    def attach(
        self, frame: str, parent: str, transform: Pose | Transform, *, root: str | None = None,
        time: When | None = None, hold: float | None = None, max_age: float | None = None,
        max_gap: float | None = None, strict: bool | None = None, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Hangs the root of the frame's tree under `parent`, so that `frame` gets this pose there.

        `root` names a frame to move instead of the root.
        """
        chosen = options(
            root=root, time=time, hold=hold, max_age=max_age, max_gap=max_gap, strict=strict,
            note=note, if_revision=if_revision, dry_run=dry_run,
        )
        keys = transform.to_dict() if isinstance(transform, Pose) else transform
        return edit("attach", frame, parent, keys, chosen)

    @method
    def lock(
        self, frames: str | Iterable[str], *, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Makes any write that would change or remove these frames `Locked`. Samples still pass."""
        chosen = options(note=note, if_revision=if_revision, dry_run=dry_run)
        return edit("lock", name_or_names(frames), chosen)

    @method
    def unlock(
        self, frames: str | Iterable[str], *, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Allows changes of these frames again."""
        chosen = options(note=note, if_revision=if_revision, dry_run=dry_run)
        return edit("unlock", name_or_names(frames), chosen)


def edit(name: str, *params: object, finish: Callable[[Any], _T] = unchanged) -> Call[_T]:
    return Call(name, params, finish, "edit")
