"""The flags that mark an answer which may not be the truth."""

from collections.abc import Mapping
from typing import Any

_NAMES = ("at_rest", "restored", "gap", "imprecise")


def flags_of(reply: Mapping[str, Any]) -> frozenset[str]:
    return frozenset(name for name in _NAMES if reply.get(name))


class Flagged:
    """The flags that the result of every read has. `strict=True` turns each into an error."""

    __slots__ = ()
    _flags: frozenset[str] = frozenset()

    @property
    def flags(self) -> frozenset[str]:
        """The names of the flags that apply. It is empty if there is no reason for doubt."""
        return self._flags

    @property
    def at_rest(self) -> bool:
        """Whether a frame gave its rest pose."""
        return "at_rest" in self.flags

    @property
    def restored(self) -> bool:
        """Whether a frame gave a sample from before a restart of the daemon."""
        return "restored" in self.flags

    @property
    def gap(self) -> bool:
        """Whether it uses an interval between samples that is over 10 times the usual one."""
        return "gap" in self.flags
