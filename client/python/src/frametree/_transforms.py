"""Arithmetic on transforms, which are maps with the protocol's keys and plain lists as values."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _rotations
from ._errors import Invalid, Limit, Singular
from ._types import Doubles

KEYS = ("translation", "rotation", "scale", "matrix")
# These are the protocol's tolerances: for a quaternion's length, for a matrix that may have been
# rounded, and for a result.
_UNIT_LENGTH, ROUNDED, EXACT = 0.02, 1e-3, 1e-9


def from_parts(
    translation: ArrayLike | None, rotation: ArrayLike | None, scale: ArrayLike | None
) -> dict[str, Any]:
    parts = {"translation": [0.0, 0.0, 0.0], "rotation": [0.0, 0.0, 0.0, 1.0]}
    for key, value in ("translation", translation), ("rotation", rotation), ("scale", scale):
        if value is not None:
            parts[key] = _arrays.finite(value, (4 if key == "rotation" else 3,), key).tolist()
    if abs((length := math.hypot(*parts["rotation"])) - 1) > _UNIT_LENGTH:
        raise Invalid(f"rotation must be a unit quaternion [x, y, z, w], not of length {length:g}")
    return parts | {"rotation": _rotations.normalised(parts["rotation"])}


def from_matrix(matrix: Doubles, tolerance: float) -> dict[str, Any]:
    """Splits the matrix into parts, unless it has shear or flattens space."""
    if not np.isfinite(matrix).all():
        raise Limit("the result is too large for a double")
    linear = matrix[:3, :3]
    scale = np.array([math.hypot(*column) for column in linear.T.tolist()])
    if not scale.all() or abs((axes := linear / scale).T @ axes - np.eye(3)).max() > tolerance:
        return {"matrix": [*matrix[:3].tolist(), [0.0, 0.0, 0.0, 1.0]]}
    if np.linalg.det(axes) < 0:
        scale[0], axes[:, 0] = -scale[0], -axes[:, 0]
    left, _, right = np.linalg.svd(axes)  # Their product is the nearest rotation.
    rotation = _rotations.from_matrix(left @ right)
    parts = {"translation": matrix[:3, 3].tolist(), "rotation": rotation}
    return parts if abs(scale - 1).max() <= tolerance else parts | {"scale": scale.tolist()}


def to_matrix(transform: Mapping[str, Any]) -> Doubles:
    if "matrix" in transform:
        return np.array(transform["matrix"], dtype=np.float64)
    matrix = np.eye(4)
    matrix[:3, :3] = _rotations.to_matrix(*transform["rotation"]) * transform.get("scale", 1.0)
    matrix[:3, 3] = transform["translation"]
    return matrix


def _is_rigid(transform: Mapping[str, Any]) -> bool:
    return "matrix" not in transform and "scale" not in transform


def compose(a: Mapping[str, Any], b: Mapping[str, Any]) -> dict[str, Any]:
    if not _is_rigid(a) or not _is_rigid(b):
        return from_matrix(to_matrix(a) @ to_matrix(b), EXACT)
    turned = _rotations.rotate(a["rotation"], b["translation"])
    return {
        "translation": [start + step for start, step in zip(a["translation"], turned)],
        "rotation": _rotations.multiply(a["rotation"], b["rotation"]),
    }


def invert(transform: Mapping[str, Any]) -> dict[str, Any]:
    if _is_rigid(transform):
        x, y, z, w = transform["rotation"]
        back = [-x, -y, -z, w]
        origin = _rotations.rotate(back, transform["translation"])
        return {"translation": [0.0 - part for part in origin], "rotation": back}
    matrix = to_matrix(transform)
    sizes = abs(matrix[:3, :3]).max(axis=0)
    if not sizes.all() or np.linalg.matrix_rank(matrix[:3, :3] / sizes) < 3:
        raise Singular("the pose is singular, so it has no inverse")
    return from_matrix(np.linalg.inv(matrix), EXACT)
