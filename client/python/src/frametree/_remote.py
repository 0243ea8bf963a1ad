"""The methods that only a daemon has, and all else that the two clients have in common."""

from collections.abc import Iterable
from typing import Any

from ._call import Call, method, names, options, unchanged
from ._errors import Invalid
from ._load import _Loads
from ._reads import _Reads
from ._types import Change, Instant, Sample
from ._writes import _Writes, edit

_PAGE = 10_000


class _DaemonReads:
    @method
    def info(self) -> Call[dict[str, Any]]:
        """The daemon's version, revision, counts and limits."""
        return Call("info", ({},), unchanged)

    @method
    def metrics(self) -> Call[dict[str, Any]]:
        """What the daemon has counted since its start: requests, errors, latency and commits."""
        return Call("metrics", ({},), unchanged)

    @method
    def log(self, frame: str | None = None, *, limit: int | None = None) -> Call[list[Change]]:
        """The newest `limit` changes, or all, newest first. With `frame`, only those of it."""
        return _listing("log", "changes", options(frame=frame), limit)

    @method
    def samples(
        self, frames: Iterable[str] | None = None, *, from_: Instant | None = None,
        to: Instant | None = None, limit: int | None = None,
    ) -> Call[list[Sample]]:
        """The samples of these frames, or of all, from memory and disk, in order of stamp.

        `from_` and `to` are inclusive. With `limit`, the list ends after that many samples and any
        others that have the last one's stamp.
        """
        chosen = options(frames=names(frames, "frames"), to=to, **{"from": from_})
        return _listing("samples", "samples", chosen, limit)


class _Remote(_Reads, _DaemonReads, _Writes, _Loads):
    @method
    def undo(
        self, revision: int | None = None, *, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Puts back the frames that a revision changed. The default is the newest change."""
        return edit("undo", revision, options(note=note, if_revision=if_revision, dry_run=dry_run))


def _listing(name: str, key: str, chosen: dict[str, object], limit: int | None) -> Call[list[Any]]:
    """Fetches page after page, until there are no more or it has `limit` items."""
    if limit is not None and not limit > 0:
        raise Invalid(f"limit must be None or more than 0, not {limit!r}")

    def page_after(earlier: list[Any], cursor: object) -> Call[list[Any]]:
        def finish(page: Any) -> Any:
            found = [] if cursor is None else earlier  # A read that is cut off starts again.
            found += page[key]
            is_done = page["cursor"] is None or (limit is not None and len(found) >= limit)
            return found if is_done else page_after(found, page["cursor"])

        wanted = _PAGE if limit is None else min(limit - len(earlier), _PAGE)
        return Call(name, (chosen | options(limit=wanted, cursor=cursor),), finish)

    return page_after([], None)


def subscription(target: str | None, sources: Iterable[str] | None, **chosen: object) -> Call[int]:
    return Call("subscribe", (target, names(sources, "sources"), options(**chosen)), unchanged)
