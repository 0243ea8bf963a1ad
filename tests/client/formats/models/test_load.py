"""How a file is fitted into what the daemon holds."""

import json

import pytest
from urdf_text import joint, robot

SLIDE = joint("slide", "base", "cart", "prismatic", '<origin xyz="0 0 1"/>')
ROBOT = robot("base cart", SLIDE)


def test_standard_input_is_read_for_a_dash(files):
    files.daemon.cli("load", "-", input=ROBOT)
    assert files.parents() == {"base": None, "cart": "base"}


def test_a_robot_is_one_write(daemon, rpc):
    before = rpc.call("info")["commits"]
    daemon.cli("load", "-", "--parent", "world", "--replace", input=ROBOT)
    assert rpc.call("info")["commits"] == before + 1


def test_a_robot_of_one_link_is_a_root(files):
    files.load(robot("alone"))
    files.load(robot("alone"), "--replace")
    assert files.parents() == {"alone": None}


def test_prefixed_robots_share_a_world_and_move_apart(files):
    for side in ("left/", "right/"):
        assert files.load(ROBOT, "--prefix", side, "--parent", "world").stderr == ""
    files.rpc.call("set_joints", {"left/slide": 1, "right/slide": 5})
    files.assert_pose("left/cart", "right/cart", [4, 0, 0])


@pytest.mark.parametrize("flags",
                         [[], ["--replace"], ["--parent", "table"], ["--parent", "/table"]])
@pytest.mark.parametrize("write", ["set", "publish"])
def test_loading_again_keeps_the_mount_and_the_positions(files, flags, write):
    files.load(ROBOT)
    files.rpc.call(write, [{"frame": "base", "parent": "table", "translation": [0, 7, 0]}])
    files.rpc.call("set_joints", {"slide": 2})
    assert files.load(ROBOT, *flags).stderr == ""
    files.assert_pose("table", "cart", [2, 7, 1])


def test_another_parent_moves_the_robot_there(files):
    files.rpc.call("set", [{"frame": "base", "parent": "table", "translation": [0, 7, 0]}])
    moved, _ = files.load(ROBOT, "--parent", "floor").stderr.splitlines()
    assert "base: parent changed from table to floor" in moved
    files.assert_pose("floor", "cart", [0, 0, 1])


def test_a_root_that_is_the_parent_itself_stays_a_root(files):
    files.load(ROBOT, "--parent", "base")
    assert files.parents() == {"base": None, "cart": "base"}


def test_a_parent_within_the_robot_is_refused(files):
    assert "cart" in files.refusal(ROBOT, "--parent", "cart")


def test_a_robot_that_was_turned_over_gets_its_new_root(files):
    files.load(ROBOT)
    files.load(robot("base cart", joint("slide", "cart", "base", "prismatic")))
    assert files.parents() == {"cart": None, "base": "cart"}


def test_taking_a_frame_from_elsewhere_is_warned_of(files):
    files.rpc.call("set", [{"frame": "cart", "parent": "shop"}])
    assert 'moved "cart" away from its parent "shop"' in files.load(ROBOT).stderr


def test_only_replace_removes_what_the_file_no_longer_names(files):
    files.load(robot("base cart lamp", SLIDE, joint("j", "cart", "lamp")), "--parent", "world")
    files.rpc.call("set", [{"frame": "table", "parent": "world"}])
    files.load(ROBOT)
    assert "lamp" in files.frames()
    assert files.load(ROBOT, "--replace").stdout.startswith("removed lamp\nloaded 2 frames")
    assert files.parents() == {"world": None, "table": "world", "base": "world", "cart": "base"}


def test_replace_covers_every_tree_of_an_export(files):
    files.rpc.call("set", [{"frame": "a1", "parent": "a"}, {"frame": "b1", "parent": "b"}])
    saved = files.export()
    files.rpc.call("set", [{"frame": "x", "parent": "a1"}, {"frame": "y", "parent": "x"},
                           {"frame": "z", "parent": "b"}, {"frame": "c1", "parent": "c"}])
    lines = files.load(saved, "--replace").stdout.splitlines()
    assert sorted(lines) == ["loaded 4 frames in 2 trees", "removed x", "removed y", "removed z"]
    assert set(files.frames()) == {"a", "a1", "b", "b1", "c", "c1"}


def test_the_daemons_refusal_names_the_file_and_changes_nothing(files):
    files.load(ROBOT)
    assert "slide" in files.refusal(ROBOT.replace("cart", "sled"))


def test_the_format_is_told_by_content(files):
    files.load(ROBOT, name="robot.gltf")
    files.load(json.dumps({"nodes": [{"name": "n"}], "asset": {"version": "2.0"}}), name="s.urdf")
    files.load(files.export(), "--prefix", "2", name="export.glb")
    assert set(files.frames()) == {"base", "cart", "s", "n", "2base", "2cart", "2s", "2n"}


@pytest.mark.parametrize("content, cause", [
    (b"", "it is empty"),
    (b"\xef\xbb\xbf\r\n", "it is empty"),
    (b"solid cube\n", "not URDF, glTF or a frametree export"),
    (b'{"name": 1}', "neither glTF"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    (b"\x89MCAP0\r\n", "frametree play"),
    (b"\x1f\x8b\x08\0", "compressed"),
    (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
])
def test_another_kind_of_file_is_named_for_what_it_is(files, content, cause):
    assert cause in files.refusal(content)


@pytest.mark.parametrize("name, cause", [("absent", "No such file"), (".", "Is a directory")])
def test_a_path_that_cannot_be_read_is_refused(files, name, cause):
    done = files.daemon.cli("load", files.folder / name, check=False)
    assert done.returncode == 1 and cause in done.stderr


@pytest.mark.parametrize("flag", ["--z-up", "--snap"])
def test_a_scenes_option_is_refused_for_a_robot(files, flag):
    assert f"the {flag[2:]} option is for glTF" in files.refusal(ROBOT, flag)


def test_a_flood_of_warnings_is_cut_short(files):
    done = files.load(robot("a", *(joint(f"j{i}", "a", f"l{i}") for i in range(50))))
    assert len(done.stderr.splitlines()) == 21 and "and 30 more warnings" in done.stderr


def test_an_absent_daemon_is_told_from_a_bad_file(files):
    assert files.daemon.stop() == 0
    assert files.load(ROBOT, check=False).returncode == 3
    assert files.load("<robot/>", check=False).returncode == 1
    done = files.daemon.cli("export", check=False)
    assert (done.returncode, done.stdout) == (3, "")
