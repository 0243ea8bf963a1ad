"""The daemon's warnings in check, top and tree, and the warning of joints about limits."""

import json

import pytest
from command_line import joint, read, sample
from harness import SECOND


def limited(name, kind="revolute", lower=-2, upper=2):
    frame = joint(name, kind)
    frame["joint"].update(lower=lower, upper=upper)
    return frame


@pytest.fixture
def troubled(daemon, rpc):
    """Three frames have lost their samples, and one joint was sent degrees. The frames' own
    intervals are so long that no other frame falls silent during a test."""
    rpc.call("set", [limited("elbow"), limited("idle")])
    rpc.call("publish", [sample(f"tag{i}", 0, 0) for i in range(3)])
    rpc.call("clear_history")
    for stamp in (0, 10 * SECOND):
        rpc.call("set_joints", {"elbow": 90}, {"stamp": stamp})
    return daemon


def test_check_passes_a_robot_that_was_only_loaded(daemon, rpc):
    assert daemon.cli("check").stdout == "0 moving frames, 0 warnings\n"
    rpc.call("set", [limited("idle")])
    assert read(daemon, "check") == {"warnings": [], "advice": {}}


def test_check_gives_each_frame_its_evidence_and_each_code_its_advice(troubled):
    text, as_json = (troubled.cli("check", *form, check=False) for form in ([], ["--json"]))
    assert text.returncode == as_json.returncode == 1
    report = json.loads(as_json.stdout)
    assert [(found["code"], found["frame"]) for found in report["warnings"]] == [
        ("beyond_limit", "elbow_link"), ("silent", "tag0"), ("silent", "tag1"), ("silent", "tag2")]
    assert "90 rad" in report["warnings"][0]["evidence"]
    for found in report["warnings"]:
        assert "{code}: {frame}: {evidence}\n".format(**found) in text.stdout
        assert text.stdout.count(report["advice"][found["code"]]) == 1
    assert text.stdout.endswith("5 moving frames, 4 warnings\n")


def test_top_and_tree_show_the_daemons_warnings(troubled):
    expected = {"elbow_link": ["beyond_limit"], "idle_link": [],
                "tag0": ["silent"], "tag1": ["silent"], "tag2": ["silent"]}
    top = read(troubled, "top", "-n", 1)["frames"]
    for rows in top, read(troubled, "tree")["frames"]:
        moving = [row for row in rows if row["kind"] != "root"]
        assert {row["frame"]: row["warnings"] for row in moving} == expected
        assert all(list(row.get("evidence", {})) == row["warnings"] for row in moving)
    assert [row["frame"] for row in top if row["silent"]] == ["tag0", "tag1", "tag2"]
    summary, _, elbow, *_, idle = troubled.cli("top", "-n", 1).stdout.splitlines()
    assert summary == "5 moving, 3 silent, 0 contested, 1 other warning"
    assert " WARNING " in elbow and elbow.endswith("[beyond_limit]") and " ok " in idle
    tree = troubled.cli("tree").stdout
    assert (tree.count("WARNING: silent"), tree.count("WARNING: beyond_limit")) == (3, 1)


def test_joints_warns_of_a_position_beyond_a_limit(daemon, rpc):
    rpc.call("set", [limited("elbow"), limited("lift", "prismatic", 0, 0.5), joint("free"),
                     limited("wheel", "continuous"), limited("unstated", lower=0, upper=0)])
    within = ["elbow=2", "lift=0", "free=9", "wheel=9", "unstated=1"]
    assert daemon.cli("joints", *within).stderr == ""
    assert daemon.cli("joints", "elbow=90", "--deg").stderr == ""
    elbow, lift = daemon.cli("joints", "elbow=90", "/lift=-0.1").stderr.splitlines()
    assert "'elbow' is at 90 rad, beyond its upper limit of 2" in elbow and "--deg" in elbow
    assert lift.endswith("'lift' is at -0.1 m, beyond its lower limit of 0")
    assert read(daemon, "lookup", "base", "lift_link")["translation"] == [-0.1, 0, 0]
    rows = "elbow,lift\n0,0\n3,0\n4,1\n5,2\n"
    elbow, lift = daemon.cli("joints", "-", input=rows).stderr.splitlines()
    assert "'elbow' is at 3 rad" in elbow and "'lift' is at 1 m" in lift
