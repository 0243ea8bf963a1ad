"""`transform` with `times`, compared with one lookup for each point."""

import numpy as np
import pytest
from harness import SECOND, Refusal
from scipy.spatial.transform import Rotation

COUNT = 600
random = np.random.default_rng(18)
CLOUD = random.uniform(-50, 50, (COUNT, 3))
COLUMNS = np.arange(30) * (SECOND // 30)
ORDERS = {
    "by column": np.repeat(COLUMNS, 20),
    "by ring": np.tile(COLUMNS, 20),
    "shuffled": random.permutation(np.tile(COLUMNS, 20)),
    "all distinct": np.arange(COUNT) * 1000003,
    "all distinct, shuffled": random.permutation(COUNT) * 1000003,
    "one instant": np.full(COUNT, 77),
}


@pytest.fixture
def robot(rpc):
    turns = Rotation.random(11, random_state=3).as_quat().tolist()
    rpc.call("publish", [
        {"frame": "base", "parent": "map", "stamp": i * SECOND // 10, "rotation": turns[i],
         "translation": [i, i * i / 10, 0]} for i in range(11)])
    rpc.call("set", [
        {"frame": "lidar", "parent": "base", "translation": [0.2, 0, 1], "rotation": turns[0]},
        {"frame": "skewed", "parent": "lidar",
         "matrix": [[2, 1, 0, 0], [0, 1, 0, 3], [0, 0, -1, 0], [0, 0, 0, 1]]},
        {"frame": "flat", "parent": "lidar", "scale": [1, 1, 0]},
        {"frame": "map", "parent": "utm", "translation": [5e5, 4e6, 0]}])
    return rpc


def deskew(rpc, target, source, cloud, times, **options):
    reply = rpc.call("transform", target, source, cloud.tobytes(),
                     {"times": np.asarray(times, "<i8").tobytes(), **options})
    dtype = "<f4" if options.get("dtype") == "f32" else "<f8"
    return np.frombuffer(reply.pop("data"), dtype).reshape(-1, 3), reply


def one_by_one(rpc, target, source, cloud, times, kind="point", **options):
    key = "source_time" if "fixed" in options else "time"
    found = {t: rpc.call("lookup", target, source, {key: t, "format": "matrix", **options})
             for t in set(times.tolist())}
    matrices = np.array([found[t]["matrix"] for t in times.tolist()])
    linear = matrices[:, :3, :3]
    if kind == "normal":
        normals = np.einsum("nji,nj->ni", np.linalg.inv(linear), cloud)
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)
    return np.einsum("nij,nj->ni", linear, cloud) + (kind == "point") * matrices[:, :3, 3]


def refusal(*arguments, **options):
    with pytest.raises(Refusal) as caught:
        deskew(*arguments, **options)
    return caught.value


@pytest.mark.parametrize("source", ["lidar", "skewed"])
def test_every_order_kind_and_dtype_equals_a_lookup_for_each_point(robot, source):
    floats = CLOUD.astype("<f4")
    for times in ORDERS.values():
        for kind in "point", "vector", "normal":
            expected = one_by_one(robot, "map", source, floats.astype(float), times, kind)
            for dtype, cloud, tolerance in [("f64", floats.astype(float), 1e-9),
                                            ("f32_to_f64", floats, 1e-9), ("f32", floats, 2e-5)]:
                result, reply = deskew(robot, "map", source, cloud, times, kind=kind, dtype=dtype)
                np.testing.assert_allclose(result, expected, rtol=0, atol=tolerance)
                assert reply == {"stamp": None}


@pytest.mark.parametrize("time", [SECOND // 3, "latest"])
def test_a_fixed_frame_gives_the_cloud_in_the_sensor_at_one_instant(robot, time):
    times, options = ORDERS["by ring"], {"fixed": "map", "time": time, "interpolation": "cubic"}
    for kind in "point", "normal":
        result, reply = deskew(robot, "lidar", "lidar", CLOUD, times, kind=kind, **options)
        expected = one_by_one(robot, "lidar", "lidar", CLOUD, times, kind, **options)
        np.testing.assert_allclose(result, expected, rtol=0, atol=1e-9)
        assert reply == {"stamp": SECOND if time == "latest" else time}


def test_the_instant_of_a_missing_point_is_ignored(robot):
    cloud, times = CLOUD.copy(), ORDERS["by ring"].copy()
    cloud[::7, 1], times[::7] = np.nan, -5 * SECOND
    result, _ = deskew(robot, "map", "lidar", cloud, times)
    expected = one_by_one(robot, "map", "lidar", cloud, ORDERS["by ring"])
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-9)
    assert np.isnan(deskew(robot, "map", "lidar", cloud[::7], times[::7])[0]).all()
    assert deskew(robot, "map", "lidar", cloud[:0], [])[0].size == 0


def test_there_may_be_more_instants_than_the_limit_on_entries(robot):
    times = np.arange(150000) * 6000
    result, _ = deskew(robot, "map", "base", np.zeros((len(times), 3)), times)
    np.testing.assert_allclose(result[:, 0], times / 1e8, rtol=0, atol=1e-9)


def test_flags_and_strict(robot):
    floats, times = CLOUD.astype("<f4"), ORDERS["by ring"]
    assert deskew(robot, "utm", "lidar", floats, times, dtype="f32")[1]["imprecise"]
    assert refusal(robot, "utm", "lidar", floats, times, dtype="f32", strict=True).code == "limit"
    robot.call("publish", [{"frame": "base", "stamp": 5 * SECOND}])
    for source in "lidar", "skewed":
        assert deskew(robot, "map", source, CLOUD[:2], [0, 2 * SECOND])[1]["gap"]
        assert refusal(robot, "map", source, CLOUD[:2], [0, 2 * SECOND], strict=True).code == "gap"
    assert deskew(robot, "lidar", "lidar", CLOUD[:1], [0], fixed="map", time=2 * SECOND)[1]["gap"]


def test_a_wait_carries_each_point_once(robot):
    options = {"times": [0, 2 * SECOND], "timeout": 20}
    waiting = robot.send("transform", "map", "base", [[0, 0, 0], [0, 0, 0]], options)
    for x in 1.5, 2:
        robot.call("publish", [{"frame": "base", "stamp": int(x * SECOND), "translation": [x] * 3}])
    assert robot.result(waiting)["data"] == [[0, 0, 0], [2, 2, 2]]


def test_refusals(robot):
    two = (robot, "map", "lidar", CLOUD[:2])
    assert "3 instants for 2 points" in refusal(*two, [0, 1, 2]).message
    for options in {"time": 0}, {"time": "latest"}, {"fixed": "map", "source_time": "latest"}:
        assert refusal(*two, [0, 1], **options).code == "invalid"
    assert refusal(*two, [0, 9 * SECOND]).details["time"] == 9 * SECOND
    assert refusal(*two, [0, 1], fixed="odom").details == {"frame": "odom"}
    assert refusal(robot, "map", "flat", CLOUD[:1], [0], kind="normal").code == "singular"


def test_the_error_for_a_float_instant_says_how_to_send_one(robot):
    for options in {"time": 1.7e18}, {"times": [1.7e18]}:
        with pytest.raises(Refusal, match="integer of nanoseconds, not a float.*BigInt"):
            robot.call("transform", "map", "base", [[0, 0, 0]], options)
