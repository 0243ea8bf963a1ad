"""The methods that only a daemon has, and all else that the two clients have in common."""

from collections.abc import Iterable
from typing import Any

from ._call import Call, method, names, options, unchanged
from ._errors import Invalid
from ._load import _Loads
from ._reads import _Reads
from ._types import Change
from ._writes import _Writes, edit

_LOG_PAGE = 1000


class _DaemonReads:
    @method
    def info(self) -> Call[dict[str, Any]]:
        """The daemon's version, revision, counts and limits."""
        return Call("info", ({},), unchanged)

    @method
    def log(self, frame: str | None = None, *, limit: int | None = None) -> Call[list[Change]]:
        """The newest `limit` changes, or all, newest first. With `frame`, only those of it."""
        if limit is not None and not limit > 0:
            raise Invalid(f"limit must be None or more than 0, not {limit!r}")
        return _log_from(None, [], frame, limit)


class _Remote(_Reads, _DaemonReads, _Writes, _Loads):
    @method
    def undo(
        self, revision: int | None = None, *, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Change]:
        """Puts back the frames that a revision changed. The default is the newest change."""
        return edit("undo", revision, options(note=note, if_revision=if_revision, dry_run=dry_run))


def _log_from(
    cursor: object, newer: list[Change], frame: str | None, limit: int | None
) -> Call[list[Change]]:
    def finish(page: Any) -> Any:
        found = newer + page["changes"]
        is_done = page["cursor"] is None or len(found) == limit
        return found if is_done else _log_from(page["cursor"], found, frame, limit)

    wanted = _LOG_PAGE if limit is None else min(limit - len(newer), _LOG_PAGE)
    return Call("log", (options(frame=frame, limit=wanted, cursor=cursor),), finish)


def subscription(target: str | None, sources: Iterable[str] | None, **chosen: object) -> Call[int]:
    return Call("subscribe", (target, names(sources, "sources"), options(**chosen)), unchanged)
