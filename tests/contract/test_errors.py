"""What each error says, and its details."""

import pytest
from wire_poses import FLAT, SHEAR, joint, link, ns, sample

# The code, a call that earns it, its details, and words that its message must hold.
CASES = [
    ("invalid", ["set", [link("lidar", rotation=[0, 0, 0, 2])]], {}, ["lidar", "rotation"]),
    ("invalid", ["publish", [link("lidar", translation=[1])]], {}, ["lidar", "translation"]),
    ("invalid", ["set", [link("lidar", translation=[[1], [2], [3]])]], {}, ["not 3 arrays"]),
    ("invalid", ["lookup", "map", "base", {"interpolation": "x"}], {}, ["linear", "cubic"]),
    ("invalid", ["lookup", "map", "base", {"timout": 1}], {}, ["timout", "timeout"]),
    ("invalid", ["set", [joint("wrist", "ball")]], {}, ["revolute", "prismatic"]),
    ("unknown_method", ["look_up"], {}, ["look_up"]),
    ("unknown_frame", ["lookup", "map", "camrea"], {"frame": "camrea"}, ["camrea", "camera"]),
    ("unknown_frame", ["lookup", "Camera", "map"], {"frame": "Camera"}, ["Camera", "camera"]),
    ("unknown_frame", ["remove", "camer"], {"frame": "camer"}, ["camera"]),
    ("unknown_joint", ["set_joints", {"elbwo": 1}], {"joint": "elbwo"}, ["elbwo", "elbow"]),
    ("disconnected", ["lookup", "camera", "palm"], {}, ["map", "island"]),
    ("cycle", ["set", [link("map", "camera")]], {}, ["map", "camera"]),
    ("conflict", ["publish", [link("camera")]], {"frame": "camera"}, ["camera", "static"]),
    ("conflict", ["publish", [link("elbow")]], {"frame": "elbow"}, ["elbow", "set_joints"]),
    ("no_data", ["lookup", "base", "elbow", {"time": 0}], {"frame": "elbow"}, ["elbow"]),
    (
        "too_old",
        ["lookup", "map", "camera", {"time": ns(11)}],
        {"frame": "base", "time": ns(11), "oldest": ns(22), "newest": ns(24)},
        ["base", "11", "22"],
    ),
    (
        "too_new",
        ["lookup", "map", "camera", {"time": ns(37)}],
        {"frame": "base", "time": ns(37), "oldest": ns(22), "newest": ns(24)},
        ["base", "37", "24"],
    ),
    ("stale", ["lookup", "map", "camera", {"max_age": 1e-9}], {"frame": "base"}, ["base"]),
    ("sheared", ["lookup", "map", "skew"], {}, ["skew", "matrix"]),
    ("not_rigid", ["trajectory", "map", "skew", [0]], {}, ["skew"]),
    ("singular", ["lookup", "shadow", "map"], {}, ["shadow"]),
    ("timeout", ["lookup", "map", "gps", {"timeout": 0.01}], {"cause": "unknown_frame"}, ["gps"]),
]


@pytest.fixture
def scene(rpc):
    rpc.call("publish", [sample("base", t, parent="map") for t in (22, 24)])
    rpc.call("set", [link("camera", "base"), joint("elbow", parent="base"), link("palm", "island")])
    rpc.call("set", [link("skew", "map", matrix=SHEAR), link("shadow", "map", matrix=FLAT)])
    return rpc


@pytest.mark.parametrize("code, call, details, words", CASES, ids=[case[0] for case in CASES])
def test_an_error_names_what_is_at_fault_and_what_would_work(scene, code, call, details, words):
    refusal = scene.refused(code, *call)
    assert details.items() <= refusal.details.items()
    assert [word for word in words if word not in refusal.message] == [], refusal.message
    assert refusal.message.isprintable()
    assert scene.call("info")["protocol"] == 1


def test_no_name_is_suggested_where_none_is_near(scene):
    message = scene.refused("unknown_frame", "remove", "xxxxxxxxxx").message
    assert [name for name in ("base", "map", "camera", "palm", "skew") if name in message] == []


@pytest.mark.parametrize("text", [b"\xff\xfe", "\x1b[2J\n", "é" * 5000, "%s%n", ""])
def test_a_message_that_quotes_odd_text_is_still_one_line_of_utf8(rpc, text):
    assert rpc.refused("unknown_method", text).message.isprintable()
    assert rpc.refused("invalid", "frames", {text: 1}).message.isprintable()
    assert rpc.refused("invalid", "lookup", "a", "b", {"time": text}).message.isprintable()


def test_the_longest_names_fit_the_details(rpc):
    first, second = "界" * 85, "世" * 85
    assert rpc.refused("unknown_frame", "remove", first).details["frame"] == first
    rpc.call("set", [link(first, first[1:]), link(second, second[1:])])
    assert rpc.refused("disconnected", "lookup", first, second).message.isprintable()


def test_a_result_that_is_not_finite_is_an_error(rpc):
    rpc.call("set", [link("a", x=1.5e308), link("b", "a", x=1.5e308)])
    rpc.refused("limit", "lookup", "world", "b")
    rpc.refused("limit", "lookup", "world", "b", {"format": "matrix"})
    rpc.refused("limit", "trajectory", "world", "b", [0])
