"""Tables of poses other than TUM's: with a header, EuRoC's and KITTI's."""

from decimal import Decimal

import numpy as np
import pytest
from harness import SECOND

KITTI = b"1 0 0 1 0 1 0 2 0 0 1 3\n0 -1 0 4 1 0 0 5 0 0 1 6\n"


def matrix_at(rpc, stamp):
    options = {"time": stamp, "format": "matrix"}
    return np.array(rpc.call("lookup", "world", "camera", options)["matrix"])[:3]


@pytest.mark.parametrize("text, flags", [
    ("# t x y z w i j k\n1.5 0.25 2 3 0.8 0 0.6 0", ""),
    ("# id t x y z qx qy qz qw\n7 1.5 0.25 2 3 0 0.6 0 0.8", ""),
    ("#,t,x,y,z,qx,qy,qz,qw,note\n7,1.5,0.25,2,3,0,0.6,0,0.8,", ""),
    ("# time x y z qw qx qy qz\n1.5 0.25 2 3 0.8 0 0.6 0", ""),
    ("timestamp_ms,x_mm,y_mm,z_mm,qx,qy,qz,qw\n1500,250,2000,3000,0,0.6,0,0.8", ""),
    ("time,p.x,p.y,p.z,rot.W,rot.X,rot.Y,rot.Z\n1.5,0.25,2,3,0.8,0,0.6,0", ""),
    ("# my trajectory: t y x z qx qy qz qw\n1.5 2 0.25 3 0 0.6 0 0.8", ""),
    ("1,500;0,25;2;3;0;0,6;0;0,8", "--decimal-comma"),
    ("1500 0.25 2 3 0.8 0 0.6 0", "--columns t_ms,x,y,z,qw,qx,qy,qz"),
])
def test_columns_are_taken_by_title_in_their_units(play, write, rpc, text, flags):
    assert len(play(write(text.encode()), *flags.split())) == 1
    assert rpc.call("lookup", "world", "camera") == {
        "stamp": 1500000000, "translation": [0.25, 2, 3],
        "rotation": pytest.approx([0, 0.6, 0, 0.8])}


def test_a_table_can_name_its_frames(play, write, frames):
    rows = "t,frame,parent,x,y,z,qx,qy,qz,qw\n1,a,map,0,0,0,0,0,0,1\n1,b,a,0,0,0,0,0,0,1\n"
    play(write(rows.encode()))
    assert {name: frame["parent"] for name, frame in frames().items()} == {
        "map": None, "a": "map", "b": "a"}


@pytest.mark.parametrize("first, notice", [
    ("a b c d e f g h", "unknown titles"), ("0 0 1", "skipped 1 line"), ("cut 0 1", "line 1")])
def test_a_first_line_that_is_not_understood_gets_a_notice(play, write, frames, first, notice):
    assert notice in play(write(f"{first}\n1 0 0 0 0 0 0 1\n".encode()))[0]
    assert frames()["camera"]["samples"] == 1


def test_kitti_poses_take_their_stamps_from_a_rate_or_a_file(play, write, rpc):
    play(write(KITTI), "--hz", 3)
    expected = np.array(KITTI.split()[12:], float).reshape(3, 4)
    assert matrix_at(rpc, 333333333) == pytest.approx(expected)
    play(write(KITTI), "--times", write(b"time_ms\n7000\n8000\n", "times"))
    assert matrix_at(rpc, 8 * SECOND) == pytest.approx(expected)


@pytest.mark.parametrize("poses, times, cause", [
    (KITTI, b"1\n", "more poses than the 1 times"),
    (KITTI, b"1\n2\n3\n", "more times"),
    (KITTI, b"1\nlate\n", "line 2: 'late'"),
    (KITTI + b"1 0 0\n" + KITTI, b"1\n2\n3\n4\n", "line 3"),
    (KITTI.replace(b"-1", b"-2"), b"1\n2\n", "not a rotation"),
    (b"t x y z qx qy qz qw\n1 0 0 0 0 0 0 1\n", b"1\n", "has stamps"),
])
def test_nothing_plays_unless_poses_and_times_pair_up(play, write, frames, poses, times, cause):
    assert cause in play(write(poses), "--times", write(times, "times"), code=1)[0]
    assert frames() == {}


def test_euroc_agrees_with_numpy(play, rpc, frames, data):
    path = data / "tables/euroc_v102.csv"
    stamps = [int(line.partition(",")[0]) for line in path.read_text().splitlines()[1:]]
    rows = np.loadtxt(path, delimiter=",")
    play(path)
    assert frames()["camera"]["samples"] == len(rows)
    for stamp, row in list(zip(stamps, rows))[::37]:
        pose = rpc.call("lookup", "world", "camera", {"time": stamp})
        rotation = row[[5, 6, 7, 4]] / np.linalg.norm(row[4:8])
        assert pose["translation"] == pytest.approx(row[1:4], abs=1e-12)
        sign = np.sign(np.dot(pose["rotation"], rotation))
        assert pose["rotation"] == pytest.approx(sign * rotation, abs=1e-12)


def test_kitti_agrees_with_numpy(play, rpc, frames, data):
    poses, times = (data / f"tables/kitti_00_{part}.txt" for part in ("poses", "times"))
    stamps = [int(Decimal(word) * SECOND) for word in times.read_text().split()]
    play(poses, "--times", times)
    assert frames()["camera"]["samples"] == len(stamps)
    for stamp, matrix in list(zip(stamps, np.loadtxt(poses).reshape(-1, 3, 4)))[::37]:
        assert matrix_at(rpc, stamp) == pytest.approx(matrix, abs=1e-6)
