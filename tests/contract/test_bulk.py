"""`trajectory` and `transform`: many instants or many points in one call."""

import math

import numpy as np
import pytest
from wire_poses import (
    FLAT, SHEAR, assert_close, assert_pose, between, link, matrix_of, ns, random_pose, sample, turn,
)

AFFINE = matrix_of(rotation=turn(1, (1, 2, 3)), scale=[2, -1, 3]) @ SHEAR


def rows(reply):
    assert reply.keys() == {"poses"}
    return np.frombuffer(reply["poses"], "<f8").reshape(-1, 7)


@pytest.fixture
def line(rpc):
    """`a` has x = t from 1 s to 3 s."""
    rpc.call("publish", [sample("a", t, x=t) for t in (1, 2, 3)])
    return rpc


@pytest.mark.parametrize("pack", [np.ndarray.tolist, np.ndarray.tobytes], ids=["array", "bin"])
def test_a_trajectory_is_seven_doubles_an_instant_in_the_order_asked(rpc, pack):
    rng = np.random.default_rng(7)
    poses, mount = [random_pose(rng) for _ in range(5)], random_pose(rng)
    rpc.call("publish", [sample("base", t, **pose) for t, pose in enumerate(poses)])
    rpc.call("set", [link("camera", "base", **mount)])
    times = rng.integers(0, ns(4), 40).astype("<i8").repeat(2)
    answers = rows(rpc.call("trajectory", "world", "camera", pack(times)))
    for t, row in zip(times / 1e9, answers, strict=True):
        expected = between(poses[int(t)], poses[int(t) + 1], t % 1) @ matrix_of(mount)
        assert_pose({"translation": row[:3], "rotation": row[3:]}, expected)


@pytest.mark.parametrize("times", [[], b""])
def test_no_instants_give_no_poses(line, times):
    assert line.call("trajectory", "world", "a", times) == {"poses": b""}


def test_a_trajectory_takes_interpolation_hold_and_max_age(line):
    options = {"interpolation": "previous", "hold": 1, "max_age": 3600}
    assert list(rows(line.call("trajectory", None, "a", [ns(1.5), ns(4)], options))[:, 0]) == [1, 3]
    line.refused("stale", "trajectory", "world", "a", [ns(2)], {"max_age": 1e-9})


@pytest.mark.parametrize(
    "options", [{"time": 1}, {"format": "matrix"}, {"fixed": "world", "source_time": 1}]
)
def test_a_trajectory_takes_no_other_lookup_option(line, options):
    line.refused("invalid", "trajectory", "world", "a", [ns(2)], options)


@pytest.mark.parametrize("times", [bytes(7), bytes(12), ["latest"], [None], None])
def test_times_of_the_wrong_shape_are_invalid(line, times):
    line.refused("invalid", "trajectory", "world", "a", times)


def test_one_instant_outside_the_history_refuses_the_trajectory(line):
    refusal = line.refused("too_new", "trajectory", "world", "a", [ns(2), ns(4), ns(1)])
    assert refusal.details["time"] == ns(4)


def test_a_trajectory_follows_a_change_of_parent(line):
    line.call("set", [link("far", x=100)])
    line.call("publish", [sample("a", 4, parent="far")])
    reply = line.call("trajectory", "world", "a", [ns(4), ns(2.5), ns(3.5), ns(4)])
    assert_close(rows(reply)[:, 0], [100, 2.5, 3, 100])


@pytest.mark.parametrize("keys", [{"scale": [2, 2, 2]}, {"scale": [-1, 1, 1]}, {"matrix": SHEAR}])
def test_a_trajectory_needs_a_rigid_path(line, keys):
    line.call("set", [link("b", "a", **keys)])
    line.refused("not_rigid", "trajectory", "world", "b", [ns(2)])


def carried(points, kind):
    if kind == "normal":
        normals = points @ np.linalg.inv(AFFINE[:3, :3])
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)
    return points @ AFFINE[:3, :3].T + (0 if kind == "vector" else AFFINE[:3, 3])


@pytest.mark.parametrize("kind", [None, "point", "vector", "normal"])
def test_data_is_carried_by_its_kind_and_returned_in_the_form_given(rpc, kind):
    rpc.call("set", [link("a", matrix=AFFINE.tolist())])
    points = np.random.default_rng(8).uniform(-5, 5, (1001, 3))
    reply = rpc.call("transform", "world", "a", points.tolist(), {"kind": kind})
    assert reply.keys() == {"stamp", "data"} and reply["stamp"] is None
    assert_close(reply["data"], carried(points, kind))
    for dtype, code, tolerance in [(None, "<f8", 1e-9), ("f64", "<f8", 1e-9), ("f32", "<f4", 1e-5)]:
        packed = points.astype(code).tobytes()
        reply = rpc.call("transform", "world", "a", packed, {"kind": kind, "dtype": dtype})
        answer = np.frombuffer(reply["data"], code).reshape(-1, 3)
        assert_close(answer, carried(points, kind), tolerance)


@pytest.mark.parametrize("data", [[], b""])
def test_no_points_give_no_points(line, data):
    assert line.call("transform", "world", "a", data) == {"stamp": ns(3), "data": data}


@pytest.mark.parametrize("kind", ["point", "vector", "normal"])
def test_nan_passes_through_and_spoils_no_other_point(line, kind):
    points = np.array([[0, 1, 0], [math.nan] * 3, [0, 0, 1]])
    expected = points + [3 * (kind == "point"), 0, 0]
    listed = line.call("transform", "world", "a", points.tolist(), {"kind": kind})
    np.testing.assert_array_equal(listed["data"], expected)
    packed = line.call("transform", "world", "a", points.tobytes(), {"kind": kind})
    np.testing.assert_array_equal(np.frombuffer(packed["data"]), expected.ravel())


@pytest.mark.parametrize(
    "options, stamp, x",
    [
        ({"time": ns(1.5)}, 1.5, 1.5),
        ({"time": ns(1.5), "interpolation": "previous"}, 1.5, 1),
        ({"time": ns(4), "hold": 1, "max_age": 3600}, 4, 3),
        ({"time": ns(3), "fixed": "world", "source_time": ns(1)}, 3, 1),
    ],
)
def test_transform_takes_the_options_of_lookup(line, options, stamp, x):
    reply = line.call("transform", "world", "a", [[0, 0, 0]], options)
    assert reply == {"stamp": ns(stamp), "data": [[x, 0, 0]]}


@pytest.mark.parametrize(
    "data, options",
    [
        ([0, 0, 0], {}),
        ([[0, 0]], {}),
        ([[0, 0, 0, 1]], {}),
        ([[0, 0, "0"]], {}),
        ([[0, 0, math.inf]], {}),
        (bytes(12), {}),
        (bytes(16), {"dtype": "f32"}),
        (bytes(24), {"dtype": "f16"}),
        (bytes(24), {"kind": "ray"}),
        (bytes(24), {"format": "matrix"}),
    ],
)
def test_data_of_the_wrong_shape_is_invalid(line, data, options):
    line.refused("invalid", "transform", "world", "a", data, options)


def test_an_infinity_in_a_bin_spoils_its_own_point_alone(line):
    points = np.array([[math.inf, 0, 0], [0, 1, 0]])
    carried = np.frombuffer(line.call("transform", "world", "a", points.tobytes())["data"])
    assert not np.isfinite(carried[:3]).any()
    assert_close(carried[3:], [3, 1, 0])


def test_a_singular_path_carries_points_but_no_normals(rpc):
    rpc.call("set", [link("shadow", matrix=FLAT)])
    assert rpc.call("transform", "world", "shadow", [[1, 2, 3]])["data"] == [[1, 2, 0]]
    rpc.refused("singular", "transform", "world", "shadow", [[1, 0, 0]], {"kind": "normal"})


def test_single_floats_are_carried_by_a_double_transform(rpc):
    rpc.call("set", [link("a", x=-4_000_000.3)])
    point = np.array([4_000_000, 0, 0], "<f4").tobytes()
    reply = rpc.call("transform", "world", "a", point, {"dtype": "f32"})
    assert_close(np.frombuffer(reply["data"], "<f4"), [-0.3, 0, 0], 1e-6)
