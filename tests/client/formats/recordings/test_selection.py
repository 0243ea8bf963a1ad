"""Joint states, --topic, --from and --to."""

import pytest
from harness import SECOND
from tf_files import (EPOCH, JOINT_TYPE, STEP, Message, Tf, db3, drive, encode_joint_state,
                      encode_tf, mcap, ros1_bag)
from urdf_text import joint, robot

JOINT_TOPICS = dict.fromkeys(["/joint_states", "/a/joint_states", "/b/joint_states", "/arm"],
                             JOINT_TYPE)


@pytest.fixture
def gantry(daemon):
    text = robot("floor beam tool", joint("x", "floor", "beam", "prismatic"),
                 joint("lift", "beam", "tool", "prismatic", '<axis xyz="0 0 1"/>'))
    daemon.cli("load", "-", input=text)


def motion(topic="/joint_states", form="little", speed=1):
    return [Message(topic, t, encode_joint_state(t * SECOND, ["lift", "x"], [speed * t, 7], form))
            for t in range(1, 6)]


def tool(rpc, **options):
    return rpc.call("lookup", "floor", "tool", options)["translation"]


@pytest.mark.parametrize("form", ["little", "big", "cdr2", "ros1", "db3"])
def test_joint_states_drive_the_robot(gantry, play, write, tmp_path, rpc, form):
    if form == "db3":
        db3(tmp_path / "recording", motion(), types=JOINT_TOPICS).close()
    else:
        write((ros1_bag if form == "ros1" else mcap)(motion(form=form), types=JOINT_TOPICS))
    (summary,) = play(tmp_path / "recording")
    assert "played 10 transforms and joint positions" in summary
    assert tool(rpc, time=SECOND * 5 // 2) == [7, 0, 2.5]


def test_joint_states_without_a_robot_cost_one_notice(play, write, driven):
    notice, summary = play(write(mcap(motion() + drive(), types=JOINT_TOPICS)))
    assert "frametree load" in notice and "skipped" not in summary
    assert driven() == 120
    (line,) = play(write(mcap(motion(), types=JOINT_TOPICS)), code=1)
    assert "frametree load" in line


@pytest.mark.parametrize("names, positions, notices", [
    (["x", "lift"], [], 0), (["x", "lift"], [1], 1), (["x\0y"], [1], 1), (["elbow"], [1], 1),
])
def test_an_odd_joint_state_moves_nothing(gantry, play, write, rpc, names, positions, notices):
    odd = Message("/joint_states", 9, encode_joint_state(9 * SECOND, names, positions))
    assert len(play(write(mcap(motion() + [odd], types=JOINT_TOPICS)))) == notices + 1
    assert tool(rpc) == [7, 0, 5]


def test_two_namespaces_do_not_share_a_joint(gantry, play, write, rpc):
    both = motion("/a/joint_states") + motion("/b/joint_states", speed=2)
    path = write(mcap(both, types=JOINT_TOPICS))
    assert "namespaces /a and /b" in play(path)[0]
    assert tool(rpc) == [7, 0, 5]
    play(path, "--namespace", "b")
    assert tool(rpc) == [7, 0, 10]


def test_named_topics_replace_tf_and_keep_tf_static(gantry, play, write, rpc, driven, frames):
    moved = [m._replace(topic="/truth") if m.topic == "/tf" else m for m in drive()]
    path = write(mcap(moved + motion("/arm") + [Message("/tf", 1, [Tf("other", "odom")])],
                      types=JOINT_TOPICS))
    (_,) = play(path, "--topic", "truth", "--topic", "/arm")
    assert driven() == 120 and "other" not in frames() and tool(rpc) == [7, 0, 5]


def test_a_named_static_topic_replaces_tf_static(play, write, frames):
    play(write(drive() + [Message("/tf_static_old", 1, [Tf("a", "b")])]), "--topic=/tf_static_old")
    assert {name: frame["kind"] for name, frame in frames().items()} == {"a": "static", "b": "root"}


def test_a_topic_of_single_transforms_plays(play, write, frames):
    single = Message("/vicon", 1, encode_tf([Tf("drone", "room", 8)], "ros1")[4:])
    path = write(ros1_bag([single], types={"/vicon": "geometry_msgs/TransformStamped"}))
    assert "--topic /vicon" in play(path, code=1)[0]
    play(path, "--topic", "/vicon")
    assert (frames()["drone"]["parent"], frames()["drone"]["newest"]) == ("room", 8)


def test_an_absent_topic_is_an_error(play, write):
    assert "no topic /truth" in play(write(drive()), "--topic", "/truth", code=1)[-1]


def seconds(stamp):
    return f"{stamp // SECOND}.{stamp % SECOND:09}"


@pytest.mark.parametrize("first, last", [
    (seconds(EPOCH + 10 * STEP), seconds(EPOCH + 20 * STEP)), ("+0.1", "+0.205"),
])
def test_a_range_keeps_earlier_static_frames(play, write, frames, first, last):
    later = Message("/tf_static", 999, [Tf("lidar", "base", 0, (9, 9, 9))])
    play(write(drive() + [later]), "--from", first, "--to", last)
    base = frames()["base"]
    assert (base["oldest"], base["newest"]) == (EPOCH + 10 * STEP, EPOCH + 20 * STEP)
    assert frames()["lidar"]["translation"] == [0, 0, 0.25]


def test_what_is_outside_the_range_is_not_waited_for(gantry, daemon, write, rpc):
    slow = [m._replace(logged=m.logged * 3600 * SECOND) for m in motion()]
    daemon.cli("play", write(mcap(slow, types=JOINT_TOPICS)), "--from", 3, "--to", 3)
    assert tool(rpc) == [7, 0, 3]


def test_an_empty_range_names_the_stamps(play, write):
    assert seconds(EPOCH) in play(write(drive()), "--from", 1, "--to", 2, code=1)[-1]
    assert "before --from" in play(write(drive()), "--from", 2, "--to", 1, code=2)[0]
