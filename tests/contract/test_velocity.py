"""`velocity`."""

import numpy as np
import pytest
from wire_poses import SHEAR, assert_close, joint, link, ns, sample, turn


@pytest.fixture
def falling(rpc):
    """`a` has x = t squared, sampled at 10 Hz up to 2 s."""
    rpc.call("publish", [sample("a", t, x=t * t) for t in np.arange(21) / 10])
    return rpc


@pytest.mark.parametrize(
    "options, stamp, speed",
    [
        ({}, 2, 3.9),
        ({"time": "common"}, 2, 3.9),
        ({"window": 1}, 2, 3),
        ({"time": ns(1), "window": 0.5, "max_age": 3600}, 1, 1.5),
        ({"time": ns(1.05), "interpolation": "previous"}, 1.05, 1.9),
        ({"time": ns(2.5), "window": 1, "hold": 0.5}, 2, 3),
    ],
)
def test_it_is_the_mean_over_the_window_that_ends_at_the_time(falling, options, stamp, speed):
    reply = falling.call("velocity", "world", "a", options)
    assert reply.keys() == {"stamp", "linear", "angular"} and reply["stamp"] == ns(stamp)
    assert_close([reply["linear"], reply["angular"]], [[speed, 0, 0], [0, 0, 0]])


@pytest.mark.parametrize("window", [2, 1e300])
def test_a_window_stops_at_the_earliest_instant_that_there_is(rpc, window):
    rpc.call("publish", [link("a", x=3 * t, stamp=-2**63 + ns(t)) for t in (0, 1)])
    assert_close(rpc.call("velocity", "world", "a", {"window": window})["linear"], [3, 0, 0])


def test_it_is_in_the_targets_axes(rpc):
    rpc.call("set", [link("camera", x=5, rotation=turn(np.pi / 2))])
    rpc.call("publish", [sample("a", t, x=3 * t, rotation=turn(t, (1, 0, 0))) for t in (0, 1)])
    reply = rpc.call("velocity", "camera", "a")
    assert_close([reply["linear"], reply["angular"]], [[0, -3, 0], [0, -1, 0]])


def test_it_is_relative_to_a_target_that_moves(rpc):
    rpc.call("publish", [sample(f, t, x=v * t) for t in (0, 1) for f, v in [("a", 5), ("b", 2)]])
    assert_close(rpc.call("velocity", "b", "a")["linear"], [3, 0, 0])


def test_it_is_that_of_the_sources_origin(rpc):
    rpc.call("publish", [sample("hub", t, rotation=turn(t)) for t in (0, 1)])
    rpc.call("set", [link("rim", "hub", x=2)])
    reply = rpc.call("velocity", None, "rim")
    chord = 2 * np.array([np.cos(1) - np.cos(0.9), np.sin(1) - np.sin(0.9), 0])
    assert_close([reply["linear"], reply["angular"]], [chord / 0.1, [0, 0, 1]])


@pytest.mark.parametrize("kind", ["dynamic", "continuous", "revolute"])
def test_a_fast_wheel_does_not_alias(rpc, kind):
    times = np.arange(21) / 100
    if kind == "dynamic":
        rpc.call("publish", [sample("wheel", t, rotation=turn(200 * t)) for t in times])
    else:
        rpc.call("set", [joint("wheel", kind, axis=[0, 0, 1])])
        for t in times:
            rpc.call("set_joints", {"wheel": 200 * t}, {"stamp": ns(t)})
    assert_close(rpc.call("velocity", "world", "wheel")["angular"], [0, 0, 200], 1e-6)
    backwards = rpc.call("velocity", "wheel", "world", {"time": ns(0.155)})
    assert_close(backwards["angular"], [0, 0, -200], 1e-6)


def test_a_revolute_joint_may_swing_over_half_a_turn_between_samples(rpc):
    rpc.call("set", [joint("j", "revolute")])
    rpc.call("set_joints", {"j": -2}, {"stamp": 0})
    rpc.call("set_joints", {"j": 2}, {"stamp": ns(1)})
    assert_close(rpc.call("velocity", "world", "j", {"window": 1})["angular"], [4, 0, 0])


@pytest.mark.parametrize("picked", [True, False])
def test_turns_are_added_up_across_a_reparent(rpc, picked):
    """For half the window, the cup rides on a wheel that turns at 100 rad/s."""
    first, then = ("world", "wheel") if picked else ("wheel", "world")
    rpc.call("set", [joint("wheel", "continuous", axis=[0, 0, 1]), link("cup", first)])
    for t in np.arange(21) / 100:
        rpc.call("set_joints", {"wheel": 100 * t}, {"stamp": ns(t)})
    rpc.call("reparent", "cup", then, {"stamp": ns(0.155)})
    reply = rpc.call("velocity", "world", "cup", {"time": ns(0.2), "window": 0.09})
    assert_close(reply["angular"], [0, 0, 50], 1e-6)


def test_turns_are_added_up_once_samples_follow_a_static_link(rpc):
    rpc.call("set", [link("a", dynamic=True, rest="static")])
    rpc.call("publish", [sample("a", 1 + t, rotation=turn(10 * t)) for t in np.arange(11) / 10])
    assert_close(rpc.call("velocity", "world", "a", {"window": 2})["angular"], [0, 0, 5], 1e-6)


def test_poses_in_two_roots_are_never_mixed(rpc):
    rpc.call("publish", [sample("a", 0, parent="here"), sample("a", 1, x=99, parent="there")])
    rpc.refused("disconnected", "velocity", None, "a")
    rpc.refused("disconnected", "trajectory", None, "a", [0, ns(1)])


def test_a_static_path_stands_still(rpc):
    rpc.call("set", [link("a", x=1, rotation=turn(1))])
    still = {"stamp": None, "linear": [0, 0, 0], "angular": [0, 0, 0]}
    assert rpc.call("velocity", "world", "a") == still


@pytest.mark.parametrize(
    "code, options",
    [
        ("too_old", {"window": 2.1}),
        ("too_old", {"time": -(2**63)}),
        ("too_new", {"time": ns(2.05)}),
        ("stale", {"max_age": 1e-9}),
        ("invalid", {"window": 0}),
        ("invalid", {"window": -1}),
        ("invalid", {"time": "latest"}),
        ("invalid", {"format": "matrix"}),
        ("invalid", {"fixed": "world", "source_time": 0}),
    ],
)
def test_a_window_that_cannot_be_answered_is_refused(falling, code, options):
    falling.refused(code, "velocity", "world", "a", options)


def test_a_joint_that_jumps_by_millions_of_radians_is_a_limit(rpc):
    rpc.call("set", [joint("j", "revolute")])
    rpc.call("set_joints", {"j": 0}, {"stamp": 0})
    rpc.call("set_joints", {"j": 3e6}, {"stamp": ns(1)})
    rpc.refused("limit", "velocity", "world", "j", {"window": 1})
    assert_close(rpc.call("velocity", "world", "j", {"window": 1e-3})["angular"], [3e6, 0, 0], 1e-2)


def test_a_scale_leaves_a_velocity_but_a_mirror_or_shear_does_not(falling):
    falling.call("set", [
        link("big", "a", scale=[2, 3, 4]),
        link("mirror", "a", scale=[-1, 1, 1]),
        link("leaning", "a", matrix=SHEAR),
    ])
    assert_close(falling.call("velocity", "world", "big")["linear"], [3.9, 0, 0])
    falling.refused("not_rigid", "velocity", "world", "mirror")
    falling.refused("sheared", "velocity", "world", "leaning")
