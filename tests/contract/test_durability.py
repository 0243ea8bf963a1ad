"""What a restart keeps, whether the daemon was stopped or killed."""

import signal
import sqlite3
import time
from contextlib import closing

import numpy as np
import pytest
from harness import wait_until
from wire_poses import SHEAR, joint, link, listing, ns, random_pose, sample, x_of


@pytest.fixture(params=[signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def restart(request, daemon):
    """Restarts the daemon, and returns a new connection."""

    def restart():
        assert daemon.stop(request.param) in (0, -signal.SIGKILL)
        daemon.start()
        return daemon.connect()

    return restart


def cleanly(daemon):
    daemon.restart()
    return daemon.connect()


def test_every_kind_of_definition_comes_back_bit_for_bit(rpc, restart):
    rng = np.random.default_rng(9)
    entries = [
        {"frame": "alone"},
        *(link(f"rigid{i}", **random_pose(rng)) for i in range(20)),
        link("scaled", scale=[0.1, -2, 3], **random_pose(rng)),
        link("skew", matrix=SHEAR),
        link("exact", matrix=[[1, 1e-4, 0, 0], *SHEAR[1:]], exact=True),
        *(link(rest, x=1, dynamic=True, rest=rest) for rest in ("pose", "none", "static")),
        joint("follower", "continuous", mimic={"joint": "leader", "multiplier": 0.1, "offset": 1}),
        {**joint("leader", "revolute", axis=[1, 2, 3], lower=-0.1), **random_pose(rng)},
    ]
    rpc.call("set", entries)
    before = listing(rpc), rpc.call("lookup_many", None, None, {"format": "matrix"})
    rpc = restart()
    assert (listing(rpc), rpc.call("lookup_many", None, None, {"format": "matrix"})) == before


@pytest.mark.parametrize(
    "write",
    [
        ("set", [link("b", "c", x=9)]),
        ("set", [{"frame": "a"}]),
        ("set", [link("c")], {"replace": "world"}),
        ("reparent", "b", "c"),
        ("reparent", "b", "c", {"stamp": 5}),
        ("remove", "b"),
        ("remove", "a", {"recursive": True}),
    ],
)
def test_an_answered_write_is_kept(rpc, restart, write):
    rpc.call("set", [link("a", x=1), link("b", "a", x=2), link("c", x=4)])
    original = listing(rpc)
    rpc.call(*write)
    written = listing(rpc)
    assert listing(restart()) == written != original


def test_a_refused_write_leaves_no_trace(rpc, restart):
    rpc.refused("cycle", "set", [link("a"), link("b", "b")])
    assert listing(restart()) == {}


def test_a_frame_set_under_a_published_parent_is_kept(rpc, restart):
    rpc.call("publish", [sample("base", 1)])
    rpc.call("set", [link("camera", "base", x=1)])
    assert x_of(restart(), "camera", target="base") == 1


def test_a_write_that_relies_on_an_unsaved_change_of_parent_leaves_no_loop(rpc, restart):
    rpc.call("set", [link("a"), link("b", "a", dynamic=True)])
    rpc.call("publish", [sample("b", 1)])
    rpc.call("set", [link("a", "b", x=1)])
    assert listing(restart())["b"]["parent"] == "world"


def test_a_frame_that_moved_away_survives_the_removal_of_its_old_parent(rpc, restart):
    rpc.call("set", [link("tray"), link("cup", "tray", dynamic=True)])
    rpc.call("publish", [sample("cup", 1)])
    rpc.call("remove", "tray")
    entries = listing(restart())
    assert set(entries) == {"world", "cup"} and entries["cup"]["parent"] == "world"


def test_a_reparented_dynamic_frame_is_kept_as_a_static_link(rpc, restart):
    rpc.call("set", [link("hand", x=1)])
    rpc.call("publish", [sample("cup", 1, x=5)])
    rpc.call("reparent", "cup", "hand")
    rpc = restart()
    assert x_of(rpc, "cup", 99, target="hand", max_age=1) == 4
    assert listing(rpc)["cup"]["kind"] == "dynamic"


def test_samples_are_saved_without_a_shutdown(daemon, rpc):
    rpc.call("set", [link("a", dynamic=True)])
    commits = rpc.call("info")["commits"]
    rpc.call("publish", [sample("a", 1, x=3)])
    wait_until(lambda: rpc.call("info")["commits"] > commits)
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert x_of(daemon.connect(), "a") == 3


ROBOT = [link("base", x=-1, dynamic=True), joint("j", parent="base")]


@pytest.fixture
def restored(daemon, rpc):
    """After a restart: `base` last had x = 100 at 100 s, and its joint 0.5."""
    rpc.call("set", ROBOT)
    rpc.call("publish", [sample("base", 100, x=100), sample("base", 99, x=99)])
    rpc.call("set_joints", {"j": 0.5}, {"stamp": ns(100)})
    return cleanly(daemon)


def test_the_newest_sample_alone_comes_back_with_its_stamp_and_a_mark(restored):
    for when in ("latest", "common", ns(100)):
        pose = restored.call("lookup", "world", "j", {"time": when})
        assert (pose["stamp"], pose["translation"][0], pose["restored"]) == (ns(100), 100.5, True)
    restored.refused("too_old", "lookup", "world", "base", {"time": ns(99)})
    entry = listing(restored)["base"]
    assert (entry["samples"], entry["restored"]) == (1, True)


def test_a_restored_sample_is_always_stale(restored):
    restored.refused("stale", "lookup", "world", "base", {"max_age": 3600})


@pytest.mark.parametrize("stamp", [0, ns(99), ns(100), ns(101), None])
def test_the_first_new_sample_replaces_it_whatever_the_stamp(restored, stamp):
    earliest = time.time_ns()
    restored.call("publish", [link("base", x=1)], {"stamp": stamp})
    restored.call("set_joints", {"j": 2}, {"stamp": stamp})
    pose = restored.call("lookup", "world", "j", {"max_age": 3600})
    assert pose["translation"][0] == 3 and "restored" not in pose
    assert pose["stamp"] >= earliest if stamp is None else pose["stamp"] == stamp
    assert [listing(restored)[name]["samples"] for name in ("base", "j")] == [1, 1]


def test_it_outlasts_loading_the_robot_again_and_another_restart(daemon, restored):
    restored.call("set", ROBOT)
    assert x_of(cleanly(daemon), "j") == 100.5


def test_a_cleared_sample_stays_cleared_and_the_rest_pose_returns(daemon, restored):
    restored.call("clear_history")
    assert x_of(cleanly(daemon), "j") == -1


def test_a_sample_dropped_by_a_new_definition_does_not_return(restored, restart):
    restored.call("set", [link("base", x=-2, dynamic=True)])
    assert x_of(restart(), "j") == -1.5


def test_a_removed_frames_sample_does_not_pass_to_its_successor(restored, restart):
    restored.call("remove", "base", {"recursive": True})
    restored.call("set", ROBOT)
    assert x_of(restart(), "j") == -1


def test_a_frame_made_by_publish_comes_back_under_its_last_parent(daemon, rpc):
    rpc.call("publish", [sample("a", 1), sample("a", 2, x=2, parent="shelf", scale=[1, 2, 3])])
    before = rpc.call("lookup", None, "a")
    assert cleanly(daemon).call("lookup", None, "a") == {**before, "restored": True}


def test_the_file_is_sound_sqlite_with_the_documented_tables(daemon, restored, tmp_path):
    assert daemon.stop() == 0
    with closing(sqlite3.connect(tmp_path / "frames.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        counts = "SELECT (SELECT count(*) FROM frames), (SELECT count(*) FROM samples)"
        assert database.execute(counts).fetchone() == (3, 2)
