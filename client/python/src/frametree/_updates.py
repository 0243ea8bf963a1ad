"""What the blocking and the asyncio subscription have in common."""

import math
from typing import Any, TypeAlias

from ._errors import Error, Invalid, UnknownFrame, Unreachable
from ._pose import Pose, answers

Answers: TypeAlias = dict[str, Pose | Error]

RETRY_PAUSE = 0.2  # seconds between attempts to connect again


def patience(timeout: float | None) -> float:
    if timeout is not None and not timeout >= 0:
        raise Invalid(f"timeout must be None or at least 0 seconds, not {timeout!r}")
    return math.inf if timeout is None else timeout


class Sources:
    """Remembers the sources that were reported, to report them again when a connection is lost."""

    def __init__(self, whole_tree: bool) -> None:
        self._whole_tree = whole_tree
        self._names: set[str] = set()
        self._expects_all = True

    def lose(self, error: Error) -> Answers | None:
        self._expects_all = True
        return {source: Unreachable(error.message) for source in self._names} or None

    def update(self, poses: dict[str, Any]) -> Answers:
        update = answers(poses)
        if self._expects_all:
            for gone in self._names - update.keys():
                message = f"frame {gone!r} left the tree while the connection was down"
                update[gone] = UnknownFrame(message, {"frame": gone})
            self._expects_all = False
        self._names.update(update)
        if self._whole_tree:
            self._names -= {s for s, answer in update.items() if isinstance(answer, UnknownFrame)}
        return update
