"""Wheels, mimics, mirrored scales and reused names: cases where the obvious pose is wrong."""

import math

import numpy as np
import pytest
from wire_poses import assert_pose, joint, link, listing, ns, sample, turn, x_of

Z = {"axis": [0, 0, 1]}


def drive(rpc, seconds, **positions):
    rpc.call("set_joints", positions, {"stamp": ns(seconds)})


def assert_angle(rpc, frame, seconds, angle, **options):
    pose = rpc.call("lookup", "world", frame, {"time": ns(seconds), **options})
    assert_pose(pose, {"rotation": turn(angle)})


def spin(rpc, frame, **options):
    return rpc.call("velocity", "world", frame, options)["angular"][2]


@pytest.mark.parametrize("interpolation", ["linear", "cubic"])
@pytest.mark.parametrize("leader", ["revolute", "continuous"])
def test_a_geared_mimic_follows_its_leader(rpc, leader, interpolation):
    rpc.call("set", [joint("a", leader, **Z),
                     joint("b", "continuous", mimic={"joint": "a", "multiplier": 4}, **Z),
                     joint("c", "continuous", mimic={"joint": "b", "multiplier": -2}, **Z)])
    drive(rpc, 0, a=0)
    drive(rpc, 1, a=1)
    assert_angle(rpc, "b", 0.5, 2, interpolation=interpolation)
    assert_angle(rpc, "c", 0.25, -2, interpolation=interpolation)
    assert spin(rpc, "b", window=1) == pytest.approx(4)


def test_a_mimic_goes_the_short_way_with_a_leader_that_wraps(rpc):
    rpc.call("set", [joint("a", "continuous", **Z),
                     joint("b", "revolute", mimic={"joint": "a"}, **Z)])
    drive(rpc, 0, a=3)
    drive(rpc, 1, a=-3)
    assert_angle(rpc, "b", 0.5, math.pi)


def test_a_mimic_with_wrapped_positions_of_its_own_still_follows(rpc):
    rpc.call("set", [joint("a", "revolute", **Z),
                     joint("b", "continuous", mimic={"joint": "a", "multiplier": 4}, **Z)])
    drive(rpc, 0, a=0, b=0)
    drive(rpc, 1, a=1, b=4 - 2 * math.pi)
    assert_angle(rpc, "b", 0.5, 2)


@pytest.mark.parametrize(
    "positions, rate",
    [([300, 304, 308], 40), ([-300, -304, -308], -40), ([6.2, 6.2, 0.1], (2 * math.pi - 6.1) * 10)],
)
def test_only_an_encoder_that_wraps_is_wrapped(rpc, positions, rate):
    rpc.call("set", [joint("wheel", "continuous", **Z)])
    for i, position in enumerate(positions):
        drive(rpc, i / 10, wheel=position)
    assert spin(rpc, "wheel") == pytest.approx(rate)


def test_keep_samples_keeps_positions_that_still_mean_the_same(rpc):
    rpc.call("set", [joint("a"), joint("b"), link("c", dynamic=True)])
    rpc.call("publish", [sample("c", 1, x=7)])
    for t in (0, 1):
        drive(rpc, t, a=t, b=t)
    moved = {**joint("a", upper=5), "translation": [0.001, 0, 0]}
    changed = [moved, joint("b", "revolute"), link("c", x=1, dynamic=True)]
    rpc.call("set", changed, {"keep_samples": True})
    assert (x_of(rpc, "a", 0.5), x_of(rpc, "c")) == pytest.approx((0.501, 7))
    assert listing(rpc)["b"]["samples"] == 0


@pytest.mark.parametrize("left_by", ["publish", "reparent"])
def test_past_samples_do_not_hang_under_a_new_frame_of_the_same_name(rpc, left_by):
    rpc.call("set", [link("tray", x=1)])
    rpc.call("publish", [sample("cup", t, parent="tray") for t in (0, 1)])
    if left_by == "publish":
        rpc.call("publish", [sample("cup", 2, x=1)])
    else:
        rpc.call("reparent", "cup", "world", {"stamp": ns(1)})
    rpc.call("remove", "tray")
    rpc.call("set", [link("tray", x=50)])
    refusal = rpc.refused("unknown_frame", "lookup", "world", "cup", {"time": ns(0.5)})
    assert refusal.details["frame"] == "tray"
    rpc.call("publish", [sample("cup", 3, parent="tray")])
    assert x_of(rpc, "cup", 3) == 50


def test_a_late_sample_without_a_parent_takes_the_parent_of_its_time(rpc):
    rpc.call("set", [link("far", x=100)])
    rpc.call("publish", [sample("a", 0), sample("a", 2), sample("a", 3, parent="far")])
    rpc.call("publish", [sample("a", 1, x=1, parent=None)])
    assert x_of(rpc, "a", 1) == 1


@pytest.mark.parametrize("interpolation", ["linear", "cubic"])
@pytest.mark.parametrize(
    "scales",
    [
        [[-1, 1, 1], [1, -1, 1]],
        [[1, 1, 1], [-1, 1, 1]],
        [[1, 1, 1], [-1, -1, -1]],
        [[1, 1, 1], [0.01, 1, 1], [0.01, 1, 1], [1, 1, 1]],
    ],
)
def test_a_frame_never_collapses_between_samples(rpc, scales, interpolation):
    rpc.call("publish", [sample("a", t, scale=scale) for t, scale in enumerate(scales)])
    least = min(abs(np.prod(scale)) for scale in scales)
    for t in np.linspace(0, len(scales) - 1, 25):
        options = {"time": ns(t), "format": "matrix", "interpolation": interpolation}
        assert abs(np.linalg.det(rpc.call("lookup", "world", "a", options)["matrix"])) > least / 2.1


def test_two_mirrored_axes_are_interpolated_as_a_turn(rpc):
    rpc.call("publish", [sample("a", 0, scale=[-1, 1, 1]), sample("a", 1, scale=[1, -1, 1])])
    near_end = rpc.call("lookup", "world", "a", {"time": ns(1) - 1, "format": "matrix"})["matrix"]
    assert np.allclose(near_end, np.diag([1, -1, 1, 1]), atol=1e-6)


def test_a_held_velocity_is_the_last_that_was_measured(rpc):
    rpc.call("publish", [sample("a", i / 10, x=i / 10) for i in range(11)])
    for seconds in (1.05, 1.2):
        velocity = rpc.call("velocity", "world", "a", {"time": ns(seconds), "hold": 0.5})
        assert (velocity["stamp"], velocity["linear"][0]) == (ns(1), pytest.approx(1))
