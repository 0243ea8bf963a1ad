"""Flags, the options that refuse flagged answers, and warnings, through the Python client."""

import pickle

import numpy as np
import pytest

import frametree

MS = 10**6
SECOND = 10**9
HOLE = 3 * SECOND
LIFT = {"frame": "lift", "parent": "base", "joint": {"name": "z", "type": "prismatic", "upper": 1}}

READS = {
    "lookup": lambda tree, time, **more: tree.lookup("map", "tag", time=time, **more),
    "trajectory": lambda tree, time, **more: tree.trajectory_with_flags(
        "map", "tag", [time], **more),
    "transform": lambda tree, time, **more: tree.transform(
        "map", "tag", [0, 0, 0], time=time, **more),
    "velocity": lambda tree, time, **more: tree.velocity("map", "tag", time=time, **more),
}


@pytest.fixture
def lost_tag(tree):
    """A tag moves at 1 m/s and is seen at 100 Hz, except from 1 s to 6 s."""
    tree.publish({"frame": "tag", "parent": "map", "translation": [t / 1000, 0, 0], "stamp": t * MS}
                 for t in [*range(0, 1001, 10), 6000])
    return tree


@pytest.mark.parametrize("read", READS.values(), ids=READS)
def test_every_read_flags_a_gap_or_refuses_it(lost_tag, read):
    assert read(lost_tag, SECOND // 2, strict=True, max_gap=0.02).flags == set()
    result = read(lost_tag, HOLE)
    assert (result.gap, result.at_rest, result.restored) == (True, False, False)
    assert result.flags == pickle.loads(pickle.dumps(result)).flags == {"gap"}
    for option in [{"strict": True}, {"max_gap": 4.9}]:
        with pytest.raises(frametree.Gap) as refusal:
            read(lost_tag, HOLE, **option)
        assert refusal.value.details["oldest"] == SECOND
        assert refusal.value.details["newest"] == 6 * SECOND


@pytest.mark.parametrize("option", [{"strict": True}, {"max_gap": 1}])
def test_the_other_calls_refuse_a_gap(lost_tag, option):
    assert lost_tag.lookup_many("map", ["tag"], time=HOLE, **option)["tag"].code == "gap"
    with pytest.raises(frametree.Gap):
        lost_tag.trajectory("map", "tag", [0, HOLE], **option)
    lost_tag.publish({"frame": "cup", "parent": "tag"}, stamp=HOLE)
    with lost_tag.subscribe("map", ["cup"], time="common", **option) as updates:
        assert isinstance(updates.get(10)["cup"], frametree.Gap)
    with pytest.raises(frametree.Gap):
        lost_tag.reparent("cup", "map", time="common", **option)


def test_flagged_results_unpack_without_their_flags(lost_tag):
    stamp, data = lost_tag.transform("map", "tag", [0, 0, 0], time=HOLE)
    assert (stamp, data[0]) == (HOLE, pytest.approx(3))
    stamp, linear, _ = lost_tag.velocity("map", "tag", time=HOLE)
    assert (stamp, linear[0]) == (HOLE, pytest.approx(1))
    assert type(lost_tag.trajectory("map", "tag", [HOLE])) is np.ndarray


def test_a_rest_pose_is_flagged(tree):
    tree.set(LIFT)
    assert tree.transform("base", "lift", [0, 0, 0]).at_rest
    with pytest.raises(frametree.NoData):
        tree.lookup("base", "lift", strict=True)


def test_float32_points_far_away(tree):
    tree.set({"frame": "map", "parent": "utm", "translation": [0, 5_400_000, 0]})
    points = np.array([[0, 0.2, 0]], np.float32)
    narrow = tree.transform("utm", "map", points)
    assert narrow.imprecise and narrow.data.dtype == np.float32
    with pytest.raises(frametree.Limit):
        tree.transform("utm", "map", points, dtype="float32", strict=True)
    for data in [points, points.astype(np.float64)]:
        wide = tree.transform("utm", "map", data, dtype=np.float64, strict=True)
        assert not wide.imprecise
        assert wide.data[0, 1] == pytest.approx(5_400_000.2, abs=1e-6)
    for wrong in [np.int64, np.float32, "wide"]:
        with pytest.raises(frametree.Invalid, match="dtype"):
            tree.transform("utm", "map", [0.0, 0.0, 0.0], dtype=wrong)


def test_reparent_takes_the_pose_at_a_time(tree):
    tree.publish([{"frame": "camera", "parent": "map", "stamp": 0},
                  {"frame": "camera", "translation": [-4, 0, 0], "stamp": 4 * SECOND},
                  {"frame": "box", "parent": "camera", "translation": [2, 0, 0], "stamp": 0}])
    with pytest.raises(frametree.TooNew):
        tree.reparent("box", "map", time=SECOND)
    with pytest.raises(frametree.Stale):
        tree.reparent("box", "map", max_age=1e-9)
    tree.reparent("box", "map", time=SECOND, hold=2)
    assert tree.lookup("map", "box").translation[0] == pytest.approx(1)


def test_keep_samples_and_warnings(tree):
    tree.set(LIFT)
    assert tree.frames()["lift"]["warnings"] == []
    tree.set_joints({"z": 90})
    tree.set({**LIFT, "translation": [0, 0, 0.001]}, keep_samples=True)
    lift = tree.frames()["lift"]
    assert lift["position"] == 90 and "beyond_limit" in lift["warnings"]
    assert "90" in lift["evidence"]["beyond_limit"]
    tree.set(LIFT)
    assert tree.frames()["lift"]["samples"] == 0
