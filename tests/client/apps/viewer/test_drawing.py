"""Models land on the right pixels. The expected ones are computed here, from the poses."""

import base64

import numpy as np
import pytest
from harness import wait_until
from mesh_files import (TRIANGLE, binary_stl, collada, gltf, mesh, obj, png, visual, write,
                        write_urdf)
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

pytestmark = pytest.mark.usefixtures("assimp")

RED, GREEN, BLUE = range(3)
SLACK = 1.5  # pixels
BOX = [(x, y, z) for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)]
RING = [(np.cos(a), np.sin(a)) for a in np.linspace(0, 2 * np.pi, 60)]
CYLINDER = [(x, y, z) for x, y in RING for z in (-0.5, 0.5)]
SPHERE = [(r * x, r * y, z) for x, y in RING for r, z in RING]

# Gives the camera, and for each pixel which of red, green and blue stands out, or 3.
PICTURE = """(() => {
    const {width, height} = scene.surface.canvas;
    const {data} = scene.surface.context.getImageData(0, 0, width, height);
    let found = "";
    for (let i = 0; i < data.length; i += 4) {
      const [r, g, b] = [data[i], data[i + 1], data[i + 2]];
      const c = r > 2 * Math.max(g, b) ? 0 : g > 2 * Math.max(r, b) ? 1
        : b > 2 * Math.max(r, g) ? 2 : 3;
      found += String.fromCharCode(data[i + 3] > 127 ? c : 3);
    }
    return {...scene.camera, found: btoa(found)};
})()"""


def placed(points, translation=(0, 0, 0), rpy=(0, 0, 0), scale=1):
    return Rotation.from_euler("xyz", rpy).apply(np.multiply(points, scale)) + translation


def pose(translation, rpy):
    return {"translation": translation, "rotation": list(Rotation.from_euler("xyz", rpy).as_quat())}


def project(camera, points):
    """A pinhole camera that looks at its centre, with z up."""
    a, e = camera["azimuth"], camera["elevation"]
    back = np.array([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)])
    right = np.cross([0, 0, 1], back) / np.cos(e)
    offsets = points - np.array(camera["centre"]) - camera["distance"] * back
    flat = np.stack([offsets @ right, -offsets @ np.cross(back, right)], axis=1)
    middle = [camera["width"] / 2, camera["height"] / 2]
    return middle + camera["focal"] * flat / -(offsets @ back)[:, None]


def wrong_pixels(page, colour, shapes):
    """Compares the pixels of a colour with the outlines of convex shapes."""
    camera = page.scene(PICTURE)
    found = np.frombuffer(base64.b64decode(camera["found"]), "u1").reshape(camera["height"], -1)
    y, x = np.indices(found.shape, "f4") + 0.5
    outside = np.inf  # each pixel's distance from the nearest shape; it is negative inside
    for points in shapes:
        edges = ConvexHull(project(camera, points)).equations.astype("f4")
        distance = np.max([a * x + b * y + c for a, b, c in edges], axis=0)
        assert (distance < -SLACK).sum() > 150, "the shape is too small to prove anything"
        outside = np.minimum(outside, distance)
    missing = (outside < -SLACK) & (found != colour) & (y < camera["height"] - 80)
    stray = (outside > 3 * SLACK) & (found == colour) & (y < camera["height"] - 80)  # the compass
    return int(missing.sum()), int(stray.sum())


@pytest.fixture
def show(page, daemon, start_viewer):
    """Opens a viewer, and leaves only the models in its picture."""
    def start(*flags, count):
        page.resize(900, 560)
        page.open(start_viewer(daemon.address, view=flags).url)
        wait_until(lambda: page.scene("scene.solids.placed.length") == count, "the models")
        page.run("for (const id of ['labels', 'show-axes']) document.getElementById(id).click()")

    return start


@pytest.mark.parametrize("far", [0, 5e6])
def test_a_mesh_lands_where_its_frames_pose_puts_it(page, show, rpc, tmp_path, far):
    write(tmp_path / "t.stl", binary_stl())
    origin = '<origin xyz="0.1 0.2 -0.1" rpy="0.2 -0.3 0.4"/>'
    model = write_urdf(tmp_path / "r.urdf", visual(mesh("t.stl", "2 1 -1.5"), "1 0 0", origin))
    in_frame = placed(TRIANGLE, [0.1, 0.2, -0.1], [0.2, -0.3, 0.4], [2, 1, -1.5])
    first, second = ([far, far, 0.3], [0.1, 0.2, 0.3]), ([far + 0.1, far, 0.2], [-0.1, 0.3, 0.2])
    rpc.call("set", [{"frame": "left/part", "parent": "map", **pose(*first)}])
    show("--model", model, "--prefix", "left/", count=1)
    aim = f"{{centre: [{far} + 0.8, {far} + 0.6, -0.4], distance: 5}}"
    page.scene(f"(Object.assign(scene.camera, {aim}), scene.stopFollowing())")
    assert wrong_pixels(page, RED, [placed(in_frame, *first)]) == (0, 0)
    assert min(wrong_pixels(page, RED, [placed(in_frame, *second)])) > 100

    rpc.call("set", [{"frame": "left/part", "parent": "map", **pose(*second)}])
    wait_until(lambda: wrong_pixels(page, RED, [placed(in_frame, *second)]) == (0, 0), "the move")


def test_shapes_have_their_sizes_and_hide_what_is_behind(page, show, daemon, tmp_path):
    model = write_urdf(
        tmp_path / "r.urdf",
        visual('<box size="0.3 0.5 0.8"/>', "1 0 0", '<origin xyz="-1 -1 0"/>'),
        visual('<cylinder radius="0.2" length="0.9"/>', "0 1 0", '<origin rpy="0.5 0 0"/>'),
        visual('<sphere radius="0.3"/>', "0 0 1", '<origin xyz="1 1 0"/>'),
        visual('<sphere radius="0.2"/>', "1 0 0", '<origin xyz="1 1 0"/>'))
    daemon.cli("load", model)
    show("--model", model, count=4)
    assert wrong_pixels(page, RED, [placed(BOX, [-1, -1, 0], scale=[0.3, 0.5, 0.8])]) == (0, 0)
    cylinder = placed(CYLINDER, rpy=[0.5, 0, 0], scale=[0.2, 0.2, 0.9])
    assert wrong_pixels(page, GREEN, [cylinder]) == (0, 0)
    assert wrong_pixels(page, BLUE, [placed(SPHERE, [1, 1, 0], scale=0.3)]) == (0, 0)


def test_a_meshs_own_colour_or_texture_comes_before_the_urdfs(page, show, daemon, tmp_path):
    write(tmp_path / "a.dae", collada("0 1 0"))
    write(tmp_path / "b.obj", obj("b.mtl"))
    write(tmp_path / "b.mtl", "newmtl paint\nKd 1 1 1\nmap_Kd b.png\n")
    write(tmp_path / "b.png", png(*[(0, 0, 255)] * 4, *[(255, 0, 0)] * 4))
    write(tmp_path / "c.obj", obj())
    model = write_urdf(tmp_path / "r.urdf", *(
        visual(mesh(name), "1 0 0", f'<origin xyz="0 0 {0.7 * i}"/>')
        for i, name in enumerate(["a.dae", "b.obj", "c.obj"])))
    daemon.cli("load", model)
    show("--model", model, count=3)
    for i, colour in enumerate([GREEN, BLUE, RED]):
        assert wrong_pixels(page, colour, [placed(TRIANGLE, [0, 0, 0.7 * i])]) == (0, 0), colour


@pytest.mark.parametrize("top", [[2], [2, 3]])
def test_a_scenes_meshes_hang_on_their_nodes(page, show, daemon, rpc, tmp_path, top):
    nodes = [{"name": "cup", "mesh": 0, "translation": [1, 0, 0]}, {"mesh": 0},
             {"name": "table", "children": [1, 0], "scale": [1, 1, 2]}, {"name": "lamp"}]
    model = write(tmp_path / "s.glb", gltf([0, 1, 0], nodes=nodes, top=top).glb())
    daemon.cli("load", model)
    rpc.call("update", [{"frame": "cup", "translation": [0, 0, 0.7]}])
    show("--model", model, count=2)
    shapes = [placed(TRIANGLE, [0, 0, z], scale=[1, 1, 2]) for z in (0, 1.4)]
    assert wrong_pixels(page, GREEN, shapes) == (0, 0)


def test_the_page_says_what_it_does_not_draw(page, daemon, start_viewer, tmp_path):
    model = write_urdf(tmp_path / "r.urdf", visual(mesh("&lt;b>.stl")),
                       visual('<sphere radius="1"/>'))
    page.open(start_viewer(daemon.address, view=["--model", model]).url)
    page.expect_part("#notices", f'Run "frametree load {model}"')
    daemon.cli("load", model)
    page.expect("#notices summary", "1 notice")
    page.expect_part("#notices li", '"<b>.stl" is not drawn')


def test_without_webgl_the_frames_are_still_drawn(page, daemon, start_viewer, tmp_path):
    model = write_urdf(tmp_path / "r.urdf", visual('<sphere radius="1"/>'))
    daemon.cli("load", model)
    script = page.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": """
        const {getContext} = HTMLCanvasElement.prototype;
        HTMLCanvasElement.prototype.getContext = function (kind) {
          return kind === "2d" ? getContext.call(this, kind) : null;
        };"""})
    try:
        page.open(start_viewer(daemon.address, view=["--model", model]).url)
    finally:
        page.browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)
    page.expect_part("#notices", "no WebGL")
    page.pixel("part")
    assert {RED, GREEN, BLUE} <= set(base64.b64decode(page.scene(PICTURE)["found"]))
