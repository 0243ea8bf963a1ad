"""Wrong stamps, stopped frames, tool changes and topics that are named apart."""

import time

import pytest
from harness import SECOND, wait_until
from tf_files import Tf, encode_joint_state

START = 1000 * SECOND
STEP = SECOND // 100
ARM = {"frame": "arm", "parent": "base", "joint": {"name": "shoulder", "type": "revolute"}}


def base_at(stamp):
    return [Tf("base", "odom", stamp)]


def arm_at(stamp):
    return encode_joint_state(stamp, ["shoulder"], [0.5])


@pytest.mark.parametrize("topic, frame, message", [
    ("tf", "base", base_at), ("joint_states", "arm", arm_at)])
def test_a_lone_stamp_ahead_is_skipped_and_a_real_jump_is_followed(
        ros, rpc, frames, topic, frame, message):
    rpc.call("set", [ARM])
    bridge = ros.bridge("--joint-states")
    robot = ros.peer(writes=[topic])
    robot.send_until(topic, message(START), lambda: frames().get(frame, {}).get("samples"))
    day = START + 86400 * SECOND
    for stamp in (START + STEP, day, START + 2 * STEP, START + 8 * SECOND, START + 3 * STEP):
        robot.send(topic, message(stamp))
    wait_until(lambda: frames()[frame]["newest"] == START + 3 * STEP)
    assert (frames()[frame]["samples"], frames()[frame]["oldest"]) == (4, START)
    assert len(bridge.said("s ahead of")) == 1 and not bridge.said("clock went back")

    for stamp in (day, day + STEP):
        robot.send(topic, message(stamp))
    wait_until(lambda: frames()[frame]["newest"] == day + STEP)
    assert (frames()[frame]["samples"], frames()[frame]["oldest"]) == (2, day)


def test_stopped_frames_are_restamped_only_on_request(ros, rpc):
    stamp = time.time_ns() - 60 * SECOND
    rpc.call("set", [ARM])
    rpc.call("set_joints", {"shoulder": 0.5}, {"stamp": stamp})
    rpc.call("publish", [{"frame": "cup", "parent": "base", "stamp": stamp}])
    modes = {"none": [], "joints": ["--restamp", "joints"], "all": ["--restamp", "all"]}
    for mode, flags in modes.items():
        ros.bridge("--publish", "--namespace", mode, *flags)
    viewer = ros.peer(reads=[f"{mode}/tf" for mode in modes])
    wait_until(lambda: all(len(viewer.heard(f"{mode}/tf")) == 2 for mode in modes))
    heard = {mode: viewer.heard(f"{mode}/tf") for mode in modes}
    assert {(mode, frame) for mode in modes for frame, tf in heard[mode].items()
            if tf.stamp != stamp} == {("joints", "arm"), ("all", "arm"), ("all", "cup")}
    assert heard["joints"]["arm"].rotation == heard["none"]["arm"].rotation
    now = time.time_ns()
    wait_until(lambda: now < viewer.heard("joints/tf")["arm"].stamp < time.time_ns())

    robot = ros.peer(writes=["joints/tf"])  # a simulation starts, and its time is used instead
    for stamp in (START, START + STEP):
        robot.send_until("joints/tf", base_at(stamp),
                         lambda: viewer.heard("joints/tf")["arm"].stamp == stamp)
    robot.send("joints/tf", base_at(START + 86400 * SECOND))  # a wrong stamp is not passed on
    rpc.call("set_joints", {"shoulder": 0})
    arm = wait_until(lambda: (tf := viewer.heard("joints/tf")["arm"]).rotation[3] == 1 and tf)
    assert arm.stamp == START + STEP


def test_a_tool_change_is_reported(ros, rpc, frames):
    bridge = ros.bridge()
    robot = ros.peer(writes=["tf_static"])
    for length in (0.25, 0.75):
        assert not bridge.said("changed")
        robot.send("tf_static", [Tf("tool", "hand", 0, (0, 0, length))])
        wait_until(lambda: frames().get("tool", {}).get("translation") == [0, 0, length])
    assert len(bridge.said('the static frame "tool" changed by 0.5 m')) == 1


def test_topics_and_the_joint_prefix_can_be_given_apart(ros, rpc, frames):
    rpc.call("set", [ARM])
    ros.bridge("--namespace", "one", "--tf-topic", "poses", "--tf-static-topic", "/two/tf_static",
               "--joint-states-topic", "/joint_states", "--prefix", "a/", "--joint-prefix", "")
    robot = ros.peer(writes=["one/poses", "two/tf_static", "joint_states"])
    robot.send("two/tf_static", [Tf("lidar", "base")])
    robot.send_until("one/poses", base_at(START), lambda: {"a/odom", "a/lidar"} < set(frames()))
    robot.send_until("joint_states", arm_at(START), lambda: frames()["arm"]["position"] == 0.5)
