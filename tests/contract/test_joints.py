"""Joints: their definition, their motion, and joints that mimic others."""

import math

import numpy as np
import pytest
from wire_poses import (
    SHEAR, assert_close, assert_pose, joint, link, listing, matrix_of, ns, random_pose,
    refuse_write, turn, x_of,
)


def drive(rpc, seconds, **positions):
    assert rpc.call("set_joints", positions, {"stamp": ns(seconds)}) is None


def mimic(name, leader, **keys):
    return joint(name, mimic={"joint": leader, **keys})


@pytest.mark.parametrize("type", ["revolute", "continuous", "prismatic"])
def test_the_pose_is_the_rest_pose_times_the_motion_in_the_frames_own_axes(rpc, type):
    rest, axis = random_pose(np.random.default_rng(2)), np.array([2, -3, 6])
    rpc.call("set", [{**joint("j", type, axis=axis.tolist()), **rest}])
    at_rest = rpc.call("lookup", "world", "j")
    assert at_rest["at_rest"] is True
    assert_pose(at_rest, rest)
    drive(rpc, 1, j=0.7)
    motion = {"translation": 0.1 * axis} if type == "prismatic" else {"rotation": turn(0.7, axis)}
    assert_pose(rpc.call("lookup", "world", "j"), matrix_of(rest) @ matrix_of(motion))
    assert_close(listing(rpc)["j"]["joint"]["axis"], axis / 7)


def test_the_axis_defaults_to_x(rpc):
    rpc.call("set", [joint("j", "revolute")])
    drive(rpc, 1, j=1)
    assert_pose(rpc.call("lookup", "world", "j"), {"rotation": turn(1, (1, 0, 0))})


@pytest.mark.parametrize(
    "type, start, end, quarter",
    [
        ("revolute", -2, 2, -1),
        ("revolute", 0, 4 * math.pi, math.pi),
        ("continuous", -2, 2, -2 - (2 * math.pi - 4) / 4),
        ("continuous", 0, 4 * math.pi + 0.4, 0.1),
    ],
)
def test_only_a_continuous_joint_takes_the_shortest_arc(rpc, type, start, end, quarter):
    rpc.call("set", [joint("j", type, axis=[0, 0, 1])])
    drive(rpc, 0, j=start)
    drive(rpc, 4, j=end)
    assert_pose(rpc.call("lookup", "world", "j", {"time": ns(1)}), {"rotation": turn(quarter)})


def test_limits_are_reported_and_not_enforced(rpc):
    rpc.call("set", [joint("j", lower=-1, upper=1)])
    drive(rpc, 1, j=1.5)
    entry = listing(rpc)["j"]
    assert (entry["joint"]["lower"], entry["joint"]["upper"], entry["position"]) == (-1, 1, 1.5)
    assert x_of(rpc, "j") == 1.5


@pytest.mark.parametrize(
    "entry",
    [
        joint("j", "fixed"),
        joint("j", None),
        link("j", joint={"type": "revolute"}),
        link("j", joint="revolute"),
        joint("j", axis=[0, 0, 0]),
        joint("j", axis=[0, 1]),
        joint("j", mimic={}),
        {**joint("j"), "scale": [2, 2, 2]},
        {**joint("j"), "matrix": SHEAR},
    ],
)
def test_a_bad_definition_is_invalid(rpc, entry):
    refuse_write(rpc, "invalid", "set", [entry])


def test_positions_go_by_the_joints_name_not_the_frames(rpc):
    rpc.call("set", [{**joint("elbow"), "frame": "forearm"}])
    drive(rpc, 1, elbow=2)
    assert x_of(rpc, "forearm") == 2
    refuse_write(rpc, "unknown_joint", "set_joints", {"elbow": 3, "forearm": 3}, {"stamp": ns(2)})


def test_positions_make_a_history_as_samples_do(rpc):
    rpc.call("set", [joint("j"), joint("k")])
    for seconds, position in [(20, 0), (18, 9), (18, 4)]:
        drive(rpc, seconds, j=position)
    assert x_of(rpc, "j", 19) == pytest.approx(2)
    refusal = refuse_write(rpc, "too_old", "set_joints", {"k": 1, "j": 1}, {"stamp": ns(9)})
    assert refusal.details["frame"] == "j"


def test_a_joint_name_held_by_another_frame_is_a_conflict(rpc):
    twin = {**joint("j"), "frame": "twin"}
    refuse_write(rpc, "conflict", "set", [joint("j"), twin])
    rpc.call("set", [joint("j")])
    refuse_write(rpc, "conflict", "set", [twin])


def test_two_frames_may_swap_their_joint_names_in_one_call(rpc):
    rpc.call("set", [joint("a"), joint("b")])
    rpc.call("set", [{**joint("b"), "frame": "a"}, {**joint("a"), "frame": "b"}])
    drive(rpc, 1, a=1, b=2)
    assert (x_of(rpc, "a"), x_of(rpc, "b")) == (2, 1)


@pytest.fixture
def chain(rpc):
    """b = 2 a + 1, c = -3 b + 0.5, d = c. Followers come before their leaders."""
    b, c = mimic("b", "a", multiplier=2, offset=1), mimic("c", "b", multiplier=-3, offset=0.5)
    rpc.call("set", [mimic("d", "c"), c, b, joint("a")])
    return rpc


def test_chains_of_mimics_are_followed_through_history(chain):
    drive(chain, 1, a=1)
    drive(chain, 3, a=3)
    assert [x_of(chain, name) for name in "abcd"] == [3, 7, -20.5, -20.5]
    assert [x_of(chain, name, 2) for name in "abcd"] == pytest.approx([2, 5, -14.5, -14.5])


@pytest.mark.parametrize("positions", [{"a": 1, "b": 10}, {"b": 10, "a": 1}])
def test_a_position_given_in_the_same_call_wins_over_the_derived_one(chain, positions):
    drive(chain, 1, **positions)
    assert [x_of(chain, name) for name in "abcd"] == [1, 10, -29.5, -29.5]


def test_an_undriven_mimic_stands_where_its_leader_at_zero_puts_it(chain):
    assert [x_of(chain, name) for name in "abcd"] == [0, 1, -2.5, -2.5]
    assert chain.call("lookup", "world", "c")["at_rest"] is True
    assert listing(chain)["c"]["position"] == -2.5


def test_an_undriven_mimic_follows_a_redefined_leader(chain):
    chain.call("set", [mimic("b", "a", offset=2)])
    assert [x_of(chain, name) for name in "bcd"] == [2, -5.5, -5.5]


def test_a_loop_of_mimics_is_a_cycle(chain):
    refuse_write(chain, "cycle", "set", [mimic("a", "d")])
    refuse_write(chain, "cycle", "set", [mimic("e", "e")])


def test_a_mimic_needs_its_leader(rpc):
    refusal = refuse_write(rpc, "unknown_joint", "set", [mimic("b", "nobody")])
    assert refusal.details["joint"] == "nobody"


@pytest.mark.parametrize("entry", [link("a"), {"frame": "a"}, {**joint("other"), "frame": "a"}])
def test_a_leader_cannot_be_defined_away(chain, entry):
    refuse_write(chain, "conflict", "set", [entry])
