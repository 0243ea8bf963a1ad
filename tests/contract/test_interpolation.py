"""Between samples: linear, previous and cubic."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from wire_poses import (
    assert_close, assert_pose, between, joint, link, matrix_of, ns, random_pose, sample, turn, x_of,
)

MODES = ["linear", "previous", "cubic"]
UNEVEN = [0, 0.1, 0.13, 0.6, 0.61, 1.2, 1.5]


def pose_at(rpc, seconds, interpolation=None):
    return rpc.call("lookup", "world", "a", {"time": ns(seconds), "interpolation": interpolation})


def publish(rpc, motion, times):
    rpc.call("publish", [sample("a", t, **motion(t)) for t in times])


def difference(first, second):
    """From one pose to another: a translation and a rotation vector, in the parent's axes."""
    turned = Rotation.from_quat(second["rotation"]) * Rotation.from_quat(first["rotation"]).inv()
    return np.array([np.subtract(second["translation"], first["translation"]), turned.as_rotvec()])


def steady(t):
    spun = Rotation.from_rotvec(np.multiply(t, [0.9, -1.2, 2])) * Rotation.from_rotvec([1, 0, 0.5])
    return {"translation": [1 + 2 * t, -t, 0.5 * t], "rotation": spun.as_quat().tolist()}


def smooth(t):
    """A hand-held sway of about 0.3 Hz, whose axis of rotation wanders."""
    spun = Rotation.from_euler("xyz", [0.5 * np.sin(2 * t), 0.4 * np.cos(1.5 * t), 0.8 * t])
    translation = [np.cos(2 * t), np.sin(2 * t), 0.3 * np.sin(1.3 * t)]
    return {"translation": translation, "rotation": spun.as_quat().tolist()}


@pytest.mark.parametrize("interpolation", [None, "linear"])
def test_linear_is_lerp_and_slerp_and_the_default(rpc, interpolation):
    rng = np.random.default_rng(6)
    poses = [random_pose(rng) for _ in range(10)]
    publish(rpc, poses.__getitem__, range(10))
    for t in rng.uniform(0, 9, 50).round(6):
        expected = between(poses[int(t)], poses[int(t) + 1], t % 1)
        assert_pose(pose_at(rpc, t, interpolation), expected)


def test_each_link_is_interpolated_before_they_are_composed(rpc):
    publish(rpc, lambda t: {"rotation": turn(t)}, [0, 2])
    rpc.call("set", [link("tip", "a", x=1)])
    assert x_of(rpc, "tip", 1) == pytest.approx(np.cos(1))


@pytest.mark.parametrize("mode", ["linear", "cubic"])
def test_the_sign_of_a_quaternion_makes_no_difference(rpc, mode):
    publish(rpc, lambda t: {"rotation": [(-1) ** t * part for part in turn(0.2 * t)]}, range(4))
    assert_pose(pose_at(rpc, 1.5, mode), {"rotation": turn(0.3)})


@pytest.mark.parametrize("mode", ["linear", "cubic"])
def test_scale_is_interpolated(rpc, mode):
    publish(rpc, lambda t: {"scale": [1 + t, 1, 1 + 2 * t]}, [0, 2])
    assert_close(pose_at(rpc, 1, mode)["scale"], [2, 1, 3])


def test_previous_is_the_sample_at_or_before(rpc):
    publish(rpc, lambda t: {"x": t}, [1, 2, 3])
    instants = [ns(1), ns(2) - 1, ns(2), ns(2.9), ns(3)]
    assert [x_of(rpc, "a", time=t, interpolation="previous") for t in instants] == [1, 1, 2, 2, 3]


@pytest.mark.parametrize("mode", MODES)
def test_every_mode_passes_through_the_samples_and_stops_at_the_ends(rpc, mode):
    publish(rpc, smooth, UNEVEN)
    for t in UNEVEN:
        assert_pose(pose_at(rpc, t, mode), smooth(t), 1e-12)
    rpc.refused("too_old", "lookup", "world", "a", {"time": -1, "interpolation": mode})
    rpc.refused("too_new", "lookup", "world", "a", {"time": ns(1.5) + 1, "interpolation": mode})


@pytest.mark.parametrize("count", [2, 3, len(UNEVEN)])
def test_cubic_is_exact_for_constant_velocities_on_uneven_stamps(rpc, count):
    publish(rpc, steady, UNEVEN[:count])
    for t in np.linspace(0, UNEVEN[count - 1], 31).round(6):
        assert_pose(pose_at(rpc, t, "cubic"), steady(t))


def test_cubic_is_exact_for_a_constant_acceleration_on_stamps_that_jitter(rpc):
    publish(rpc, lambda t: {"x": t * t}, [0, 0.1, 0.15, 0.4, 0.45, 0.6])
    for t in np.linspace(0, 0.6, 25).round(6):
        assert x_of(rpc, "a", t, interpolation="cubic") == pytest.approx(t * t)


def test_cubic_stays_near_samples_that_were_stamped_in_bursts(rpc):
    times = [0, 0.02, 0.02001, 0.04, 0.04001, 0.06]
    rpc.call("publish", [sample("a", t, x=i / 100) for i, t in enumerate(times)])
    for t in np.linspace(0, 0.06, 61).round(6):
        linear = x_of(rpc, "a", t)
        assert x_of(rpc, "a", t, interpolation="cubic") == pytest.approx(linear, abs=0.02)


def test_cubic_has_no_jump_in_velocity_at_a_sample_as_linear_has(rpc):
    publish(rpc, smooth, UNEVEN)

    def jump(t, mode, step=1e-6):
        before, here, after = (pose_at(rpc, t + k * step, mode) for k in (-1, 0, 1))
        return np.linalg.norm(difference(here, after) - difference(before, here), axis=1) / step

    for t in UNEVEN[1:-1]:
        assert (jump(t, "cubic") < 1e-3).all()
        assert (jump(t, "linear") > 1e-2).all()


def test_cubic_errs_ten_times_less_than_linear_on_a_smooth_motion_at_10_hz(rpc):
    publish(rpc, smooth, np.arange(51) / 10)
    times = np.arange(0.013, 5, 0.02).round(6)  # the first and last intervals too

    def errors(mode):
        offsets = [difference(smooth(t), pose_at(rpc, t, mode)) for t in times]
        return np.sqrt(np.mean(np.sum(np.square(offsets), axis=2), axis=0))

    assert (10 * errors("cubic") < errors("linear")).all()


def test_cubic_applies_to_a_joints_position(rpc):
    rpc.call("set", [joint("a")])
    for t in np.arange(21) / 10:
        rpc.call("set_joints", {"a": np.sin(2 * t)}, {"stamp": ns(t)})
    linear, cubic = (x_of(rpc, "a", 0.85, interpolation=mode) for mode in ("linear", "cubic"))
    assert 10 * abs(cubic - np.sin(1.7)) < abs(linear - np.sin(1.7))


def test_cubic_follows_a_continuous_joint_across_its_wrap(rpc):
    rpc.call("set", [joint("a", "continuous", axis=[0, 0, 1])])
    for t in UNEVEN:
        rpc.call("set_joints", {"a": (5 + 4 * t) % (2 * np.pi)}, {"stamp": ns(t)})
    for t in (0.12, 0.4, 0.9):
        assert_pose(pose_at(rpc, t, "cubic"), matrix_of(rotation=turn(5 + 4 * t)))


@pytest.mark.parametrize("mode", MODES)
def test_between_samples_with_different_parents_the_earlier_holds(rpc, mode):
    rpc.call("publish", [sample("belt", t, x=10 * t) for t in (0, 4)])
    rpc.call("publish", [sample("a", 1, x=1, parent="belt"), sample("a", 3, x=500)])
    assert x_of(rpc, "a", 2, target="belt", interpolation=mode) == 1
    assert x_of(rpc, "a", 3, interpolation=mode) == 500


def test_cubic_takes_no_slope_from_a_sample_under_another_parent(rpc):
    rpc.call("publish", [sample("a", t, x=1000, parent="elsewhere") for t in (0, 4)])
    publish(rpc, lambda t: {"x": t}, [1, 2, 3])
    for t in (1.25, 2.75):
        assert x_of(rpc, "a", t, interpolation="cubic") == pytest.approx(t)
