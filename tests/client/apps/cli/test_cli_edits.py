"""The log, undo, locks and small edits on the command line."""

import json
import math
import re

import pytest
from change_log import changes, defined, revision
from command_line import failure, frames, read
from harness import ROOT, wait_until

ARM = ROOT / "docs/examples/arm.urdf"


@pytest.fixture(autouse=True)
def camera(rpc):
    rpc.call("set", [{"frame": "cam", "parent": "base", "translation": [1, 2, 3],
                      "rotation": [0, 0, 1, 0]}])


def test_the_log_shows_who_moved_a_frame_and_how_far(daemon):
    daemon.cli("update", "cam", "--xyz", "1.003", "2.004", "3", "--rpy", "0", "0", "178.5", "--deg",
               "--name", "alice", "--note", "again\x1b[2J")
    daemon.cli("set", "other", "base")
    lines = daemon.cli("log", "cam").stdout.splitlines()
    assert re.fullmatch(r"revision 2  \S+  update by alice: again\\u001[bB]\[2J", lines[0])
    assert lines[1::2] == ["  cam: moved 5 mm and 1.5 degrees", "  cam: created under base"]
    change = read(daemon, "log", "cam", "-n", "1")
    assert change["moved"] == {"cam": pytest.approx({"distance": .005, "angle": math.radians(1.5)})}
    assert change["before"]["cam"]["translation"] == [1, 2, 3]
    assert read(daemon, "info")["revision"] == 3
    assert "no change of 'nobody'" in daemon.cli("log", "nobody").stderr


def test_a_large_change_is_cut_short_unless_all_is_asked_for(daemon, rpc):
    rpc.call("set", [{"frame": name, "parent": "base"} for name in [*map(str, range(60)), "cam"]])
    lines = daemon.cli("log", "-n1").stdout.splitlines()
    assert lines[1].startswith("  cam: moved") and "and 11 more" in lines[-1]
    assert len(daemon.cli("log", "-n1", "--full").stdout.splitlines()) == 62


EDITS = ["set cam base --xyz 0 0 1", "update cam --scale 2", "reparent cam mast", "remove cam mast",
         "attach lens cam --xyz 0 0 1", "lock cam mast", "undo 1",
         f"load {ARM} --prefix arm/ --parent cam"]


@pytest.mark.parametrize("line", EDITS, ids=lambda line: line.split()[0])
def test_every_edit_takes_a_dry_run_a_note_and_a_revision(daemon, rpc, line):
    if not line.startswith("undo"):
        rpc.call("set", [{"frame": "mast", "parent": "base"}, {"frame": "lens", "parent": "body"}])
    words, before, newest = line.split(), defined(rpc), revision(rpc)
    assert daemon.cli(*words, "--dry-run").stdout.startswith("dry run")
    planned = read(daemon, *words, "--dry-run")
    assert "conflict" in failure(daemon, 1, *words, "--if-revision", "99")
    assert (defined(rpc), revision(rpc), planned["revision"]) == (before, newest, None)
    done = read(daemon, *words, "--note", "why", "--if-revision", str(newest))
    assert done["after"] == planned["after"] != {}
    assert (done["revision"], changes(rpc)[0]["note"]) == (newest + 1, "why")
    daemon.cli(*(["unlock", "cam", "mast"] if words[0] == "lock" else ["undo"]))
    assert defined(rpc) == before


def test_update_keeps_the_other_parts_and_invents_no_parent(daemon, rpc):
    daemon.cli("update", "cam", "--xyz", "1", "2", "4", "--deg")
    assert [frames(rpc)["cam"][key] for key in ("translation", "rotation")] == [
        [1, 2, 4], [0, 0, 1, 0]]
    assert "did you mean 'base'" in failure(daemon, 1, "update", "cam", "bsae")
    assert "what to change" in failure(daemon, 2, "update", "cam")


@pytest.mark.parametrize("first, line, warnings", [
    ("", "base --xyz 1 2 4", ["resets the rotation"]),
    ("", "base --rpy 0 0 0", ["resets the translation"]),
    ("", "base --xyz 0 0 0 --rpy 0 0 0", []),
    ("", "bsae --xyz 0 0 0 --rpy 0 0 0", ["'bsae' did not exist.*did you mean 'base'"]),
    ("--scale 2", "base", ["resets the scale"]),
    ("--matrix 1 1 0 0 0 1 0 0 0 0 1 0", "base", ["resets the matrix"]),
    ("--joint pan", "base --xyz 1 2 3", ["drops the joint 'pan'"]),
    ("--joint pan --axis 0 0 1 --upper 1", "base --joint pan", ["joint axis", "upper limit"]),
    ("--dynamic", "base", ["static"]),
])
def test_set_warns_of_what_it_loses_or_invents(daemon, rpc, first, line, warnings):
    if first:
        daemon.cli("set", "cam", "base", *first.split())
    done = daemon.cli("set", "cam", *line.split())
    advice = [f"frametree undo {revision(rpc)}$"] if warnings else []
    assert done.stdout == "" and len(done.stderr.splitlines()) == len(warnings + advice)
    assert all(map(re.search, warnings + advice, done.stderr.splitlines()))


def test_set_warns_of_a_new_tree_only_if_there_is_another(start_daemon):
    daemon = start_daemon()
    assert daemon.cli("set", "shelf", "world").stderr == ""
    assert "'wrold'" in daemon.cli("set", "table", "wrold").stderr


def test_attach_gives_the_measured_pose_and_can_be_repeated(daemon, rpc):
    rpc.call("set", [{"frame": "lens", "parent": "body", "translation": [0, 1, 0],
                      "rotation": [.5, .5, .5, .5]}])
    daemon.cli("attach", "lens", "cam", "--xyz", "1", "0", "0")
    daemon.cli("attach", "lens", "cam", "--root", "body", "--matrix",
               *"1 0 0 4 0 1 0 5 0 0 1 6".split())
    pose = read(daemon, "lookup", "cam", "lens")
    assert pose["translation"] + pose["rpy"] == pytest.approx([4, 5, 6, 0, 0, 0], abs=1e-12)
    assert frames(rpc)["lens"]["parent"] == "body"


def test_load_says_what_it_moved_and_a_lock_stops_it(daemon, rpc, tmp_path):
    saved = tmp_path / "saved.json"
    saved.write_text(daemon.cli("export").stdout)
    assert daemon.cli("load", str(saved)).stderr == ""
    daemon.cli("update", "cam", "--xyz", "1", "2", "3.02")
    calibrated = defined(rpc)
    said = daemon.cli("load", str(saved)).stderr
    assert "cam: moved 20 mm and 0 degrees" in said
    daemon.cli(*said.split()[-2:])
    assert defined(rpc) == calibrated
    daemon.cli("lock", "cam")
    assert "cam  (static, locked)" in daemon.cli("tree").stdout
    bare = json.loads(saved.read_text())
    for kept in (bare["frames"], bare["frames"][:1]):
        saved.write_text(json.dumps({**bare, "frames": kept}))
        assert "locked: 'cam'" in failure(daemon, 1, "load", saved, "--replace")


def test_publish_makes_frames_that_expire(daemon, rpc):
    daemon.cli("publish", "box", "cam", "--ttl", "1000")
    assert [f["frame"] for f in read(daemon, "tree")["frames"] if f.get("expires")] == ["box"]
    daemon.cli("publish", "box", "-", "--ttl", "0.01", input="0 0 0 0 0 0 1\n")
    wait_until(lambda: "box" not in frames(rpc), "the box to go")
