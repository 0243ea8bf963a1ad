"""The `warnings` of `frames`."""

import time

import pytest
from harness import wait_until
from wire_poses import joint, link, listing, ns, sample


def warnings(rpc, frame="a"):
    """The frame's evidence by code. `silent` is left out, as a slow machine can cause it."""
    entry = listing(rpc)[frame]
    assert list(entry.get("evidence", {})) == entry["warnings"]
    return {code: entry["evidence"][code] for code in entry["warnings"] if code != "silent"}


def publish(rpc, *stamps, **keys):
    for t in stamps:
        rpc.call("publish", [sample("a", t, **keys)])


def test_an_ordinary_stream_has_none(rpc):
    publish(rpc, 0, 1, 3, 2, 4, 4, 5)
    publish(rpc, 6, parent="hand")
    publish(rpc, 7)
    assert warnings(rpc) == {}


def test_a_stream_that_stops_is_silent_but_a_rest_pose_or_a_grasp_is_not(daemon, rpc):
    rpc.call("set", [joint("rest"), link("none", dynamic=True, rest="none")])
    rpc.call("publish", [sample(name, i / 100) for i in range(5) for name in ("a", "held")])
    rpc.call("reparent", "held", "world", {"stamp": ns(0.04)})
    wait_until(lambda: listing(rpc)["a"]["warnings"] == ["silent"])
    entries = listing(rpc)
    assert [entries[name]["warnings"] for name in ("rest", "held", "none")] == [[], [], ["silent"]]
    daemon.restart()
    assert "restart" in listing(daemon.connect())["a"]["evidence"]["silent"]


def test_two_publishers(daemon, rpc):
    for i, name in enumerate(["ekf", "slam"]):
        other = daemon.connect()
        other.call("hello", {"name": name})
        publish(other, i)
    assert "'ekf' and 'slam'" in warnings(rpc)["two_publishers"]


@pytest.mark.parametrize("step", [0, 0.1])
def test_two_parents(rpc, step):
    for i in range(4):
        publish(rpc, i * step, parent=["odom", "map"][i % 2])
    assert "'odom' and 'map'" in warnings(rpc)["two_parents"]


def test_two_clocks_only_within_one_tree(rpc):
    now = time.time()
    stamps = [("a", 5, "world"), ("b", now, "a"), ("apart", now + 9000, "island")]
    rpc.call("publish", [sample(name, t + i * 5, parent=parent)
                         for name, t, parent in stamps for i in range(2)])
    assert "'b'" in warnings(rpc)["two_clocks"] and "'a'" in warnings(rpc, "b")["two_clocks"]
    assert warnings(rpc, "apart") == {}


def test_a_clock_that_went_back_whether_its_samples_are_taken_or_refused(rpc):
    publish(rpc, 5, 0, 0.01)
    assert "from 5 s" in warnings(rpc)["clock_went_back"]
    rpc.call("clear_history")
    publish(rpc, 100)
    assert warnings(rpc) == {}
    for t in (0, 0.01):
        rpc.refused("too_old", "publish", [sample("a", t)])
    assert list(warnings(rpc)) == ["clock_went_back"]


def test_a_stamp_that_jumped(rpc):
    publish(rpc, 0, 1, 86400)
    assert "from 1 s to 86400 s" in warnings(rpc)["stamp_jumped"]


def test_repeated_stamps(rpc):
    publish(rpc, 1, 1, 1, 1)
    assert warnings(rpc)["repeated_stamps"].startswith("3 samples")


@pytest.mark.parametrize(
    "type, limits, position, warned",
    [
        ("revolute", (-1.5, 1.5), 45, True),
        ("revolute", (-1.5, 1.5), -45, True),
        ("revolute", (-1.5, 1.5), 1.55, False),
        ("prismatic", (0, 0.04), 0.07, True),
        ("revolute", (0, 0), 45, False),
        ("continuous", (-1.5, 1.5), 45, False),
    ],
)
def test_a_position_well_beyond_a_limit(rpc, type, limits, position, warned):
    rpc.call("set", [joint("a", type, lower=limits[0], upper=limits[1])])
    rpc.call("set_joints", {"a": position})
    assert list(warnings(rpc)) == ["beyond_limit"] * warned
