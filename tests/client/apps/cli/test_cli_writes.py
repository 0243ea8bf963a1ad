"""Writes, checked through the wire protocol."""

from math import pi

import pytest
from command_line import failure, frames, joint, running, sample
from harness import PATIENCE, SECOND, wait_until


def test_set_defines_a_frame_whole(daemon, rpc):
    assert daemon.cli("set", "a", "base", "--xyz", 1, -2, 3, "--scale", 2).stdout == ""
    pose = rpc.call("lookup", "base", "a")
    assert (pose["translation"], pose["scale"]) == ([1, -2, 3], [2, 2, 2])
    daemon.cli("set", "--scale", 1, -2, 3, "a", "base")
    assert (frames(rpc)["a"]["translation"], frames(rpc)["a"]["scale"]) == ([0, 0, 0], [1, -2, 3])


def test_set_keeps_a_sheared_matrix(daemon, rpc):
    rows = [[1, 0.5, 0, 4], [0, 1, 0, -5], [0, 0, 1, 6], [0, 0, 0, 1]]
    daemon.cli("set", "a", "base", "--matrix", *sum(rows, []))
    assert rpc.call("lookup", "base", "a", {"format": "matrix"})["matrix"] == rows


def test_set_makes_every_kind_of_frame(daemon, rpc):
    daemon.cli("set", "lone", "--root")
    daemon.cli("set", "cart", "map", "--dynamic")
    daemon.cli(*"set arm cart --joint j --axis 0 0 2 --lower -90 --upper 180 --deg".split())
    slide = "--joint k --type prismatic --mimic j --multiplier -2 --offset 0.5 --deg"
    daemon.cli("set", "rod", "arm", *slide.split())
    listed = frames(rpc)
    assert [listed[name]["kind"] for name in ("lone", "cart")] == ["root", "dynamic"]
    arm = listed["arm"]["joint"]
    assert (arm["axis"], arm["lower"], arm["upper"]) == ([0, 0, 1], -pi / 2, pi)
    assert listed["rod"]["joint"]["mimic"] == {"joint": "j", "multiplier": -2, "offset": 0.5}


@pytest.mark.parametrize(
    "typed, stamp",
    [("1700000000.000000001", 1700000000000000001), ("-0.5", -SECOND // 2), ("0", 0)],
)
def test_a_stamp_is_exact(typed, stamp, daemon, rpc):
    daemon.cli("publish", "cart", "map", "--stamp", typed)
    assert rpc.call("lookup", "map", "cart")["stamp"] == stamp


def test_publish_defaults_to_the_current_parent_and_carries_a_name(daemon, rpc):
    daemon.cli("set", "cart", "map", "--dynamic")
    daemon.cli("--name", "odometry", "publish", "cart", "--xyz", 2, 0, 0)
    assert rpc.call("lookup", "map", "cart")["translation"] == [2, 0, 0]
    assert frames(rpc)["cart"]["publishers"] == ["odometry"]


def test_joints_in_degrees_leave_a_sliding_joint_in_metres(daemon, rpc):
    rpc.call("set", [joint("a=b"), joint("lift", "prismatic")])
    daemon.cli("joints", "a=b=-90", "/lift=0.25", "--deg", "--stamp", 3)
    listed = frames(rpc)
    assert (listed["a=b_link"]["position"], listed["lift_link"]["position"]) == (-pi / 2, 0.25)
    assert listed["lift_link"]["newest"] == 3 * SECOND


def test_joints_are_one_write(daemon, rpc):
    rpc.call("set", [joint("elbow")])
    assert "unknown_joint" in failure(daemon, 1, "joints", "elbow=1", "knee=2")
    assert frames(rpc)["elbow_link"]["samples"] == 0


def test_reparent_keeps_the_pose_of_its_stamp(daemon, rpc):
    rpc.call("publish", [sample("hand", t, t * SECOND) for t in (1, 3)])
    daemon.cli("set", "cup", "map", "--xyz", 5, 0, 0)
    daemon.cli("reparent", "cup", "hand", "--stamp", 2)
    assert frames(rpc)["cup"]["parent"] == "hand"
    assert rpc.call("lookup", "hand", "cup")["translation"] == [3, 0, 0]


def test_remove_takes_descendants_only_when_told(daemon, rpc):
    rpc.call("set", [{"frame": "b", "parent": "a"}, {"frame": "c", "parent": "b"}])
    assert "conflict" in failure(daemon, 1, "remove", "b")
    assert daemon.cli("remove", "-r", "b").stdout == "removed 2 frames\n"
    assert list(frames(rpc)) == ["a"]


def test_clear_history_drops_the_named_frames_or_all(daemon, rpc):
    rpc.call("publish", [sample("a", 1, 1), sample("b", 1, 1)])
    daemon.cli("clear-history", "a")
    assert [frames(rpc)[name]["samples"] for name in "ab"] == [0, 1]
    daemon.cli("clear-history")
    assert frames(rpc)["b"]["samples"] == 0


@pytest.mark.parametrize(
    "names, rows",
    [
        ("", "1.5 cart map 1 2 3 0 0.6 0 0.8\n"),
        ("", '# log\n\n1.5,"cart","map",1,2,3,0,0.6,0,0.8\r\n'),
        ("", "parent;frame;t;qw;qx;qy;qz;x;y;z\nmap;cart;1,5;0,8;0;0,6;0;1;2;3\n"),
        ("cart map", "# timestamp tx ty tz qx qy qz qw\n1.5e+00 1 2 3 0 0.6 0 0.8"),
        ("cart map", "id,t,x,y,z,qx,qy,qz,qw,note\n7,1.5,1,2,3,0,0.6,0,0.8,\n"),
        ("cart map", "# as t x y z qx qy qz qw\n1.5 1 2 3 0 0.6 0 0.8\n"),
        ("cart map", "# time x y z qw qx qy qz\n1.5 1 2 3 0.8 0 0.6 0\n"),
    ],
)
def test_publish_reads_rows(names, rows, daemon, rpc):
    daemon.cli("publish", *names.split(), "-", input=rows)
    assert rpc.call("lookup", "map", "cart") == {
        "stamp": 1500000000,
        "translation": [1, 2, 3],
        "rotation": pytest.approx([0, 0.6, 0, 0.8]),
    }


@pytest.mark.parametrize(
    "row, cause",
    [
        ("2 0 0 0 0 0 1", "7 columns, but the first row has 8"),
        ("2 0 nan 0 0 0 0 1", "'nan'"),
        ("1700000000000000000 0 0 0 0 0 0 1", "not nanoseconds"),
        ("2 0 0 0 0 0 0 0", "invalid"),
        ("#VALUE! 0 0 0 0 0 0 1", "'#VALUE!'"),
    ],
)
def test_publish_stops_at_the_first_bad_row(row, cause, daemon, rpc):
    rows = f"1 0 0 0 0 0 0 1\n\n{row}\n3 0 0 0 0 0 0 1\n"
    error = failure(daemon, 1, "publish", "cart", "map", "-", input=rows)
    assert "line 3: " in error and cause in error
    assert frames(rpc)["cart"]["samples"] == 1


@pytest.mark.parametrize(
    "header",
    [
        "t x y z q0 q1 q2 q3",
        "t x y z qw qx qy qz scale",
        "# time x y z w x y z",
    ],
)
def test_publish_refuses_a_header_that_it_does_not_understand(header, daemon, rpc):
    rows = f"{header}\n1 0 0 0 1 0 0 0\n"
    assert "line 1: a header names" in failure(daemon, 1, "publish", "a", "b", "-", input=rows)
    assert frames(rpc) == {}


@pytest.mark.parametrize(
    "rows",
    [
        "1 a=0 b=0\n2 a=0.5 b=-1\n",
        "b,time,a\n0,1,0\n-1,2,0.5\n",
        "time,a,b\n1,0,0\n\n2,0.5,-1\n",
        "\ufeffstamp;b;a\r\n1;0;0\r\n2;-1;0,5\r\n",
    ],
)
def test_joints_reads_rows(rows, daemon, rpc):
    rpc.call("set", [joint("a"), joint("b")])
    daemon.cli("joints", "-", input=rows)
    a, b = frames(rpc)["a_link"], frames(rpc)["b_link"]
    assert (a["position"], b["position"], a["samples"], a["newest"]) == (0.5, -1, 2, 2 * SECOND)


@pytest.mark.parametrize("rows", ["a b\n1\n", "a=1\na=1,5\n", "a=1\nb\n", "a=1\nc=1\n", "\n1 2\n"])
def test_joints_stops_at_the_first_bad_row(rows, daemon, rpc):
    rpc.call("set", [joint("a"), joint("b")])
    assert "line 2: " in failure(daemon, 1, "joints", "-", input=rows)


@pytest.mark.parametrize(
    "command, row", [("joints", b"a=1\n"), ("publish", b"a_link base 1 0 0 0 0 0 1\n")]
)
def test_a_row_is_sent_while_the_pipe_is_still_open(command, row, daemon, rpc):
    rpc.call("set", [joint("a" if command == "joints" else "b")])
    with running(daemon, command, "-") as process:
        process.stdin.write(row)
        names = wait_until(lambda: frames(rpc).get("a_link", {}).get("publishers"))
        assert names == [f"frametree[{process.pid}]"]
        process.stdin.close()
        assert process.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    "command, row", [("joints", "a={}\n"), ("publish", "b c {} 0 0 0 0 0 1\n")]
)
def test_a_stream_goes_on_after_a_restart_between_two_rows(command, row, daemon):
    def has_arrived(value):
        poses = daemon.connect().call("lookup_many", None, None).values()
        return any(pose["translation"][0] == value for pose in poses)

    daemon.connect().call("set", [joint("a", "prismatic")])
    with running(daemon, command, "-") as process:
        process.stdin.write(row.format(1).encode())
        wait_until(lambda: has_arrived(1))
        daemon.restart()
        process.stdin.write(row.format(2).encode())
        process.stdin.close()
        assert process.wait(PATIENCE) == 0, process.stderr.read()
    assert has_arrived(2)


@pytest.mark.parametrize("form", ["--rpy 0 -90 0", "--euler ZYX 0 0 45", "--axis-angle 0 0 1 180"])
def test_degrees_typed_as_radians_get_a_warning(form, daemon):
    assert "add --deg" in daemon.cli("set", "a", "b", *form.split()).stderr
    assert daemon.cli("set", "a", "b", *form.split(), "--deg").stderr == ""
    assert daemon.cli("set", "a", "b", "--rpy", 0, 0, 6.29).stderr == ""
