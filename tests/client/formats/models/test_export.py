"""An export reads back exactly, in this release and in every later one."""

import json
import random
import subprocess
from pathlib import Path

import pytest
from harness import BIN, PATIENCE, clean_environment

# Users have files like this one. Never change it: a new version of the format gets a new file.
VERSION_1 = (Path(__file__).parent / "export_v1.json").read_text(encoding="utf-8")
DEFINITION = ("parent", "kind", "translation", "rotation", "scale", "matrix", "rest", "joint")


def export(*frames, **members):
    lines = ",\n".join(json.dumps(frame) for frame in frames)
    head = json.dumps({"format": "frametree", "version": 1, **members})[:-1]
    return f'{head}, "frames": [\n{lines}]}}'


def definitions(files):
    """As text, in which equal doubles have equal bits."""
    return {name: repr([entry.get(key) for key in DEFINITION])
            for name, entry in files.frames().items()}


def random_frame(rng, index):
    def numbers(count, unit=False):
        values = [rng.gauss(0, 1) for _ in range(count)]
        length = sum(value * value for value in values) ** 0.5
        return [value / length if unit else value * 10.0 ** rng.randint(-9, 9) for value in values]

    frame = {"frame": f"f{index}", "parent": f"f{rng.randrange(-2, index)}"}
    pose = {"translation": numbers(3), "rotation": [1.01 * x for x in numbers(4, unit=True)]}
    joint = {"name": f"j{index}", "type": rng.choice(["revolute", "prismatic"]), "axis": numbers(3)}
    mimic = {"joint": "j0", "multiplier": rng.random(), "offset": rng.random()}
    return frame | [
        pose | {"joint": joint | {"lower": -rng.random(), "upper": rng.random()}},
        pose | {"joint": joint | {"mimic": mimic}},
        pose,
        pose | {"scale": numbers(3)},
        pose | {"scale": numbers(3), "dynamic": True},
        {"matrix": [numbers(4), numbers(4), numbers(4), [0, 0, 0, 1]]},
        {"matrix": [[0.7071, -0.7071, 0, 1], [0.7071, 0.7071, 0, 2], [0, 0, 1.0004, rng.random()],
                    [0, 0, 0, 1]], "exact": rng.random() < 0.5},
    ][index % 7]


def test_version_1_still_means_what_it_meant(files):
    files.load(VERSION_1)
    assert {name: entry["kind"] for name, entry in files.frames().items()} == {
        "belt": "joint", "cell": "root", "cup": "dynamic", "drone": "dynamic", "nearly": "static",
        'mirror "é"': "static", "roller": "joint", "rover": "dynamic", "spare": "root"}
    files.rpc.call("set_joints", {"feed": 0.025})
    files.assert_pose("cell", "cup", [0.1, 0.025, 1])
    files.assert_pose("cell", "roller", [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    files.assert_pose("cell", "nearly",
                      [[1.0005, 0.0002, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    files.assert_pose("cell", 'mirror "é"',
                      [[-0.28, -1.92, 0, 1], [-0.96, 0.56, 0, 2], [0, 0, 0.001, 3], [0, 0, 0, 1]])
    assert files.rpc.call("lookup", "cell", "rover")["at_rest"]
    assert files.rpc.call("lookup", "belt", "cup", {"time": 5})["translation"] == [0.1, 0, 0]
    files.rpc.refused("no_data", "lookup", "cell", "drone")
    assert files.export() == VERSION_1


def test_every_double_of_a_random_forest_comes_back(start_files):
    rng = random.Random(1)
    first, second = start_files(), start_files()
    first.rpc.call("set", [random_frame(rng, index) for index in range(2100)])
    first.rpc.call("set", [
        {"frame": 'odd \\"\u202e\U0001f916', "parent": "f0",
         "translation": [-0.0, 5e-324, 1.7976931348623157e308]}])
    second.load(first.export())
    assert definitions(second) == definitions(first)
    assert second.export() == first.export()


def test_published_and_reparented_frames_come_back_without_samples(start_files):
    first, second = start_files(), start_files()
    first.rpc.call("publish", [{"frame": name, "parent": "map", "translation": [x, 0, 0]}
                               for name, x in [("hand", 1), ("cup", 3)]])
    first.rpc.call("reparent", "cup", "hand")
    second.load(first.export())
    assert definitions(second) == definitions(first)
    second.assert_pose("hand", "cup", [2, 0, 0])
    second.rpc.refused("no_data", "lookup", "map", "hand")


def test_a_rest_pose_does_not_follow_its_frame_to_another_parent(start_files):
    first, second = start_files(), start_files()
    first.rpc.call("set", [{"frame": "cup", "parent": "table", "translation": [1, 0, 0],
                            "dynamic": True}])
    first.rpc.call("publish", [{"frame": "cup", "parent": "hand", "translation": [5, 0, 0]}])
    second.load(first.export())
    second.rpc.refused("no_data", "lookup", "hand", "cup")
    first.load(first.export())
    first.assert_pose("hand", "cup", [5, 0, 0])


@pytest.mark.parametrize("write", ["set", "publish"])
def test_a_frame_picked_up_at_an_instant_comes_back_where_it_is_now(start_files, write):
    first, second = start_files(), start_files()
    stamp = [{"stamp": 5}] if write == "publish" else []
    first.rpc.call("set", [{"frame": "hand", "parent": "map", "translation": [1, 0, 0]}])
    first.rpc.call(write, [{"frame": "cup", "parent": "map", "translation": [3, 0, 0]}], *stamp)
    first.rpc.call("reparent", "cup", "hand", {"stamp": 5})
    second.load(first.export())
    second.assert_pose("hand", "cup", [2, 0, 0])
    first.load(first.export())
    assert first.rpc.call("lookup", "map", "cup", {"time": 5})["translation"] == [3, 0, 0]
    assert second.export() == first.export()


def test_loading_a_daemons_own_export_disturbs_no_sample(files):
    rng = random.Random(2)
    files.rpc.call("set", [random_frame(rng, index) for index in range(140)])
    files.rpc.call("set_joints", {f"j{index}": 1 for index in range(0, 140, 7)})
    files.rpc.call("publish", [{"frame": name, "parent": "f0"} for name in ("new", "f4")])
    before = {name: entry.get("samples") for name, entry in files.frames().items()}
    files.load(files.export(), "--replace")
    assert {name: entry.get("samples") for name, entry in files.frames().items()} == before


def test_the_frames_of_an_export_are_entries_of_set(files):
    files.rpc.call("set", json.loads(VERSION_1)["frames"])
    assert files.daemon.cli("export", "--json").stdout == VERSION_1


def test_an_empty_daemon_comes_back_empty(files):
    assert files.load(files.export()).stdout == "loaded 0 frames\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_an_export_may_be_reformatted_and_saved_again(files, encoding):
    document = dict(reversed(json.loads(VERSION_1).items()))
    for keys_sorted in (False, True):
        text = json.dumps(document, indent=2, sort_keys=keys_sorted, ensure_ascii=False)
        files.load(text.replace("\n", "\r\n").encode(encoding))
        assert files.export() == VERSION_1


def test_a_full_disk_fails_the_export(files):
    files.load(VERSION_1)
    with open("/dev/full", "w") as full:
        done = subprocess.run([BIN / "frametree", "-s", files.daemon.address, "export"], text=True,
                              stdout=full, stderr=subprocess.PIPE, env=clean_environment(),
                              timeout=PATIENCE)
    assert done.returncode == 1 and "No space" in done.stderr


def link(**keys):
    return export({"frame": "a"}, {"frame": "b", "parent": "a", **keys})


JOINT = {"name": "j", "type": "revolute"}
FAULTS = {
    "version 2 and needs a newer frametree": export(version=2),
    '"version" must be the number 1': export(version="1"),
    '"format" is not "frametree"': export(format="other"),
    '"format" is missing': '{"frames": []}',
    'line 1: unknown key "note"': export(note=1),
    'duplicate key "frames"': export(frames=[]),
    "more text after the export": export() * 2,
    "line 4: bad JSON": VERSION_1[:VERSION_1.index("cup")],
    "line 10: bad JSON: ']' expected near end of file": VERSION_1[:-4],
    "line 4: bad JSON: ',' expected": VERSION_1.replace('"cell"},', '"cell"}'),
    "duplicate object key": link(scale=1).replace("scale", "parent"),
    "must be an object": export(1),
    'line 2: "frame" is missing': export({}),
    'line 3, frame "b": unknown key "translaton"': link(translaton=[1, 2, 3]),
    '"parent" is missing': link(parent=None, scale=[1, 1, 1]),
    'its parent "c" is not listed': link(parent="c"),
    "its own ancestor": link(parent="b"),
    '"a" is already defined (line 2': link(frame="a"),
    '"rotation" must be 4 numbers': link(rotation=[0, 0, 1]),
    "not a quaternion": link(rotation=[0, 0, 1, 1]),
    '"matrix" must be 4 rows': link(matrix=[[1, 0, 0, 0]] * 4),
    '"matrix" cannot be combined with': link(matrix=[], scale=[1, 1, 1]),
    '"dynamic" must be true or false': link(dynamic=1),
    '"rest" must be pose': link(dynamic=True, rest="x"),
    'only a dynamic frame has "rest"': link(rest="none"),
    "cannot also be dynamic": link(dynamic=True, joint=JOINT),
    '"type" must be revolute': link(joint={"name": "j"}),
    '"lower" must be a number': link(joint=JOINT | {"lower": "0"}),
    '"mimic" must be an object': link(joint=JOINT | {"mimic": "k"}),
    'the joint "j" already moves "b"':
        export({"frame": "a"}, *({"frame": f, "parent": "a", "joint": JOINT} for f in "bc")),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_refused_with_its_cause(files, cause):
    assert cause in files.refusal(FAULTS[cause])


def long_chain(**last):
    """More frames than a message holds. The first joint mimics the last."""
    count = 100_010
    frames = [{"frame": f"f{i + 1}", "parent": f"f{i}", "translation": [1, 0, 0]}
              for i in range(count)]
    frames[0]["joint"] = {"name": "first", "type": "prismatic", "mimic": {"joint": "last"}}
    frames[-1] |= {"joint": {"name": "last", "type": "prismatic"}, **last}
    return export(*reversed(frames), {"frame": "f0"})


def test_more_frames_than_a_message_holds_come_back(start_files):
    first, second = start_files(), start_files()
    first.load(long_chain())
    saved = first.export()
    second.rpc.call("set", [{"frame": "stray", "parent": "f7"}])
    assert second.load(saved, "--replace").stdout.startswith("removed stray\n")
    assert second.export() == saved
    second.rpc.call("set_joints", {"last": 0.25})
    second.assert_pose("f0", "f100010", [100_010.5, 0, 0])


def test_a_large_load_that_replaces_several_trees_is_one_write(files):
    files.rpc.call("set", [{"frame": f"old_{root}", "parent": root} for root in "ab"])
    many = ({"frame": f"f{i}", "parent": "ab"[i % 2]} for i in range(100_010))
    content = export({"frame": "a"}, {"frame": "b"}, *many)
    files.rpc.call("lock", "old_b")
    assert "'old_b' is locked" in files.refusal(content, "--replace")
    revision = files.rpc.call("unlock", "old_b")["revision"]
    assert files.load(content, "--replace").stdout.startswith("removed old_a\nremoved old_b\n")
    info = files.rpc.call("info")
    assert (info["revision"], info["frames"]) == (revision + 1, 100_012)


def test_a_fault_in_the_last_message_changes_nothing(files):
    assert "f100010" in files.refusal(long_chain(scale=[2, 2, 2]))


def test_a_large_export_that_the_daemon_has_no_room_for_changes_nothing(start_files):
    assert "--max-frames" in start_files("--max-frames", "100005").refusal(long_chain())


def test_more_bytes_than_a_message_holds_are_sent_in_parts(files):
    root = "r" * 255
    files.load(export({"frame": root}, *(
        {"frame": f"{i:0255}", "parent": root, "joint": JOINT | {"name": f"{i:0255}"}}
        for i in range(80_000))))
    assert files.rpc.call("info")["frames"] == 80_001
