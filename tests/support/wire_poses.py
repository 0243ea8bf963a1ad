"""Poses in their wire form, and SciPy's arithmetic to judge them by."""

import numpy as np
from harness import SECOND
from scipy.spatial.transform import Rotation, Slerp

SHEAR = [[1, 0.5, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]
FLAT = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1]]


def ns(seconds):
    return round(seconds * SECOND)


def turn(angle, axis=(0, 0, 1)):
    """A quaternion, about z unless told otherwise."""
    return Rotation.from_rotvec(angle * np.divide(axis, np.linalg.norm(axis))).as_quat().tolist()


def random_pose(rng):
    return {
        "translation": rng.uniform(-3, 3, 3).tolist(),
        "rotation": Rotation.random(random_state=rng).as_quat().tolist(),
    }


def matrix_of(transform=None, **keys):
    """The 4x4 matrix of a map that holds a transform's keys, or of the keys themselves."""
    keys = {**(transform or {}), **keys}
    if "matrix" in keys:
        return np.array(keys["matrix"], dtype=float)
    matrix = np.eye(4)
    rotation = Rotation.from_quat(keys.get("rotation", [0, 0, 0, 1])).as_matrix()
    matrix[:3, :3] = rotation @ np.diag(keys.get("scale", [1, 1, 1]))
    matrix[:3, 3] = keys.get("translation", [0, 0, 0])
    return matrix


def between(first, second, fraction):
    """The matrix at a fraction of the way between two rigid poses: lerp and slerp."""
    slerp = Slerp([0, 1], Rotation.from_quat([first["rotation"], second["rotation"]]))
    start, end = np.array(first["translation"]), np.array(second["translation"])
    translation = start + fraction * (end - start)
    return matrix_of(translation=translation, rotation=slerp(fraction).as_quat())


def assert_close(actual, expected, tolerance=1e-9):
    assert np.shape(actual) == np.shape(expected)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def assert_pose(pose, expected, tolerance=1e-9):
    """`pose` is a reply, and `expected` a matrix or a transform's keys."""
    assert "matrix" in pose or {"translation", "rotation"} <= pose.keys(), pose
    if "rotation" in pose:
        assert_close(np.linalg.norm(pose["rotation"]), 1, 1e-12)
    wanted = matrix_of(expected) if isinstance(expected, dict) else expected
    assert_close(matrix_of(pose), wanted, tolerance)


def link(frame, parent="world", x=0, **keys):
    """An entry for `set` or `publish`, `x` metres along its parent's x axis."""
    shift = {} if "matrix" in keys else {"translation": [x, 0, 0]}
    return {"frame": frame, "parent": parent, **shift, **keys}


def sample(frame, seconds, x=0, parent="world", **keys):
    return link(frame, parent, x, stamp=ns(seconds), **keys)


def joint(name, type="prismatic", parent="world", **keys):
    """A frame moved by the joint of the same name. Prismatic along x shows the position as x."""
    return {"frame": name, "parent": parent, "joint": {"name": name, "type": type, **keys}}


def x_of(rpc, source, seconds=None, target="world", **options):
    """The source's x in the target, at an instant or else as the options say."""
    if seconds is not None:
        options["time"] = ns(seconds)
    return rpc.call("lookup", target, source, options)["translation"][0]


def listing(rpc):
    """The entries of `frames` by name, less `age`, which changes by itself."""
    page = rpc.call("frames")
    assert page["cursor"] is None
    return {e["frame"]: {k: v for k, v in e.items() if k != "age"} for e in page["frames"]}


def lasting(entries):
    """The entries of `listing`, less the warning `silent`, which comes by itself after a second."""
    def trim(entry):
        codes = [code for code in entry.get("warnings", []) if code != "silent"]
        return {**entry, "warnings": codes, "evidence": [entry["evidence"][code] for code in codes]}

    return {name: trim(entry) for name, entry in entries.items()}


def refuse_write(rpc, code, method, *params):
    """Asserts that a write is refused and changes nothing. Returns the refusal."""
    before = lasting(listing(rpc))
    refusal = rpc.refused(code, method, *params)
    assert lasting(listing(rpc)) == before
    return refusal
