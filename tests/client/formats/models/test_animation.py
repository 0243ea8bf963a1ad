"""glTF animations, against the specification's formulas in numpy."""

import json

import numpy as np
import pytest
from gltf_files import Scene
from harness import SECOND
from scipy.spatial.transform import Rotation, Slerp

REST = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1]}
SLIDE = (0, "translation", "LINEAR", [0, 1, 2], [[0, 0, 0], [0, 4, 0], [0, 0, 0]])


def evaluate(path, interpolation, times, values, t):
    times = np.round(np.float32(times).astype(float) * SECOND)
    values = np.float32(values).astype(float)
    keys = values[1::3] if interpolation == "CUBICSPLINE" else values
    k = max(np.searchsorted(times, t, side="right") - 1, 0)
    if t <= times[0] or t >= times[-1] or interpolation == "STEP":
        return keys[k]
    span = times[k + 1] - times[k]
    u = (t - times[k]) / span
    if interpolation == "CUBICSPLINE":
        out, into = values[3 * k + 2] * span / SECOND, values[3 * k + 3] * span / SECOND
        return ((2 * u**3 - 3 * u**2 + 1) * keys[k] + (u**3 - 2 * u**2 + u) * out
                + (3 * u**2 - 2 * u**3) * keys[k + 1] + (u**3 - u**2) * into)
    if path == "rotation":
        return Slerp([0, 1], Rotation.from_quat(keys[k:k + 2]))(u).as_quat()
    return (1 - u) * keys[k] + u * keys[k + 1]


def local_matrix(node, channels, t):
    parts = {**REST, **node, **{path: evaluate(path, *keys, t) for _, path, *keys in channels}}
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(parts["rotation"]).as_matrix() * parts["scale"]
    matrix[:3, 3] = parts["translation"]
    return matrix


def assert_follows(files, parent, node, channels):
    """Checks the keys, the nanosecond before each, and random instants."""
    keys = {round(float(np.float32(t)) * SECOND) for channel in channels for t in channel[3]}
    between = {*np.random.default_rng(1).integers(0, max(keys), 25).tolist(), 0}
    has_spline = any(channel[2] == "CUBICSPLINE" for channel in channels)
    for t in keys | between | {max(key - 1, 0) for key in keys}:
        found = files.rpc.call("lookup", parent, node["name"], {"time": t, "format": "matrix"})
        tolerance = 3e-5 if has_spline and t not in keys else 1e-12
        assert np.abs(found["matrix"] - local_matrix(node, channels, t)).max() <= tolerance, t
        assert not found.get("gap"), t


@pytest.fixture
def play(files):
    def run(content, *flags, name="scene.gltf", **options):
        return files.daemon.cli("play", files.write(content, name), "--fast", *flags, **options)

    return run


def random_channel(rng, path, interpolation):
    times = np.cumsum(rng.uniform(0.2, 0.6, 4))
    count = len(times) * (3 if interpolation == "CUBICSPLINE" else 1)
    values = (Rotation.random(count, rng).as_quat() if path == "rotation"
              else rng.uniform(-2, 2, (count, 3)))
    return 0, path, interpolation, times, values


@pytest.mark.parametrize("interpolations", [
    ["LINEAR"] * 3, ["STEP"] * 3, ["CUBICSPLINE"] * 3, ["STEP", "LINEAR", "LINEAR"],
    ["LINEAR", "CUBICSPLINE", "STEP"],
])
def test_channels_with_different_keys_follow_the_specification(files, play, interpolations):
    rng, node = np.random.default_rng(2), {"name": "a"}
    channels = [random_channel(rng, *pair) for pair in zip(REST, interpolations)]
    play(Scene(node).animate("x", *channels).glb())
    assert_follows(files, "scene", node, channels)


def test_two_keys_at_one_time_make_a_jump(files, play):
    channel = (0, "translation", "LINEAR", [0, 1, 1, 2], np.arange(12).reshape(4, 3))
    play(Scene({"name": "a"}).animate("x", channel).gltf())
    assert_follows(files, "scene", {"name": "a"}, [channel])


@pytest.mark.parametrize("layout", ["packed", "strided", "sparse"])
@pytest.mark.parametrize("storage", ["glb", "data", "external", "utf-16"])
def test_every_storage_gives_the_same_motion(files, play, layout, storage):
    node = {"name": "a", "rotation": [0, 0.6, 0, 0.8], "scale": [1, 2, 3]}
    scene = Scene(node).animate("x", SLIDE, layout=layout)
    files.write(bytes(scene.data), "the keys.bin")
    play({"glb": scene.glb(), "data": scene.gltf(), "external": scene.gltf("./the%20keys.bin"),
          "utf-16": scene.gltf().decode().encode("utf-16")}[storage])
    assert_follows(files, "scene", node, [SLIDE])


@pytest.mark.parametrize("kind", ["i1", "u1", "i2", "u2"])
def test_a_rotation_may_be_normalised_integers(files, play, kind):
    limits = np.iinfo(kind)
    stored = np.round(np.array([0, -0.6 if limits.min else 0.6, 0, 0.8]) * limits.max)
    play(Scene({"name": "a"}).animate("x", (0, "rotation", "STEP", [0], [stored]), kind=kind).glb())
    files.assert_pose("scene", "a", local_matrix({"rotation": stored}, [], 0))


def two_animations():
    scene = Scene({"name": "a", "children": [1]}, {"name": "b", "translation": [1, 0, 0]})
    return scene.animate("first", SLIDE).animate("second", (1, *SLIDE[1:])).gltf()


def position(files, frame, seconds, target="scene"):
    return files.rpc.call("lookup", target, frame, {"time": int(seconds * SECOND)})["translation"]


@pytest.mark.parametrize("choice", ["second", "1"])
def test_another_animation_replaces_the_first(files, play, choice):
    assert "has 2 animations" in files.load(two_animations(), name="scene.gltf").stderr
    play(two_animations())
    assert position(files, "b", 1) == [1, 4, 0]
    play(two_animations(), "--animation", choice)
    assert position(files, "b", 1) == [0, 4, 0] and files.frames()["a"]["kind"] == "static"


def test_a_loaded_scene_keeps_its_mount_and_its_up_axis(files, play):
    files.load(two_animations(), "--z-up", "--prefix=p/", "--parent=map", name="scene.gltf")
    for _ in range(2):
        play(two_animations(), "--prefix=p/")
        assert position(files, "p/b", 1, "map") == pytest.approx([1, 0, 4])


def test_a_range_starts_and_ends_between_keys(files, play):
    play(two_animations(), "--from", 0.123, "--to", "+0.456", "--parent", "map")
    a = files.frames()["a"]
    assert (a["oldest"], a["newest"], files.parents()["scene"]) == (123000000, 456000000, "map")


def broken(change):
    document = json.loads(Scene({"name": "a"}).animate("x", SLIDE).gltf())
    change(document)
    return json.dumps(document).encode()


def with_uri(uri):
    return broken(lambda d: d["buffers"][0].update(uri=uri))


FAULTS = {
    "has no animation": Scene({}).gltf(),
    "not a relative path": with_uri("file:keys.bin"),
    '"/keys.bin" is not a relative': with_uri("/keys.bin"),
    '"../keys.bin" is outside': with_uri("../keys.bin"),
    '"%2e%2e%2fkeys.bin" is outside': with_uri("%2e%2e%2fkeys.bin"),
    '"link.bin" is outside': with_uri("link.bin"),
    'cannot open "absent.bin"': with_uri("absent.bin"),
    "not valid base64": with_uri("data:;base64,?"),
    "cut short": with_uri("data:;base64,AAAA"),
    "does not fit in its buffer": broken(lambda d: d["bufferViews"][1].update(byteOffset=16)),
    "elements do not fit": broken(lambda d: d["accessors"][1].update(byteOffset=4)),
    "at most 33554432 numbers": broken(lambda d: d["accessors"][1].update(count=1 << 40)),
    "3 keys need 3 values, but it has 2": broken(lambda d: d["accessors"][1].update(count=2)),
    "must be VEC3": broken(lambda d: d["accessors"][1].update(type="VEC2")),
    "out of order": Scene({}).animate("x", (*SLIDE[:3], [0, 2, 1], SLIDE[4])).gltf(),
    "not finite": Scene({}).animate("x", (*SLIDE[:3], [0], [[0, np.nan, 0]])).gltf(),
    "length 1": Scene({}).animate("x", (0, "rotation", "STEP", [0], [[0, 0, 0, 2]])).gltf(),
    "same node and path": Scene({}).animate("x", SLIDE, SLIDE).gltf(),
    "moves no node": Scene({}).animate("x", (0, "weights", "STEP", [0], [1])).gltf(),
    'index of an object in "nodes"': Scene({}).animate("x", (1, *SLIDE[1:])).gltf(),
}


def test_a_faulty_animation_is_refused_and_changes_nothing(files, play, tmp_path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner" / "link.bin").symlink_to(files.write(bytes(99), "keys.bin"))
    for cause, content in FAULTS.items():
        done = play(content, name="inner/scene.gltf", check=False)
        assert done.returncode == 1 and cause in done.stderr, done.stderr
    done = play(two_animations(), "--animation", "third", check=False)
    assert done.returncode == 1 and '0 "first", 1 "second"' in done.stderr
    assert files.frames() == {}


def test_a_scene_needs_a_daemon(files, play):
    assert files.daemon.stop() == 0
    assert play(two_animations(), check=False).returncode == 3


def test_the_public_interpolation_test_follows_the_specification(data, files):
    path = data / "animated" / "InterpolationTest.gltf"
    document, raw = json.loads(path.read_text()), path.with_name("interpolation.bin").read_bytes()

    def read(index):
        accessor = document["accessors"][index]
        start = document["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
        width = {"SCALAR": 1, "VEC3": 3, "VEC4": 4}[accessor["type"]]
        return np.frombuffer(raw, "<f4", accessor["count"] * width,
                             start + accessor.get("byteOffset", 0)).reshape(-1, width).squeeze()

    assert len(document["animations"]) == 9
    for animation in document["animations"]:
        files.daemon.cli("play", path, "--fast", "--animation", animation["name"])
        (channel,), (sampler,) = animation["channels"], animation["samplers"]
        node = document["nodes"][channel["target"]["node"]]
        keys = (0, channel["target"]["path"], sampler["interpolation"], read(sampler["input"]),
                read(sampler["output"]))
        assert_follows(files, files.parents()[node["name"]], node, [keys])
