"""Other people's robots and scenes, against poses that other programs computed."""

import json

import pytest

# Each robot, and what it must be warned of.
ROBOTS = {
    "as2_floating": None,
    "bullet_biped2d": '"-1.57."',
    "bullet_humanoid_nonunit": None,
    "bullet_humanoid_nul": '"spherical"',
    "g1_29dof": None,
    "inspire_hand_left": None,
    "panda": None,
    "planar_slider": None,
    "pr2": None,
    "pr2_drake": '"world" is not declared',
    "so101_onshape": None,
    "turtlebot3_waffle": None,
    "ur5": None,
}
REFUSED = {
    "husky.urdf": ["line 97", "xacro FILE | frametree load -"],
    "microtaur.urdf": ["line ", 'joint "', "rpy=", "not 3 numbers"],
    "panda.urdf.xacro": ["xacro FILE | frametree load -"],
    "turtlebot3_burger.urdf": ["xacro FILE | frametree load -"],
}
# Each scene, and the nodes that do not keep their names.
SCENES = {"Fox.gltf": {}, "TestScene.gltf": {7: "Cube_7"}, "nested_nonuniform.glb": {}}


def expectation(path):
    return json.loads(path.with_suffix(".expected.json").read_text())


def test_no_public_file_is_left_out(data):
    assert {path.stem for path in data.glob("urdf/*.urdf")} == set(ROBOTS)
    assert {path.name for path in data.glob("urdf/refused/*")} == set(REFUSED)
    assert {path.name for path in data.glob("gltf/*.gl*")} == set(SCENES)


@pytest.mark.parametrize("name", ROBOTS)
def test_a_driven_robot_has_its_expected_poses(data, files, name):
    path = data / "urdf" / f"{name}.urdf"
    expected = expectation(path)
    warnings = files.daemon.cli("load", path).stderr
    assert ROBOTS[name] in warnings if ROBOTS[name] else warnings == ""
    files.rpc.call("set_joints", expected["joints"])
    assert set(files.frames()) == set(expected["poses"])
    for link, matrix in expected["poses"].items():
        files.assert_pose(expected["root"], link, matrix, 1e-9)


@pytest.mark.parametrize("name", REFUSED)
def test_a_faulty_robot_is_refused_with_its_cause(data, files, name):
    message = files.refusal((data / "urdf" / "refused" / name).read_bytes(), name=name)
    assert [words for words in REFUSED[name] if words not in message] == [], message


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_has_its_expected_poses(data, files, name):
    path = data / "gltf" / name
    nodes = expectation(path)["nodes"]
    files.daemon.cli("load", path)
    assert len(files.frames()) == len(nodes) + 1
    for node in nodes:
        frame = SCENES[name].get(node["index"], node["name"])
        files.assert_pose(path.stem, frame, node["matrix"], 1e-6)


def test_all_of_them_together_come_back_from_an_export(data, start_files):
    first, second = start_files(), start_files()
    for path in [*data.glob("urdf/*.urdf"), *data.glob("gltf/*.gl*")]:
        first.daemon.cli("load", path, "--prefix", f"{path.stem}/", "--parent", "hall")
    second.load(first.export())
    assert len(second.frames()) > 400
    assert second.frames() == first.frames()
