"""What the glTF reader makes of a file."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

SCENE = (Path(__file__).parent / "scene.gltf").read_text(encoding="utf-8")
SHELF = np.array([[-2, 0, 0, 1], [0, 1, 0, 2], [0, 0, 0.5, 3], [0, 0, 0, 1]])
POSES = {
    "étagère": SHELF,
    "vase": SHELF @ [[0.28, -0.96, 0, 0.5], [0.96, 0.28, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]],
    "lamp": SHELF @ [[0, -1, 0, 4], [1.0005, 0.0003, 0, 5], [0, 0, 1, 6], [0, 0, 0, 1]],
    "spare": [[2, 0, 0, 7], [0, 3, 0, 8], [0, 0, 4, 9], [0, 0, 0, 1]],
    "nearly": [[1.0005, 0, 0, 0], [0, 0.28, -0.96, 0], [0, 0.96, 0.28, 0], [0, 0, 0, 1]],
    "hidden": np.diag([0, 0, 0, 1]),
}
IDENTITY = np.eye(4).ravel().tolist()
SHIFTED = IDENTITY[:12] + [1, 2, 3, 1]


def scene(*nodes, version="2.0"):
    return json.dumps({"asset": {"version": version}, "nodes": nodes})


def glb(text, padding=b" ", version=2, kind=b"JSON"):
    chunk = text.encode() + padding * (4 - len(text.encode()) % 4)
    body = struct.pack("<I", len(chunk)) + kind + chunk + struct.pack("<I4s8x", 8, b"BIN")
    return struct.pack("<4sII", b"glTF", version, 12 + len(body)) + body


SAVED = {
    "plain": SCENE,
    "byte-order mark and CRLF": SCENE.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": SCENE.encode("utf-16"),
    "GLB": glb(SCENE),
    "GLB padded with NUL": glb(SCENE, b"\0"),
    "GLB with its buffer cut short": glb(SCENE)[:-10],
}


@pytest.mark.parametrize("how", SAVED)
def test_mirrors_scales_and_matrices_are_kept_exactly(files, how):
    assert files.load(SAVED[how], name="my room.v2.gltf").stderr == ""
    kinds = {name: entry["kind"] for name, entry in files.frames().items()}
    assert kinds == {"my room.v2": "root", **dict.fromkeys(POSES, "static")}
    for name, pose in POSES.items():
        files.assert_pose("my room.v2", name, pose)


def test_latin_1_is_read_with_a_warning(files):
    assert "line 8 is not UTF-8" in files.load(SCENE.encode("latin-1")).stderr
    files.assert_pose("sample", "étagère", SHELF)


def placed(scale):
    result = np.eye(4)
    result[:3, :3] = Rotation.from_rotvec([0.3, -0.5, 0.9]).as_matrix() * scale
    result[:3, 3] = [10, 20, 30]
    return result


TURNED = {"name": "part", "rotation": [0, 0, 0.6, 0.8]}
TURN = [[0.28, -0.96, 0, 0], [0.96, 0.28, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]


@pytest.mark.parametrize("top, meant, scaled", [
    ({"matrix": placed(1).T.astype(np.float32).ravel().tolist()}, placed(1), False),
    ({"matrix": placed(1).T.round(5).ravel().tolist()}, placed(1), False),
    ({"matrix": placed([-2, 2, 2]).T.round(6).ravel().tolist()}, placed([-2, 2, 2]), True),
    ({"scale": [0.99999994, 1.0000001, 1]}, np.eye(4), False),
    ({"scale": [0.010000001, 0.01, -0.01]}, np.diag([0.01, 0.01, -0.01, 1]), True),
])
def test_shear_from_rounding_is_warned_of_and_snap_takes_it_out(files, top, meant, scaled):
    text = scene(top | {"children": [1]}, TURNED)
    assert "--snap" in files.load(text).stderr
    files.rpc.refused("sheared", "lookup", "sample", "part")
    assert "warning" not in files.load(text, "--snap").stderr
    assert ("scale" in files.rpc.call("lookup", "sample", "part")) == scaled
    files.assert_pose("sample", "part", meant @ TURN, 1e-5)


def test_snap_leaves_the_shear_and_the_scales_that_are_meant(files):
    files.load(SCENE, "--snap")
    for name, pose in POSES.items():
        files.assert_pose("sample", name, pose)


def test_z_up_turns_y_to_z_once_however_often_it_is_loaded(files):
    turn = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
    for _ in range(2):
        files.load(SCENE, "--z-up", "--parent", "map", "--prefix", "p/")
        for name, pose in POSES.items():
            files.assert_pose("map", f"p/{name}", turn @ pose)


def test_every_node_gets_a_distinct_name_and_keeps_its_own_if_it_can(files):
    names = [
        ("box", "box"), ("box", "box_1_2"), (None, "node_2"), ("box_1", "box_1"), ("", "node_4"),
        ("sample", "sample_5"), ("/box", "box_6"), ("a\tb\0c\x1b", "a_b_c_"), ("//", "node_8"),
        ("é" * 200, "é" * 127), ("é" * 201, "é" * 126 + "_10"), (7, "node_11"),
    ]
    text = scene(*({"name": own, "translation": [i, 0, 0]} for i, (own, _) in enumerate(names)))
    for _ in range(2):
        assert '4 nodes have a name that is taken; node 1 becomes "box_1_2"' in \
            files.load(text).stderr
        assert len(files.frames()) == len(names) + 1
        for i, (_, given) in enumerate(names):
            files.assert_pose("sample", given, [i, 0, 0])


def test_a_piped_scene_is_called_scene(files):
    files.daemon.cli("load", "-", input=scene({}))
    assert files.parents() == {"scene": None, "node_0": "scene"}


def test_a_scene_without_nodes_is_only_its_root(files):
    assert "no nodes" in files.load('{"asset": {"version": "2.0"}}').stderr
    assert files.parents() == {"sample": None}


@pytest.mark.parametrize("matrix, translation", [
    (IDENTITY, [1, 2, 3]), (SHIFTED, [0, 0, 0]), (SHIFTED, [1, 2, 3])])
def test_a_node_may_have_both_forms_if_one_adds_nothing(files, matrix, translation):
    files.load(scene({"matrix": matrix, "translation": translation}))
    files.assert_pose("sample", "node_0", [1, 2, 3])


FAULTS = {
    'node 1 ("n"): "translation" must be 3 numbers': scene({}, {"name": "n", "translation": [1]}),
    '"scale" must be 3 numbers': scene({"scale": [1, None, 1]}),
    "node 0: the rotation is not a quaternion": scene({"rotation": [0, 0, 0, 0]}),
    '"matrix" must be 16 numbers': scene({"matrix": IDENTITY[:12]}),
    "glTF lists columns": scene({"matrix": np.reshape(SHIFTED, (4, 4)).T.ravel().tolist()}),
    "disagree": scene({"matrix": SHIFTED, "translation": [3, 2, 1]}),
    "from 0 to 0": scene({"children": [1]}),
    "from 0 to 1": scene({"children": [0.5]}, {}),
    "from 0 to 2": scene({"children": [-1]}, {}, {}),
    '"children" must be an array': scene({"children": 1}, {}),
    "node 2: it has two parents": scene({"children": [2]}, {"children": [2]}, {}),
    "its own ancestor": scene({"children": [1]}, {"children": [0]}),
    "node 0: it must be an object": scene(3),
    '"nodes" must be an array': '{"asset": {"version": "2.0"}, "nodes": {}}',
    "version is 1.0": scene(version="1.0"),
    "line 7: bad JSON": SCENE[:SCENE.index("vase")],
    "maximum parsing depth": '{"extras": ' + "[" * 100_000,
    "GLB version 1": glb(SCENE, version=1),
    "first chunk is not JSON": glb(SCENE, kind=b"BIN\0"),
    "cut short: it holds 80 of": glb(SCENE)[:100],
    "within its header": b"glTF\2",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_refused_with_its_cause(files, cause):
    assert cause in files.refusal(FAULTS[cause])


def test_a_very_deep_and_very_wide_scene_of_one_name_loads(files):
    count = 20_000
    chain = [{"name": "n", "translation": [1, 0, 0], "children": [i + 1]} for i in range(count)]
    hub = {"name": "n", "children": list(range(count + 1, 2 * count + 1))}
    files.load(scene(*chain, hub, *[{"name": "n"}] * count))
    files.assert_pose("sample", f"n_{2 * count}", [count, 0, 0])
