"""`set`: kinds of frame, rest poses, redefinition and `replace`."""

import itertools

import numpy as np
import pytest
from wire_poses import (
    FLAT, SHEAR, assert_pose, joint, lasting, link, listing, ns, refuse_write, sample, turn, x_of,
)


def shape(rpc):
    return {name: (entry["parent"], entry["kind"]) for name, entry in listing(rpc).items()}


def test_each_kind_of_frame_is_made_and_an_unknown_parent_becomes_a_root(rpc):
    entries = [{"frame": "alone"}, link("s"), link("d", dynamic=True), joint("j", parent="s")]
    assert rpc.call("set", entries) is None
    assert shape(rpc) == {
        "alone": (None, "root"),
        "world": (None, "root"),
        "s": ("world", "static"),
        "d": ("world", "dynamic"),
        "j": ("s", "joint"),
    }


def test_an_empty_write_does_nothing(rpc):
    assert [rpc.call("set", []), rpc.call("publish", []), rpc.call("set_joints", {})] == [None] * 3
    assert listing(rpc) == {}


def test_a_static_frame_answers_for_all_time(rpc):
    rpc.call("set", [link("a", x=1)])
    rpc.call("set", [link("a", x=2)])
    assert [x_of(rpc, "a", time=t) for t in (-(2**63), 0, 2**63 - 1, "common")] == [2] * 4


@pytest.mark.parametrize("matrix", [SHEAR, FLAT, np.diag([0, 0, 0, 1]).tolist()])
def test_a_static_frame_holds_any_affine_matrix(rpc, matrix):
    rpc.call("set", [link("a", matrix=matrix)])
    assert rpc.call("lookup", "world", "a", {"format": "matrix"})["matrix"] == matrix


def test_a_root_can_be_given_a_parent_and_brings_its_tree(rpc):
    rpc.call("set", [link("a", "base", x=1)])
    rpc.call("set", [link("base", "world", x=2)])
    assert x_of(rpc, "a") == 3


def test_a_bare_entry_makes_a_frame_a_root_and_keeps_its_children(rpc):
    rpc.call("publish", [sample("a", 1), sample("b", 1, x=1, parent="a")])
    rpc.call("set", [{"frame": "a"}])
    assert shape(rpc)["a"] == (None, "root")
    assert x_of(rpc, "b", target="a") == 1
    rpc.refused("disconnected", "lookup", "world", "b")


@pytest.mark.parametrize(
    "entry",
    [
        {},
        {"parent": "world"},
        {"frame": "a", "translation": [1, 0, 0]},
        {"frame": "a", "dynamic": True},
        {"frame": "a", "joint": {"name": "j", "type": "revolute"}},
        link("a", dynamic=1),
        link("a", dynamic=True, matrix=SHEAR),
        link("a", dynamic=True, rest="sometimes"),
        link("a", rest="none"),
        {**joint("a"), "rest": "static"},
        {**joint("a"), "dynamic": True},
        "a",
    ],
)
def test_an_entry_that_defines_no_frame_is_invalid(rpc, entry):
    refuse_write(rpc, "invalid", "set", [link("good"), entry])


@pytest.mark.parametrize("again", ["camera", "/camera"])
def test_a_frame_named_twice_is_invalid(rpc, again):
    assert "camera" in refuse_write(rpc, "invalid", "set", [link("camera"), link(again)]).message


@pytest.mark.parametrize(
    "entries",
    [[link("x", "x")], [link("x", "y"), link("y", "x")], [link("new"), link("world", "b")]],
)
def test_a_loop_is_a_cycle(rpc, entries):
    rpc.call("set", [link("a"), link("b", "a")])
    refuse_write(rpc, "cycle", "set", entries)


def test_a_write_is_judged_on_its_end_state_in_any_order(rpc):
    upside_down = [{"frame": "b"}, link("a", "b", x=-2), link("world", "a", x=-1)]
    for entries in itertools.permutations(upside_down):
        rpc.call("set", [link("b", "a", x=2), link("a", x=1), {"frame": "world"}])
        rpc.call("set", entries)
        pose = rpc.call("lookup", None, "world")
        assert (pose["root"], pose["translation"]) == ("b", [-3, 0, 0])


def test_a_rest_pose_answers_latest_until_the_first_sample(rpc):
    rpc.call("set", [link("a", x=1, dynamic=True, scale=[2, 2, 2])])
    pose = rpc.call("lookup", "world", "a")
    assert (pose["stamp"], pose["at_rest"]) == (None, True)
    assert_pose(pose, {"translation": [1, 0, 0], "scale": [2, 2, 2]})
    rpc.call("publish", [sample("a", 1, x=5)])
    pose = rpc.call("lookup", "world", "a")
    assert "at_rest" not in pose
    assert_pose(pose, {"translation": [5, 0, 0]})


@pytest.mark.parametrize("entry", [link("a", dynamic=True), joint("a")])
@pytest.mark.parametrize("time", ["common", 0])
def test_a_rest_pose_answers_no_instant(rpc, entry, time):
    rpc.call("set", [entry])
    assert rpc.refused("no_data", "lookup", "world", "a", {"time": time}).details["frame"] == "a"


def test_rest_none_leaves_a_frame_without_a_pose(rpc):
    rpc.call("set", [link("a", dynamic=True, rest="none")])
    rpc.refused("no_data", "lookup", "world", "a")


def test_rest_static_answers_every_instant_until_the_next_sample(rpc):
    rpc.call("set", [link("a", x=1, dynamic=True, rest="static")])
    assert [x_of(rpc, "a", time=t) for t in ("latest", "common", 0, ns(99))] == [1] * 4
    rpc.call("publish", [sample("a", 1, x=5)])
    assert x_of(rpc, "a") == 5
    rpc.refused("too_new", "lookup", "world", "a", {"time": ns(99)})


def test_a_rest_pose_belongs_to_the_parent_it_was_set_under(rpc):
    rpc.call("set", [link("a", x=1, dynamic=True), link("shelf", x=10)])
    rpc.call("publish", [sample("a", 1, parent="shelf")])
    rpc.call("clear_history")
    assert shape(rpc)["a"] == ("shelf", "dynamic")
    rpc.refused("no_data", "lookup", "world", "a")


ROBOT = [
    link("base", x=1, dynamic=True, rotation=[0.1, 0.2, 0.3, 0.93]),
    {**joint("j", parent="base", axis=[1, 2, 3], lower=-1, upper=1), "rotation": turn(0.3)},
]


@pytest.fixture
def robot(rpc):
    rpc.call("set", ROBOT)
    rpc.call("publish", [sample("base", 1), sample("base", 2)])
    rpc.call("set_joints", {"j": 0.5}, {"stamp": 1})
    return rpc


@pytest.mark.parametrize("options", [{}, {"replace": "world"}])
def test_loading_a_robot_again_does_not_disturb_it(robot, options):
    before = listing(robot)
    robot.call("set", ROBOT, options)
    assert lasting(listing(robot)) == lasting(before)
    assert (before["base"]["samples"], before["j"]["samples"]) == (2, 1)


@pytest.mark.parametrize(
    "changed",
    [
        {**ROBOT[0], "translation": [1.000001, 0, 0]},
        {**ROBOT[0], "parent": "elsewhere"},
        {**ROBOT[1], "rotation": turn(0.4)},
        {**ROBOT[1], "joint": {**ROBOT[1]["joint"], "axis": [0, 0, 1]}},
        {**ROBOT[1], "joint": {**ROBOT[1]["joint"], "type": "revolute"}},
        {**ROBOT[1], "joint": {**ROBOT[1]["joint"], "upper": 2}},
        link("j", "base", dynamic=True),
    ],
)
def test_a_changed_definition_drops_that_frames_history_alone(robot, changed):
    robot.call("set", [changed])
    samples = {name: listing(robot)[name]["samples"] for name in ("base", "j")}
    assert samples == {"base": 2, "j": 1, changed["frame"]: 0}


def test_set_makes_a_moving_frame_static(robot):
    robot.call("set", [link("base", x=7), link("j", "base", x=1)])
    assert x_of(robot, "j", 99) == 8
    robot.refused("unknown_joint", "set_joints", {"j": 1}, {"stamp": 2})


def test_replace_removes_the_descendants_left_out_and_names_them(rpc):
    rpc.call("set", [link("robot"), link("table"), link("arm", "robot"), link("hand", "arm")])
    rpc.call("set", [link("finger", "hand"), link("leg", "robot"), link("foot", "leg")])
    removed = rpc.call("set", [link("hand", "arm", x=1)], {"replace": "robot"})
    assert sorted(removed) == ["finger", "foot", "leg"]
    assert set(listing(rpc)) == {"world", "table", "robot", "arm", "hand"}


def test_replace_is_judged_on_the_end_state(rpc):
    rpc.call("set", [link("arm", "robot"), link("hand", "arm"), link("cup", "hand")])
    assert rpc.call("set", [link("hand", "elsewhere")], {"replace": "robot"}) == ["arm"]
    assert set(listing(rpc)) == {"robot", "elsewhere", "hand", "cup"}


def test_replace_works_on_the_first_load(rpc):
    assert rpc.call("set", [link("arm", "robot")], {"replace": "robot"}) == []


def test_replace_with_no_frames_empties_the_subtree(rpc):
    rpc.call("set", [link("a"), link("b", "a")])
    assert rpc.call("set", [], {"replace": "a"}) == ["b"]


def test_a_refused_replace_removes_nothing(rpc):
    rpc.call("set", [link("a"), link("b", "a")])
    refuse_write(rpc, "cycle", "set", [link("c", "c")], {"replace": "world"})


def test_replace_may_not_remove_a_joint_that_a_survivor_mimics(rpc):
    rpc.call("set", [joint("leader", parent="robot"), joint("follower", mimic={"joint": "leader"})])
    refuse_write(rpc, "conflict", "set", [], {"replace": "robot"})


def test_replace_frees_the_joint_names_of_what_it_removes(rpc):
    rpc.call("set", [joint("j")])
    assert rpc.call("set", [{**joint("j"), "frame": "renamed"}], {"replace": "world"}) == ["j"]
    rpc.call("set_joints", {"j": 2})
    assert x_of(rpc, "renamed") == 2
