"""The arithmetic of Pose, judged by SciPy and by plain matrices."""

import math

import frametree
import numpy as np
import pytest
from frametree import Pose
from scipy.spatial.transform import Rotation
from wire_poses import FLAT, SHEAR, assert_close, joint, link, matrix_of, random_pose


def poses(seed):
    """Rigid, scaled, mirrored and sheared, each with its matrix."""
    rng = np.random.default_rng(seed)
    for extra in {}, {}, {"scale": [2, 2, 2]}, {"scale": [1, -2, 3]}:
        keys = random_pose(rng) | extra
        yield Pose(**keys), matrix_of(keys)
    yield Pose.from_matrix(SHEAR), np.array(SHEAR)


@pytest.mark.parametrize("seed", range(5))
def test_products_inverses_and_points_agree_with_matrices(seed):
    points = np.random.default_rng(seed).normal(size=(3, 3, 3))
    for a, first in poses(seed):
        assert_close(a.inverse().matrix, np.linalg.inv(first))
        assert_close(Pose.from_matrix(first).matrix, first)
        assert_close(a @ points, points @ first[:3, :3].T + first[:3, 3])
        assert_close(a @ [1, 2, 3], (first @ [1, 2, 3, 1])[:3])
        assert (a @ points.astype("f4")).dtype == "f4"
        for b, second in poses(seed + 10):
            assert_close((a @ b).matrix, first @ second)


@pytest.mark.parametrize("pitch", [0.3, -1.2, math.pi / 2, -math.pi / 2, math.pi / 2 - 1e-8])
def test_roll_pitch_and_yaw_go_both_ways_as_in_urdf(pitch):
    for roll, yaw in np.random.default_rng(1).uniform(-3, 3, (20, 2)):
        pose = Pose.from_rpy([roll, pitch, yaw], translation=[1, 2, 3])
        rotation = Rotation.from_euler("xyz", [roll, pitch, yaw])
        assert_close(pose.matrix, matrix_of(rotation=rotation.as_quat(), translation=[1, 2, 3]))
        assert_close(Pose.from_rpy(pose.rpy).matrix[:3, :3], rotation.as_matrix())
        assert_close(pose.to_scipy().as_matrix(), rotation.as_matrix())
        assert_close(Pose.from_scipy(rotation, translation=[1, 2, 3]).matrix, pose.matrix)
        if abs(pitch) < 1.5:
            assert_close(pose.rpy, [roll, pitch, yaw])


def test_half_turns_survive_a_matrix():
    for axis in *np.eye(3), np.array([0.6, 0, 0.8]):
        matrix = matrix_of(rotation=[*axis, 0])
        assert_close(abs(Pose.from_matrix(matrix).rotation @ [*axis, 0]), 1)


def test_what_has_no_answer_is_an_error():
    for make in (
        lambda: Pose(rotation=[0, 0, 0, 2]), lambda: Pose(translation=[1, 2]),
        lambda: Pose([1, 2, 3]), lambda: Pose.from_rpy([0, np.nan, 0]),
        lambda: Pose.from_matrix(np.transpose(SHEAR)), lambda: Pose() @ np.eye(4),
    ):
        with pytest.raises(frametree.Invalid):
            make()
    with pytest.raises(frametree.Singular):
        Pose.from_matrix(FLAT).inverse()
    with pytest.raises(frametree.Sheared):
        Pose.from_matrix(SHEAR).rpy
    with pytest.raises(TypeError):
        np.eye(3) @ Pose()


def test_a_product_has_the_older_stamp_and_all_flags_and_can_be_written(tree):
    tree.set(joint("j", parent="b"))
    tree.publish([link("a", x=1, stamp=5), link("b", "a", x=2, stamp=7)])
    product = tree.lookup("world", "a") @ tree.lookup("a", "j")
    assert product == tree.lookup("world", "j") and (product.stamp, product.at_rest) == (5, True)
    tree.set({"frame": "c", "parent": "world", **product.inverse().to_dict()})
    assert tree.lookup("world", "c").translation[0] == -3
