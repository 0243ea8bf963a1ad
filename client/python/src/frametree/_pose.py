"""The answer to a lookup, and the arithmetic on it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _rotations, _transforms
from ._errors import Error, Invalid, Sheared, refusal
from ._flags import Flagged, flags_of
from ._types import Doubles, Transform

if TYPE_CHECKING:
    from ._native import Answer


class Pose(Flagged):
    """The pose of a source in a target: it maps the source's coordinates to the target's.

    `Pose()` is the identity, and `Pose(translation=..., rotation=...)` has those parts. `keys` is
    the protocol's map. A pose never changes: each array is a new one.
    """

    __slots__ = ("_held",)
    _held: "dict[str, Any] | Answer"  # The native part's answer is a C struct.
    __array_ufunc__ = None  # `points @ pose` is then a TypeError, and not a wrong answer.

    def __init__(
        self, keys: Mapping[str, Any] | None = None, *, translation: ArrayLike | None = None,
        rotation: ArrayLike | None = None, scale: ArrayLike | None = None,
    ) -> None:
        if keys is None:
            keys = _transforms.from_parts(translation, rotation, scale)
        elif not isinstance(keys, Mapping) or not (translation is rotation is scale is None):
            raise Invalid("give the parts by name, as in Pose(translation=[1, 2, 3])")
        self._held = dict(keys)

    @property
    def _keys(self) -> dict[str, Any]:
        return held if isinstance(held := self._held, dict) else held.keys

    @staticmethod
    def from_matrix(matrix: ArrayLike, *, exact: bool = False) -> "Pose":
        """From a 4 by 4 matrix for column vectors.

        As in `set`, shear and scale within 1e-3 count as rounding and are dropped, unless `exact`.
        """
        array = _arrays.finite(matrix, (4, 4), "matrix")
        if abs(array[3] - [0, 0, 0, 1]).sum() > 1e-12:
            raise Invalid("the last row must be 0 0 0 1; the translation is the last column")
        tolerance = _transforms.EXACT if exact else _transforms.ROUNDED
        return Pose(_transforms.from_matrix(array, tolerance))

    @staticmethod
    def from_rpy(rpy: ArrayLike, *, translation: ArrayLike | None = None) -> "Pose":
        """From [roll, pitch, yaw] in radians, about the fixed axes x, y and z, as in URDF."""
        angles = _arrays.finite(rpy, (3,), "rpy").tolist()
        return Pose(translation=translation, rotation=_rotations.from_rpy(*angles))

    @staticmethod
    def from_scipy(rotation: Any, *, translation: ArrayLike | None = None) -> "Pose":
        """From a single `scipy.spatial.transform.Rotation`."""
        return Pose(translation=translation, rotation=rotation.as_quat())

    # What the lookup said of it

    @property
    def stamp(self) -> int | None:
        """Nanoseconds. None if no frame has a sample and no instant was asked for."""
        held = self._held
        return held.get("stamp") if isinstance(held, dict) else held.stamp

    @property
    def root(self) -> str | None:
        """Where the target was None, the root of the source's tree."""
        return self._keys.get("root")

    @property
    def flags(self) -> frozenset[str]:
        """The names of the flags that apply. It is empty if there is no reason for doubt."""
        return flags_of(self._keys)

    # Its parts and other forms

    @property
    def translation(self) -> Doubles:
        """[x, y, z] in metres."""
        if not isinstance(held := self._held, dict):
            return held.translation
        if "matrix" in self._keys:
            return self.matrix[:3, 3]
        return self._part("translation")

    @property
    def rotation(self) -> Doubles:
        """The unit quaternion [x, y, z, w]. A pose that is held as a matrix has none."""
        return self._part("rotation") if isinstance(held := self._held, dict) else held.rotation

    @property
    def scale(self) -> Doubles:
        """Along the source's axes, before the rotation. A pose held as a matrix has none."""
        return self._part("scale")

    @property
    def matrix(self) -> Doubles:
        """4 by 4, for column vectors: `matrix @ [x, y, z, 1]`."""
        return _transforms.to_matrix(held) if isinstance(held := self._held, dict) else held.matrix

    @property
    def rpy(self) -> Doubles:
        """[roll, pitch, yaw], as `from_rpy` takes them. At a pitch of ±π/2, the yaw is 0."""
        return np.array(_rotations.to_rpy(self._quaternion()))

    def to_scipy(self) -> Any:
        """The rotation as a `scipy.spatial.transform.Rotation`. Only this needs SciPy."""
        from scipy.spatial.transform import Rotation  # type: ignore[import]

        return Rotation.from_quat(self._quaternion())

    def to_dict(self) -> Transform:
        """The keys of the transform, to put into a frame or a sample."""
        parts = {k: np.array(v).tolist() for k, v in self._keys.items() if k in _transforms.KEYS}
        return cast(Transform, parts)

    def _part(self, key: str) -> Doubles:
        if "matrix" in self._keys:
            raise AttributeError(f'this pose is a matrix and may have shear, so it has no {key}')
        if key == "scale" and key not in self._keys:
            return np.ones(3)
        return np.array(self._keys[key], dtype=np.float64)

    def _quaternion(self) -> list[float]:
        parts = self._keys
        if "matrix" in parts:
            parts = _transforms.from_matrix(self.matrix, _transforms.EXACT)
        if "rotation" not in parts:
            raise Sheared("the pose has shear or is singular, so it has no rotation")
        return list(parts["rotation"])

    # Arithmetic

    @overload
    def __matmul__(self, other: "Pose") -> "Pose": ...
    @overload
    def __matmul__(self, other: ArrayLike) -> NDArray[np.floating[Any]]: ...

    def __matmul__(self, other: Any) -> Any:
        """`a_from_b @ b_from_c` is `a_from_c`, with the older stamp and the flags of both.

        `pose @ points` carries an array of shape (..., 3), as `transform` does.
        """
        if isinstance(other, Pose):
            root = {"root": self.root} if self.root else {}
            return Pose(_transforms.compose(self._keys, other._keys) | _history(self, other) | root)
        points, matrix = _arrays.triples(other), self.matrix
        with np.errstate(invalid="ignore"):
            carried = points.astype(np.float64, copy=False) @ matrix[:3, :3].T + matrix[:3, 3]
        return carried.astype(points.dtype, copy=False)

    def inverse(self) -> "Pose":
        """The pose of the target in the source, with the same stamp and flags."""
        return Pose(_transforms.invert(self._keys) | _history(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pose) and (
            {"stamp": None, **self._keys} == {"stamp": None, **other._keys}
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Pose, (self._keys,)

    def __repr__(self) -> str:
        return f"Pose({self._keys!r})"


def _history(*poses: Pose) -> dict[str, Any]:
    stamp = min((pose.stamp for pose in poses if pose.stamp is not None), default=None)
    return {"stamp": stamp} | {flag: True for pose in poses for flag in sorted(pose.flags)}


def answers(by_source: Mapping[str, Any]) -> dict[str, Pose | Error]:
    """Decodes the wire's map of source to pose or to `{error}`."""
    return {
        source: refusal(answer["error"]) if "error" in answer else Pose(answer)
        for source, answer in by_source.items()
    }
