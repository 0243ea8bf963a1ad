"""frametree-ros2 between the real daemon and a peer on Fast DDS."""

from math import cos, nan, sin

import pytest
from harness import SECOND, wait_until
from tf_files import Tf, encode_joint_state

TF = ["tf", "tf_static"]
STAMP = 1_700_000_000_123_456_789
BASE = Tf("base", "odom", STAMP, (1, 2, 3), (0, 0.6, 0, 0.8))
LIDAR = Tf("lidar", "base", 0, (0, 0, 0.25))


def static(frame, parent, **more):
    return {"frame": frame, "parent": parent, "translation": [4, 5, 6], **more}


def joint(frame, name, **more):
    definition = {"name": name, "type": "revolute", "axis": [0, 0, 1], **more}
    return {"frame": frame, "parent": "base", "joint": definition}


def has_newest(frames, name, stamp):
    return lambda: frames().get(name, {}).get("newest") == stamp


def test_transforms_come_in_and_latched_ones_reach_a_late_bridge(ros, rpc, frames):
    robot, mast = ros.peer(writes=TF), ros.peer(writes=["tf_static"])
    robot.send("tf_static", [LIDAR])
    mast.send("tf_static", [Tf("/mast", "/base")])
    ros.bridge()
    robot.send_until("tf", [BASE], lambda: set(frames()) == {"odom", "base", "lidar", "mast"})
    pose = rpc.call("lookup", "odom", "lidar")
    assert pose["stamp"] == STAMP
    assert pose["translation"] + pose["rotation"] == pytest.approx([1.24, 2, 3.07, *BASE.rotation])
    assert (frames()["lidar"]["kind"], frames()["base"]["publishers"]) == (
        "static", ["frametree-ros2:0"])


def test_no_message_of_a_burst_is_lost(ros, frames):
    ros.bridge()
    robot = ros.peer(writes=TF)
    robot.send_until("tf", [BASE], has_newest(frames, "base", STAMP))
    for i in range(1, 100):
        robot.send("tf", [BASE._replace(stamp=STAMP + i)])
    wait_until(lambda: frames()["base"]["samples"] == 100)


def test_frames_go_out_and_a_late_joiner_gets_them_all(ros, rpc):
    rpc.call("set", [static("table", "world"), static("big", "world", scale=[2, 2, 2]),
                     joint("arm", "shoulder")])
    bridge = ros.bridge("--publish")
    early = ros.peer(reads=TF)
    wait_until(lambda: "table" in early.heard("tf_static") and "arm" in early.heard("tf"))
    rpc.call("set", [static(f"cup{i}", "table") for i in range(1000)])
    rpc.call("publish", [{"frame": "base", "parent": "odom", "stamp": STAMP,
                          "translation": BASE.translation, "rotation": BASE.rotation}])
    wait_until(lambda: "base" in early.heard("tf") and "cup0" in early.heard("tf_static"))

    late = ros.peer(reads=TF)
    wait_until(lambda: late.messages("tf_static") and "base" in late.heard("tf"))
    assert [len(message) for message in late.messages("tf_static")] == [1001]
    assert late.heard("tf_static")["table"] == Tf("table", "world", 0, (4, 5, 6))
    base = late.heard("tf")["base"]
    assert base[:4] == BASE[:4] and base.rotation == pytest.approx(BASE.rotation)
    assert len(bridge.said('not publishing "big"')) == 1

    rpc.call("remove", "table", {"recursive": True})
    wait_until(lambda: late.messages("tf_static")[-1] == [])


def test_nothing_is_echoed_even_by_a_restarted_bridge(ros, rpc, frames):
    rpc.call("set", [static("table", "odom")])
    rpc.call("publish", [{"frame": "cup", "parent": "table"}])
    robot = ros.peer(writes=TF)
    robot.send("tf_static", [LIDAR])
    first = ros.bridge("--publish")
    robot.send_until("tf", [BASE], lambda: {"base", "lidar"} < set(frames()))

    def listen():
        """Leaves out the latched message of the robot itself."""
        viewer = ros.peer(reads=TF)
        wait_until(lambda: len(viewer.messages("tf")) > 1 and "table" in viewer.heard("tf_static"))
        statics = [[tf.frame for tf in m] for m in viewer.messages("tf_static") if m != [LIDAR]]
        return set(viewer.heard("tf")), statics

    assert listen() == ({"cup"}, [["table"]])
    first.stop()
    robot.stop()  # so that nothing in the domain tells whose the lidar is
    ros.bridge("--publish")
    assert listen() == ({"cup"}, [["table"]])
    assert frames()["cup"]["samples"] == 1 and len(frames()["cup"]["publishers"]) == 1


def test_a_frame_that_both_sides_hold_is_left_to_the_domain(ros, rpc):
    rpc.call("set", [static("lidar", "base"), static("table", "odom")])
    ros.peer(writes=TF).send("tf_static", [LIDAR])
    viewer = ros.peer(reads=TF)
    wait_until(lambda: viewer.messages("tf_static"))
    bridge = ros.bridge("--publish", XDG_STATE_HOME="/dev/null")
    wait_until(lambda: "table" in viewer.heard("tf_static"))
    assert [len(message) for message in viewer.messages("tf_static")] == [1, 1]
    assert len(bridge.said("cannot record")) == 1


def test_robots_in_two_domains_share_the_daemon_under_prefixes(ros, rpc, frames):
    first = ros.bridge("--prefix", "a/", "--publish", ROS_DOMAIN_ID="7")
    ros.bridge("--prefix", "b/", "--domain", 8, "--namespace", "/two/", ROS_DOMAIN_ID="7")
    one, two = ros.peer(TF, ["tf"], domain=7), ros.peer(writes=["two/tf"], domain=8)
    one.send_until("tf", [BASE], has_newest(frames, "a/base", STAMP))
    two.send_until("two/tf", [BASE._replace(stamp=5)], has_newest(frames, "b/base", 5))
    rpc.call("set", [static("a/odom", "world"), static("base", "world")])
    wait_until(lambda: "b/base" in one.heard("tf") and one.heard("tf_static"))
    assert one.heard("tf_static") == {"odom": Tf("odom", "world", 0, (4, 5, 6))}
    assert set(one.heard("tf")) == {"base", "b/base"}
    wait_until(lambda: first.said('not publishing "base"'))


def test_joint_states_drive_the_joints_and_go_out_as_poses(ros, rpc, frames):
    rpc.call("set", [joint("arm", "shoulder"), joint("twin", "copy", mimic={"joint": "shoulder"})])
    bridge = ros.bridge("--joint-states", "--publish")
    robot = ros.peer(["tf"], ["joint_states"])

    def drive(stamp, angle):
        state = encode_joint_state(stamp, ["unknown", "shoulder"], [9, angle])
        robot.send_until("joint_states", state, has_newest(frames, "twin", stamp))

    robot.send_until("joint_states", encode_joint_state(1, ["shoulder"], [1, 2]),
                     lambda: bridge.said("do not pair up"))
    drive(STAMP, 0.5)
    arm = wait_until(lambda: robot.heard("tf").get("arm"))
    assert arm.stamp == STAMP and arm.rotation == pytest.approx((0, 0, sin(0.25), cos(0.25)))
    assert len(bridge.said('"unknown"')) == 1

    for stamp in (1, 2):  # the simulator is reset
        robot.send("joint_states", encode_joint_state(stamp, ["shoulder"], [0.1]))
    drive(3, 0.25)
    assert frames()["arm"]["position"] == frames()["twin"]["position"] == 0.25


def test_trouble_costs_one_notice_each_and_no_other_frame(ros, rpc, frames):
    bridge = ros.bridge()
    robot = ros.peer(writes=TF)
    robot.send_until("tf", [BASE], has_newest(frames, "base", STAMP))
    rpc.call("set", [joint("wheel", "axle"), joint("arm", "shoulder")])
    robot.send("tf_static", [LIDAR, Tf("arm", "base")])
    wait_until(lambda: "lidar" in frames())
    for i in range(1, 50):
        message = [Tf("wheel", "base"), LIDAR, Tf("lost", "base", 0, (nan, 0, 0)), BASE]
        robot.send("tf", [tf._replace(stamp=STAMP + i) for tf in message])
    wait_until(lambda: frames()["base"]["samples"] == 50)
    bridge.stop()
    assert [len(bridge.said(f'"{name}"')) for name in ("wheel", "arm", "lidar", "lost")] == [1] * 4
    assert [frames()[name]["kind"] for name in ("wheel", "arm", "lidar")] == [
        "joint", "joint", "static"]


@pytest.mark.parametrize("topic, qos", [("tf", "sensor"), ("tf_static", "reliable")])
def test_a_publisher_of_too_weak_a_qos_is_told_of(ros, topic, qos):
    bridge = ros.bridge()
    ros.peer().open("advertise", topic, qos=qos)
    wait_until(lambda: bridge.said(f"ignoring a publisher of {topic}:"))
    bridge.stop()
    assert len(bridge.said("ignoring a publisher")) == 1


def test_a_clock_that_goes_back_starts_the_history_again(ros, frames):
    bridge = ros.bridge()
    robot = ros.peer(writes=TF)
    robot.send_until("tf", [BASE._replace(stamp=99 * SECOND)], frames)
    for seconds in (0, 100):  # a stray stamp is no reset
        robot.send("tf", [BASE._replace(stamp=seconds * SECOND)])
    wait_until(has_newest(frames, "base", 100 * SECOND))
    assert frames()["base"]["samples"] == 2

    for seconds in (95, 96):  # within the history, where the daemon would take them as late
        robot.send("tf", [BASE._replace(stamp=seconds * SECOND)])
    wait_until(has_newest(frames, "base", 96 * SECOND))
    assert (frames()["base"]["samples"], len(bridge.said("clock went back"))) == (2, 1)

    robot.send("tf", [BASE._replace(stamp=1)])  # and then the simulator stands paused
    wait_until(has_newest(frames, "base", 1))


def test_it_outlasts_the_daemon_and_the_robot(ros, daemon, frames):
    assert daemon.stop() == 0
    bridge = ros.bridge("--publish")
    robot = ros.peer(writes=TF)
    robot.send("tf_static", [LIDAR])
    wait_until(lambda: bridge.said("waiting for the daemon"))
    daemon.start()
    wait_until(lambda: "lidar" in frames())

    robot.stop()
    daemon.restart()  # in memory, so only the bridge still knows the lidar
    wait_until(lambda: "lidar" in frames())
    daemon.connect().call("set", [static("table", "odom")])
    robot = ros.peer(["tf_static"], ["tf"])
    robot.send_until("tf", [BASE], has_newest(frames, "base", STAMP))
    assert list(wait_until(lambda: robot.heard("tf_static"))) == ["table"]
    assert len(bridge.said("waiting for the daemon")) <= 2


@pytest.mark.parametrize(
    "name, value", [("ROS_LOCALHOST_ONLY", "1"), ("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")])
def test_kept_to_one_machine_it_needs_no_settings_even_among_many_nodes(ros, frames, name, value):
    ros.crowd(20)  # more than Cyclone DDS looks past by default
    robot = ros.peer(writes=TF)
    robot.send("tf_static", [LIDAR])
    wait_until(lambda: ros.port_is_taken(7410))
    ros.bridge(CYCLONEDDS_URI="", **{name: value})
    wait_until(lambda: "lidar" in frames())


@pytest.mark.parametrize("more, notice", [
    ({}, "only CYCLONEDDS_URI"),
    ({"CYCLONEDDS_URI": "", "ROS_STATIC_PEERS": "127.0.0.1"}, "ROS_STATIC_PEERS is not read"),
])
def test_a_discovery_setting_that_does_not_count_is_told_of(ros, more, notice):
    assert ros.bridge(ROS_LOCALHOST_ONLY="1", **more).said(notice)


def test_a_wrong_token_ends_it(ros, start_daemon, daemon, tmp_path):
    (tmp_path / "token").write_text("the-right-token-0123")
    ros.daemon = start_daemon("--token-file", tmp_path / "token", listen=daemon.address + "2")
    bridge = ros.bridge(ready=False, FRAMETREE_TOKEN="the-wrong-token-0123")
    assert bridge.wait() == 1 and bridge.said("token")


@pytest.mark.parametrize("flags, environment, named", [
    ([], {"ROS_DOMAIN_ID": "seven"}, "ROS_DOMAIN_ID"),
    (["--domain", "233"], {}, "233"),
    (["--rate", "0"], {}, "--rate"),
    (["--namespace", "a b"], {}, "--namespace"),
    (["--tf-topic", "tf/"], {}, "topic"),
    (["--tf-topic", "/tf_static"], {}, "different topics"),
    (["--publish", "--restamp", "some"], {}, "joints or all"),
    (["--restamp", "all"], {}, "--publish"),
    (["--prefix"], {}, "--prefix"),
    (["--nonsense"], {}, "--nonsense"),
])
def test_a_mistake_in_the_settings_is_named(ros, flags, environment, named):
    bridge = ros.bridge(*flags, ready=False, **environment)
    assert bridge.wait() == 2 and bridge.said(named)
