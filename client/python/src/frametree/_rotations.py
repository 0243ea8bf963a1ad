"""Conversions between quaternions [x, y, z, w], rotation matrices and roll, pitch and yaw."""

import math
from collections.abc import Sequence

import numpy as np

from ._types import Doubles

_GIMBAL_LOCK = 1e-12  # the cosine of a pitch at which roll and yaw cannot be told apart


def to_matrix(x: float, y: float, z: float, w: float) -> Doubles:
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )


def from_matrix(matrix: Doubles) -> list[float]:
    """Each row below is the quaternion times one of its parts. The largest loses least."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = matrix.tolist()
    rows = [
        [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
        [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
        [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
        [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
    ]
    return normalised(rows[int(np.diagonal(rows).argmax())])


def normalised(quaternion: Sequence[float]) -> list[float]:
    length = math.hypot(*quaternion)
    return [part / length for part in quaternion]


def multiply(a: Sequence[float], b: Sequence[float]) -> list[float]:
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    return normalised([
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    ])


def rotate(quaternion: Sequence[float], vector: Sequence[float]) -> list[float]:
    (x, y, z, w), (a, b, c) = quaternion, vector
    tx, ty, tz = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return [
        a + w * tx + y * tz - z * ty, b + w * ty + z * tx - x * tz, c + w * tz + x * ty - y * tx
    ]


def from_rpy(roll: float, pitch: float, yaw: float) -> list[float]:
    about_x = [math.sin(roll / 2), 0, 0, math.cos(roll / 2)]
    about_y = [0, math.sin(pitch / 2), 0, math.cos(pitch / 2)]
    about_z = [0, 0, math.sin(yaw / 2), math.cos(yaw / 2)]
    return multiply(about_z, multiply(about_y, about_x))


def to_rpy(quaternion: Sequence[float]) -> list[float]:
    """The roll is what remains after the yaw, so the three fit together even near gimbal lock."""
    (xx, xy, xz), (yx, yy, yz), (zx, _, _) = to_matrix(*quaternion).tolist()
    cos_pitch = math.hypot(xx, yx)
    yaw = math.atan2(yx, xx) if cos_pitch > _GIMBAL_LOCK else 0.0
    sin, cos = math.sin(yaw), math.cos(yaw)
    return [math.atan2(sin * xz - cos * yz, cos * yy - sin * xy), math.atan2(-zx, cos_pitch), yaw]
