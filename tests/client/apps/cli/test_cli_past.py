"""The command line reads what a daemon with --keep has only on disk."""

import json
import time

import numpy as np
import pytest
from command_line import failure, frames, read, sample
from harness import SECOND
from pytest import approx
from wire_poses import assert_close, joint, link, random_pose

TICK = SECOND // 50
START = 1_700_000_000 * SECOND + 1


def at(tick):
    return START + round(tick * TICK)


def text(stamp):
    return f"{stamp // SECOND}.{stamp % SECOND:09}"


@pytest.fixture
def keeper(start_daemon, tmp_path):
    return start_daemon("--keep", "1h", "--history", 0.5, db=tmp_path / "kept.db")


def drive(rpcs, ticks):
    """Moves a robot at random. It grasps a cup at tick 100 and puts it down at tick 200."""
    for rpc in rpcs:
        rng = np.random.default_rng(ticks[0])
        for tick in ticks:
            rpc.call("publish", [link("base", stamp=at(tick), **random_pose(rng))])
            rpc.call("set_joints", {"arm": rng.uniform(-1, 1)}, {"stamp": at(tick)})
            if tick in (100, 200):
                rpc.call("reparent", "cup", "hand" if tick == 100 else "world", {"stamp": at(tick)})


@pytest.fixture
def truth(keeper, start_daemon):
    """A daemon that has 6 s in memory. The keeper got the same, and has been restarted since."""
    rpcs = [start_daemon("--history", 3600).connect(), keeper.connect()]
    for rpc in rpcs:
        rpc.call("set", [{"frame": "base", "parent": "world", "dynamic": True},
                         joint("arm", "revolute", "base"), link("hand", "arm", 0.5),
                         link("table", x=2), link("cup", "table", 0.1)])
    drive(rpcs, range(301))
    keeper.restart()
    assert frames(keeper.connect())["base"]["oldest"] == at(300)
    return rpcs[0]


def replay(start_daemon, bag):
    other = start_daemon("--history", 3600)
    other.cli("play", bag, "--fast")
    return other.connect()


def assert_same_poses(first, second, start, end):
    times = [at(tick) for tick in np.linspace(start, end, 401)]
    for frame in ("base", "arm", "hand", "cup"):
        assert_close(*(np.frombuffer(rpc.call("trajectory", "world", frame, times)["poses"])
                       for rpc in (first, second)))


@pytest.mark.parametrize("start, end", [(10.5, 280.25), (120, 150), (0, 300)])
def test_a_span_on_disk_is_recorded_and_plays_the_same_poses(keeper, truth, start_daemon, tmp_path,
                                                             start, end):
    bag = tmp_path / "out.mcap"
    done = keeper.cli("record", bag, "--from", text(at(start)), "--to", text(at(end)), "--json")
    assert "warning" not in done.stderr
    assert [json.loads(done.stdout)[key] for key in ("from", "to")] == [at(start), at(end)]
    assert_same_poses(truth, replay(start_daemon, bag), start, end)


def test_a_span_may_cross_a_restart_and_start_too_early(keeper, truth, start_daemon, tmp_path):
    drive([truth, keeper.connect()], range(500, 601))
    bag = tmp_path / "out.mcap"
    said = keeper.cli("record", bag, "--from", text(at(-500))).stderr
    assert f" before {text(at(0))}" in said
    played = replay(start_daemon, bag)
    assert_same_poses(truth, played, 0, 300)
    assert_same_poses(truth, played, 500, 600)
    assert frames(played)["base"]["samples"] == 301 + 101

    in_gap = ["--from", text(at(350)), "--to", text(at(450))]
    assert "lacks 2 moving frames" in keeper.cli("record", tmp_path / "gap.mcap", *in_gap).stderr


def test_tree_and_frames_say_how_far_back_each_frame_goes(keeper, truth):
    rpc = keeper.connect()
    rpc.call("publish", [sample("late", 0, at(tick), "world") for tick in range(200, 301)])
    keeper.restart()
    lines = keeper.cli("tree").stdout.splitlines()
    rows = {line.split("  (")[0].split()[-1]: line for line in lines}
    assert "6 s kept" in rows["base"] and "6 s kept" in rows["arm"] and "2 s kept" in rows["late"]
    assert "kept" not in rows["table"]
    expected = {"base": at(0), "arm": at(0), "late": at(200), "table": None}
    for listing in (read(keeper, "tree")["frames"], keeper.connect().call("frames")["frames"]):
        kept = {entry["frame"]: entry.get("kept_from") for entry in listing}
        assert {name: kept[name] for name in expected} == expected
    assert text(at(200)) in failure(keeper, 1, "lookup", "world", "late", "--time", text(at(199)))


def test_a_while_ago_is_read_from_disk(keeper):
    """The cart's x is the number of seconds since `first`."""
    first = time.time_ns() - 5 * SECOND
    keeper.connect().call("publish", [sample("cart", i / 10, first + i * SECOND // 10)
                                      for i in range(1200)])
    keeper.restart()
    before = time.time_ns()
    pose = read(keeper, "lookup", "map", "cart", "--time", "2s ago")
    assert before <= pose["stamp"] + 2 * SECOND <= time.time_ns()
    assert pose["translation"] == approx([(pose["stamp"] - first) / SECOND, 0, 0])
    assert pose["stamp"] < frames(keeper.connect())["cart"]["oldest"]


def test_as_of_gives_the_past_an_earlier_calibration(keeper):
    rpc = keeper.connect()
    rpc.call("publish", [sample("cart", tick, at(tick)) for tick in range(101)])
    old = read(keeper, "set", "camera", "cart", "--xyz", 0, 1, 0)["revision"]
    keeper.cli("update", "camera", "--xyz", 0, 2, 0)
    keeper.restart()
    when = text(at(10))

    def answers(*as_of):
        pair = ["map", "camera"]
        return [read(keeper, "lookup", *pair, "--time", when, *as_of)["translation"],
                read(keeper, "world", "camera", "--time", when, *as_of)["camera"]["translation"],
                read(keeper, "trajectory", *pair, when, *as_of)["translation"],
                read(keeper, "transform", *pair, "--time", when, *as_of, input="0 0 0\n")["xyz"],
                read(keeper, "transform", *pair, "--times", *as_of,
                     input=f"x y z t\n0 0 0 {when}\n")["xyz"]]

    assert answers() == [[10, 2, 0]] * 5
    assert answers("--as-of", old) == [[10, 1, 0]] * 5
    keeper.cli("remove", "camera")
    assert answers("--as-of", old) == [[10, 1, 0]] * 5
    speed = read(keeper, "velocity", "map", "camera", "--time", when, "--as-of", old)
    assert speed["linear"] == approx([50, 0, 0])
    assert "revision" in failure(keeper, 1, "lookup", "map", "cart", "--as-of", old + 100)
