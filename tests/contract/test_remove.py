"""`remove` and `clear_history`."""

import pytest
from wire_poses import joint, link, listing, ns, refuse_write, sample, x_of


def test_a_leaf_goes_and_its_root_stays(rpc):
    rpc.call("set", [link("a")])
    assert rpc.call("remove", "a") == 1
    assert set(listing(rpc)) == {"world"}
    rpc.refused("unknown_frame", "lookup", "world", "a")
    rpc.refused("unknown_frame", "remove", "a")


def test_a_frame_with_children_goes_only_recursively(rpc):
    rpc.call("set", [link("a"), link("b", "a"), joint("c", parent="b"), link("other")])
    rpc.call("publish", [sample("d", 1, parent="a")])
    for options in ({}, {"recursive": False}):
        refusal = refuse_write(rpc, "conflict", "remove", "a", options)
        assert refusal.details["frame"] == "a" and "recursive" in refusal.message
    assert rpc.call("remove", "a", {"recursive": True}) == 4
    assert set(listing(rpc)) == {"world", "other"}
    rpc.refused("unknown_joint", "set_joints", {"c": 1})


def test_a_joint_that_a_survivor_mimics_cannot_go(rpc):
    rpc.call("set", [link("hand"), joint("left", parent="hand")])
    rpc.call("set", [joint("right", mimic={"joint": "left"})])
    refuse_write(rpc, "conflict", "remove", "left")
    refuse_write(rpc, "conflict", "remove", "hand", {"recursive": True})
    assert rpc.call("remove", "world", {"recursive": True}) == 4


def test_a_leader_can_go_after_its_mimic(rpc):
    rpc.call("set", [joint("left"), joint("right", mimic={"joint": "left"})])
    rpc.call("remove", "right")
    rpc.call("set_joints", {"left": 1})
    assert rpc.call("remove", "left") == 1


def test_a_past_sample_under_a_removed_parent_is_unknown_frame(rpc):
    rpc.call("set", [link("tray", x=10)])
    rpc.call("publish", [sample("cup", 1, parent="tray"), sample("cup", 2, x=1)])
    assert rpc.call("remove", "tray") == 1
    rpc.call("set", [link("newcomer", x=99)])
    rpc.refused("unknown_frame", "lookup", "world", "cup", {"time": ns(1)})
    assert x_of(rpc, "cup", 2) == 1


def test_a_frame_made_again_has_no_past(rpc):
    rpc.call("publish", [sample("a", 100)])
    rpc.call("remove", "a")
    rpc.call("publish", [sample("a", 1)])
    assert listing(rpc)["a"]["samples"] == 1


@pytest.fixture
def moving(rpc):
    rpc.call("set", [link("fixed", x=1), link("rested", x=2, dynamic=True), joint("j")])
    rpc.call("publish", [sample("rested", 100, x=5), sample("bare", 100, x=6, parent="fixed")])
    rpc.call("set_joints", {"j": 7}, {"stamp": ns(100)})
    return rpc


def test_clearing_leaves_definitions_parents_and_rest_poses(moving):
    assert moving.call("clear_history") is None
    assert [x_of(moving, name) for name in ("fixed", "rested", "j")] == [1, 2, 0]
    assert moving.refused("no_data", "lookup", "world", "bare").details["frame"] == "bare"
    entry = listing(moving)["bare"]
    assert (entry["parent"], entry["kind"], entry["samples"]) == ("fixed", "dynamic", 0)


@pytest.mark.parametrize(
    "frames, left", [([], [1, 1, 1]), (["j", "j"], [1, 1, 0]), (["bare", "fixed"], [1, 0, 1])]
)
def test_clearing_some_frames_leaves_the_others(moving, frames, left):
    moving.call("clear_history", {"frames": frames})
    assert [listing(moving)[name]["samples"] for name in ("rested", "bare", "j")] == left


def test_clearing_an_unknown_frame_clears_none(moving):
    refuse_write(moving, "unknown_frame", "clear_history", {"frames": ["bare", "nothing"]})


def test_after_clearing_time_may_start_again_on_any_clock(moving):
    moving.refused("too_old", "publish", [sample("rested", 0)])
    moving.call("clear_history")
    moving.call("publish", [sample("rested", 0, x=8)])
    moving.call("set_joints", {"j": 9})
    assert (x_of(moving, "rested", 0), x_of(moving, "j")) == (8, 9)
