"""The answer to a lookup."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import Error, refusal
from ._flags import Flagged, flags_of
from ._types import Doubles


class Pose(Flagged):
    """The pose of a source in a target: it maps the source's coordinates to the target's.

    It is made from the protocol's map, and never changes: each array is a new one.
    """

    __slots__ = ("_keys",)

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._keys = dict(keys)

    @property
    def stamp(self) -> int | None:
        """Nanoseconds. None where no link has a sample and no instant was asked for."""
        return self._keys.get("stamp")

    @property
    def root(self) -> str | None:
        """Where the target was None, the root of the source's tree."""
        return self._keys.get("root")

    @property
    def flags(self) -> frozenset[str]:
        """The names of the flags that apply. It is empty if there is no reason for doubt."""
        return flags_of(self._keys)

    @property
    def translation(self) -> Doubles:
        """[x, y, z] in metres."""
        if "matrix" in self._keys:
            return self.matrix[:3, 3]
        return self._part("translation")

    @property
    def rotation(self) -> Doubles:
        """The unit quaternion [x, y, z, w]. A pose asked for as a matrix has none."""
        return self._part("rotation")

    @property
    def scale(self) -> Doubles:
        """Along the source's axes, before the rotation. A pose asked for as a matrix has none."""
        return self._part("scale")

    @property
    def matrix(self) -> Doubles:
        """4 by 4, for column vectors: `matrix @ [x, y, z, 1]`."""
        if "matrix" in self._keys:
            return np.array(self._keys["matrix"], dtype=np.float64)
        target_from_source = np.eye(4)
        target_from_source[:3, :3] = _rotation_matrix(*self.rotation.tolist()) * self.scale
        target_from_source[:3, 3] = self.translation
        return target_from_source

    def _part(self, key: str) -> Doubles:
        if "matrix" in self._keys:
            raise AttributeError(f'a pose asked for with format="matrix" has no {key}')
        if key == "scale" and key not in self._keys:
            return np.ones(3)
        return np.array(self._keys[key], dtype=np.float64)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pose) and self._keys == other._keys

    def __repr__(self) -> str:
        return f"Pose({self._keys!r})"


def _rotation_matrix(x: float, y: float, z: float, w: float) -> Doubles:
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )


def answers(by_source: Mapping[str, Any]) -> dict[str, Pose | Error]:
    """Decodes the wire's map of source to pose or to `{error}`."""
    return {
        source: refusal(answer["error"]) if "error" in answer else Pose(answer)
        for source, answer in by_source.items()
    }
