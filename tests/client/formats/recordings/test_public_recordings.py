"""Other people's recordings, against the lookups that tf2 gives for them."""

import json

import pytest

NAMES = ["nav2_turtlebot.mcap", "tf_example.db3", "tum_fr1_xyz_groundtruth.txt"]


@pytest.mark.parametrize("name", [*NAMES, "tf_example.bag"])
def test_a_public_recording_gives_the_lookups_of_tf2(data, play, rpc, frames, name):
    path = data / "recordings" / name
    expected = json.loads(path.with_suffix(".expected.json").read_text())
    (summary,) = play(data / "ros1" / name if name.endswith(".bag") else path)
    assert "skipped" not in summary
    assert len(frames()) == expected["frames"]
    assert len(expected["lookups"]) == 100
    for case in expected["lookups"]:
        pose = rpc.call("lookup", case["target"], case["source"], {"time": case["time"]})
        sign = 1 if sum(a * b for a, b in zip(pose["rotation"], case["rotation"])) > 0 else -1
        assert pose["translation"] == pytest.approx(case["translation"], abs=1e-6)
        assert [sign * q for q in pose["rotation"]] == pytest.approx(case["rotation"], abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_half_of_a_public_recording_plays_and_says_so(data, play, write, frames, name):
    whole = (data / "recordings" / name).read_bytes()
    lines = play(write(whole[:len(whole) // 2]))
    assert len(lines) == 2 and ("truncated" in lines[0] or "but the header has 8" in lines[0])
    assert max(frame.get("samples") or 0 for frame in frames().values()) > 100


def test_a_public_bz2_bag_with_the_older_tf_type_plays(data, play, rpc):
    (_,) = play(data / "ros1" / "turtles_bz2.bag")
    pose = rpc.call("lookup", "world", "turtle1")
    assert (pose["stamp"], pose["translation"][0]) == (1396293909_544173002, 0.9977187514305115)


def test_public_joint_states_drive_their_robot(data, daemon, play, frames):
    assert "leftover" in daemon.cli("load", data / "ros1" / "pr2_stray_xacro.urdf").stderr
    play(data / "ros1" / "pr2_joint_states.bag")
    head = frames()["head_tilt_link"]
    assert (head["newest"], head["position"]) == (307_536_000_000, 1.0463461875915527)
