"""Flags in the output of each read, the options that refuse them, and what reparent warns of."""

import json

import pytest
import urdf_text
from command_line import failure, joint, next_line, read, running, sample
from harness import SECOND

MS = 10**6
READS = {
    "lookup": ["lookup", "map", "tag", "--time"],
    "world": ["world", "tag", "--time"],
    "velocity": ["velocity", "map", "tag", "--time"],
    "transform": ["transform", "map", "tag", "--time"],
    "trajectory": ["trajectory", "map", "tag"],
}
POINT = {"input": "0 0 0\n"}


@pytest.fixture
def lost_tag(daemon, rpc):
    """A tag moves at 1 m/s and is seen at 100 Hz, except from 1 s to 6 s."""
    rpc.call("publish", [sample("tag", t / 1000, t * MS) for t in [*range(0, 1001, 10), 6000]])
    return daemon


@pytest.fixture
def seen_box(daemon, rpc):
    """A camera goes from x = 0 to -4 in 4 s, and saw a box at x = 2 at the start."""
    rpc.call("publish", [sample("camera", 0, 0), sample("camera", -4, 4 * SECOND),
                         sample("box", 2, 0, "camera")])
    return daemon


def x_of(daemon, frame):
    return read(daemon, "lookup", "map", frame)["translation"][0]


@pytest.mark.parametrize("name", READS)
def test_every_read_shows_a_gap_or_refuses_it(lost_tag, name):
    command = READS[name]
    for form in [[], ["--json"]]:
        clean = lost_tag.cli(*command, 0.5, "--strict", "--max-gap", 0.02, *form, **POINT)
        assert "gap" not in clean.stdout + clean.stderr
    answer = read(lost_tag, *command, 3, **POINT)
    assert answer.get("tag", answer)["gap"] is True
    done = lost_tag.cli(*command, 3, **POINT)
    is_table = name in ("transform", "trajectory")
    assert ("gap" in done.stdout, "gap" in done.stderr) == (not is_table, is_table)
    for option in [["--strict"], ["--max-gap", 4.9]]:
        assert "gap: " in failure(lost_tag, 1, *command, 3, *option, **POINT)


def test_each_line_of_a_trajectory_has_its_own_flags(lost_tag):
    lines = lost_tag.cli("trajectory", "map", "tag", 0.5, 3, 4, 6, "--json").stdout.splitlines()
    assert ["gap" in json.loads(line) for line in lines] == [False, True, True, False]
    assert lost_tag.cli("trajectory", "map", "tag", 0.5, 3, 4).stderr.count("\n") == 1


def test_watch_shows_a_gap_or_refuses_it(lost_tag, rpc):
    rpc.call("publish", [sample("cup", 0, 3 * SECOND, "tag")])
    watch = ["watch", "map", "cup", "--time", "common", "-n", 1]
    assert read(lost_tag, *watch)["gap"] is True
    assert lost_tag.cli(*watch).stdout.endswith("  (gap)\n")
    assert "gap" in lost_tag.cli(*watch, "--tum").stderr
    for option in [["--strict"], ["--max-gap", 1]]:
        with running(lost_tag, *watch, "--json", *option) as process:
            assert json.loads(next_line(process.stdout))["error"]["code"] == "gap"


def test_rest_poses_and_restored_samples_are_flagged(daemon, rpc):
    rpc.call("set", [joint("idle")])
    rpc.call("publish", [sample("tag", 1, SECOND)])
    daemon.restart()
    assert "at_rest" in daemon.cli("transform", "base", "idle_link", **POINT).stderr
    assert read(daemon, "trajectory", "map", "tag", 1)["restored"] is True
    assert "no_data" in failure(daemon, 1, "lookup", "base", "idle_link", "--strict")
    assert "stale" in failure(daemon, 1, "lookup", "map", "tag", "--strict")


def test_reparent_warns_of_stamps_far_apart(seen_box):
    warning = seen_box.cli("reparent", "box", "map").stderr
    assert all(part in warning for part in ["'box' and 'camera'", "4 s apart", "--time common"])
    assert x_of(seen_box, "box") == -2


def test_links_that_are_not_on_the_path_cause_no_warning(seen_box):
    seen_box.cli("set", "lens", "camera")
    assert seen_box.cli("reparent", "box", "lens").stderr == ""


@pytest.mark.parametrize("options, x", [
    (["--time", "common"], 2),
    (["--stamp", 0], 2),
    (["--stamp", 4, "--time", "common"], 2),
    (["--time", 1, "--hold", 1], 1),
])
def test_reparent_keeps_the_pose_of_a_time(seen_box, options, x):
    assert seen_box.cli("reparent", "box", "map", *options).stderr == ""
    assert x_of(seen_box, "box") == x


def test_reparent_warns_of_a_flagged_pose_or_refuses_it(lost_tag, rpc):
    rpc.call("publish", [sample("cup", 0, 3 * SECOND, "tag")])
    command = ["reparent", "cup", "map", "--time", "common"]
    assert "gap: " in failure(lost_tag, 1, *command, "--strict")
    assert "gap: " in failure(lost_tag, 1, *command, "--max-gap", 1)
    assert "stale: " in failure(lost_tag, 1, *command, "--max-age", 1e-9)
    assert "--stamp" in failure(lost_tag, 2, *command[:4], "latest", "--stamp", 3)
    assert "warning: cup: gap" in lost_tag.cli(*command).stderr
    assert x_of(lost_tag, "cup") == pytest.approx(3)


@pytest.mark.parametrize("height, upper", [(0.001, 1), (0, 2)])
def test_loading_a_corrected_robot_keeps_its_positions(daemon, tmp_path, height, upper):
    def load(height, upper):
        inner = f'<origin xyz="0 0 {height}"/><limit lower="0" upper="{upper}"/>'
        path = tmp_path / "robot.urdf"
        path.write_text(
            urdf_text.robot("map cart", urdf_text.joint("rail", "map", "cart", "prismatic", inner)))
        daemon.cli("load", path)

    load(0, 1)
    daemon.cli("joints", "-", input="1 rail=0.25\n2 rail=0.75\n")
    load(height, upper)
    pose = read(daemon, "lookup", "map", "cart", "--time", 1.5, "--strict")
    assert pose["translation"] == [0.5, 0, height]
