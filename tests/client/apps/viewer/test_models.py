"""How `frametree view --model` finds and reads files, without a browser."""

import json
import struct

import numpy as np
import pytest
from mesh_files import (TRIANGLE, binary_stl, collada, gltf, mesh, obj, text_stl, visual, write,
                        write_urdf)
from pytest import approx

pytestmark = pytest.mark.usefixtures("assimp")

Y_UP = [(x, z, -y) for x, y, z in TRIANGLE]
MESHES = {
    "binary.STL": binary_stl(),
    "text.stl": text_stl(),
    "windows.stl": text_stl().replace("\n", "\r\n").encode("utf-8-sig"),
    "plain.obj": obj(),
    "wide.obj": obj().encode("utf-16"),
    "millimetres.dae": collada("0 1 0"),
    "wide.dae": collada("0 1 0").encode("utf-16"),
    "text.gltf": gltf([0, 1, 0], Y_UP).gltf(),
    "binary.glb": gltf([0, 1, 0], Y_UP).glb(),
}


def corners(viewer, number):
    """Of a mesh's triangles, in metres."""
    body = viewer.request(f"api/mesh?number={number}").body
    described = json.loads(body[-4 - struct.unpack("<I", body[-4:])[0]:-4])
    found = []
    for placement in described["placements"]:
        part = described["parts"][placement["part"]]
        vertices, indices = (body[at:at + size] for at, size in (part["vertices"], part["indices"]))
        points = np.frombuffer(vertices, "f4").reshape(-1, 9)[np.frombuffer(indices, "u4"), :3]
        columns = np.reshape(placement["matrix"], (4, 3))
        found.extend(points @ columns[:3] + columns[3])
    return np.array(found)


@pytest.fixture
def view(daemon, start_viewer):
    return lambda *flags, **environment: start_viewer(daemon.address, view=flags, **environment)


def test_every_format_gives_the_same_triangle(view, tmp_path):
    for name, content in MESHES.items():
        write(tmp_path / name, content)
    viewer = view("--model", write_urdf(tmp_path / "r.urdf", *(visual(mesh(n)) for n in MESHES)))
    models = viewer.ask("models")
    assert models["notices"] == []
    for name, drawn in zip(MESHES, models["files"][0]["visuals"], strict=True):
        assert corners(viewer, drawn["shape"]) == approx(np.array(TRIANGLE), abs=1e-6), name


@pytest.mark.parametrize("urdf, package, variable, value", [
    ("kit/urdf/r.urdf", "kit", None, None),
    ("ws/src/robot/urdf/r.urdf", "ws/src/vendor/kit", None, None),
    ("kit-main/urdf/r.urdf", "kit-main", None, None),
    ("a/r.urdf", "b/install/share/kit", "AMENT_PREFIX_PATH", "b/install"),
    ("a/r.urdf", "b/install/kit/share/kit", "COLCON_PREFIX_PATH", "b/install"),
    ("a/r.urdf", "b/sources/group/kit", "ROS_PACKAGE_PATH", "b/sources"),
])
def test_a_package_is_found(view, tmp_path, urdf, package, variable, value):
    write(tmp_path / package / "package.xml", "<package><name>kit</name></package>")
    write(tmp_path / package / "meshes/a part.stl", binary_stl())
    model = write_urdf(tmp_path / urdf, visual(mesh("package://kit/meshes/a part.stl")))
    environment = {variable: f"{tmp_path}/none::{tmp_path / value}"} if variable else {}
    viewer = view("--model", model, **environment)
    assert viewer.ask("models")["notices"] == []
    assert corners(viewer, 0) == approx(np.array(TRIANGLE))


def test_each_mesh_that_cannot_be_read_costs_one_notice(view, tmp_path):
    bad = {"empty.stl": b"", "cut.glb": MESHES["binary.glb"][:-20], "words.dae": "not XML",
           "part.step": "ISO-10303-21;"}
    for name, content in {**bad, "good.stl": binary_stl()}.items():
        write(tmp_path / name, content)
    names = [*bad, "gone.stl", "package://gone/a.stl"]
    visuals = [visual(mesh(name)) for name in [*names, "good.stl", *names]]
    viewer = view("--model", write_urdf(tmp_path / "r.urdf", *visuals))
    models = viewer.ask("models")
    assert len(models["files"][0]["visuals"]) == 1
    for name, notice in zip(names, models["notices"], strict=True):
        assert f'"{name}" is not drawn' in notice
    status, errors = viewer.stop()
    assert status == 0 and [errors.count(f'"{name}" is not') for name in names] == [1] * len(names)


def test_a_faulty_visual_is_named_and_the_others_are_drawn(view, tmp_path):
    model = write_urdf(tmp_path / "r.urdf", visual('<box size="1 2"/>'), visual("<capsule/>"),
                       visual('<cylinder radius="1" length="3"/>', "1 0 0"))
    models = view("--model", model).ask("models")
    assert models["files"][0]["visuals"] == [{
        "frame": "part", "shape": "cylinder", "colour": [1, 0, 0, 1],
        "matrix": [2, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0]}]
    assert len(models["notices"]) == 2 and 'size="1 2"' in models["notices"][0]


def test_only_what_the_model_names_is_served(view, tmp_path):
    write(tmp_path / "named.stl", binary_stl())
    write(tmp_path / "other.stl", binary_stl())
    viewer = view("--model", write_urdf(tmp_path / "r.urdf", visual(mesh("named.stl"))))
    assert viewer.request("api/mesh?number=0").status == 200
    for path in ["api/mesh?number=1", "api/mesh?number=-1", "api/mesh", "api/mesh?number=other.stl",
                 "other.stl", "r.urdf", f"{tmp_path}/other.stl"]:
        assert viewer.request(path).status == 404, path


def test_each_model_has_its_own_prefix(view, daemon, tmp_path):
    model = write_urdf(tmp_path / "r.urdf", visual('<sphere radius="1"/>'))
    viewer = view("--model", model, "--prefix", "l/", "--model", model, "--model", model,
                  "--prefix", "r/")
    files = viewer.ask("models")["files"]
    assert [file["visuals"][0]["frame"] for file in files] == ["l/part", "part", "r/part"]
    assert daemon.cli("view", "--prefix", "l/", check=False).returncode == 2


def test_a_model_that_cannot_be_read_is_an_error(daemon, tmp_path):
    done = daemon.cli("view", "--model", tmp_path / "gone.urdf", check=False)
    assert done.returncode == 1 and "gone.urdf" in done.stderr


def test_real_meshes_are_found_and_have_their_sizes(view, data, tmp_path):
    folder = data / "meshes/example-robot-data/robots/finger_edu_description"
    wrist = write_urdf(tmp_path / "r.urdf", visual(mesh(f"file://{data}/meshes/ur5_wrist3.dae")))
    viewer = view("--model", folder / "robots/finger_edu.urdf", "--model", wrist)
    models = viewer.ask("models")
    finger, (wrist,) = (file["visuals"] for file in models["files"])
    assert models["notices"] == [] and len(finger) == 7
    stl = np.frombuffer((folder / "meshes/lower_link.stl").read_bytes()[84:], "3f4, (3, 3)f4, u2")
    assert corners(viewer, finger[-1]["shape"]) == approx(stl["f1"].reshape(-1, 3), abs=1e-5)
    assert 0.06 < np.ptp(corners(viewer, wrist["shape"]), axis=0).max() < 0.1
