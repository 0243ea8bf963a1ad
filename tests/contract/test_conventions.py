"""Axes, instants, numbers, names and the forms of a transform."""

import math

import msgpack
import numpy as np
import pytest
from wire_poses import (
    FLAT, SHEAR, assert_close, assert_pose, joint, link, listing, matrix_of, random_pose,
    refuse_write, sample, turn, x_of,
)


def stored(rpc, **transform):
    """What `frames` shows after a `set` of this transform."""
    rpc.call("set", [{"frame": "a", "parent": "world", **transform}])
    return listing(rpc)["a"]


def test_a_quarter_turn_about_z_takes_x_to_y(rpc):
    half = math.sqrt(0.5)
    rpc.call("set", [link("a", x=10, rotation=[0, 0, half, half]), link("b", "a", x=1)])
    assert_close(rpc.call("lookup", "world", "b")["translation"], [10, 1, 0])
    assert_close(rpc.call("lookup", "a", "world")["translation"], [0, 10, 0])


def test_scale_comes_first_then_rotation_then_translation(rpc):
    rpc.call("set", [link("a", x=1, rotation=turn(math.pi / 2), scale=[2, 3, 4])])
    assert_close(rpc.call("transform", "world", "a", [[1, 1, 1]])["data"], [[-2, 2, 4]])


@pytest.mark.parametrize(
    "keys", [{}, {"translation": [1, 2, 3]}, {"rotation": turn(1)}, {"scale": [2, 3, 4]}]
)
def test_an_absent_part_is_the_identity(rpc, keys):
    stored(rpc, **keys)
    assert_pose(rpc.call("lookup", "world", "a"), keys)


@pytest.mark.parametrize("stamp", [0, -1, 1_700_000_000_123_456_789, 2**63 - 1, -(2**63)])
def test_every_int64_is_an_instant(rpc, stamp):
    rpc.call("publish", [link("a", x=1, stamp=stamp)])
    assert rpc.call("lookup", "world", "a")["stamp"] == stamp
    assert rpc.call("lookup", "world", "a", {"time": stamp})["stamp"] == stamp


def test_instant_zero_does_not_mean_latest(rpc):
    rpc.call("publish", [sample("a", -1, x=0), sample("a", 3, x=4)])
    assert x_of(rpc, "a", 0) == pytest.approx(1)


def test_instants_a_nanosecond_apart_stay_apart(rpc):
    now = 1_700_000_000_000_000_001
    rpc.call("publish", [link("a", x=0, stamp=now), link("a", x=4, stamp=now + 4)])
    assert x_of(rpc, "a", time=now + 1) == pytest.approx(1)


@pytest.mark.parametrize("instant", [1.5, 1e9, 2**63, "1", True, [1]])
def test_an_instant_is_an_int64_and_nothing_else(rpc, instant):
    rpc.call("set", [link("fixed"), link("other"), joint("j")])
    rpc.refused("invalid", "publish", [link("a", stamp=instant)])
    rpc.refused("invalid", "publish", [link("a")], {"stamp": instant})
    rpc.refused("invalid", "set_joints", {"j": 1}, {"stamp": instant})
    rpc.refused("invalid", "reparent", "fixed", "other", {"stamp": instant})
    rpc.refused("invalid", "lookup", "world", "fixed", {"time": instant})
    rpc.refused("invalid", "lookup", "world", "fixed", {"fixed": "world", "source_time": instant})
    rpc.refused("invalid", "trajectory", "world", "fixed", [instant])
    rpc.refused("invalid", "velocity", "world", "fixed", {"time": instant})


def test_a_float_instant_is_answered_with_the_unit(rpc):
    assert "nanosecond" in rpc.refused("invalid", "publish", [link("a", stamp=1.5)]).message


def test_any_integer_or_float_serves_as_a_real(rpc):
    entry = link("a", translation=[-3, 0.5, 2**64 - 1], rotation=[0, 0, 0, 1])
    rpc.socket.sendall(msgpack.packb([0, 99, "set", [[entry]]], use_single_float=True))
    assert rpc.result(99) is None
    assert rpc.call("lookup", "world", "a", {"hold": 1})["translation"] == [-3, 0.5, 2.0**64]


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, "1", True, [1]])
def test_a_real_is_finite_and_a_number(rpc, bad):
    rpc.call("set", [joint("j")])
    for key, value in [
        ("translation", [0, bad, 0]),
        ("rotation", [bad, 0, 0, 1]),
        ("scale", [1, 1, bad]),
        ("matrix", [[1, 0, 0, bad], *FLAT[1:]]),
    ]:
        for method in ("set", "publish"):
            assert key in refuse_write(rpc, "invalid", method, [link("a", **{key: value})]).message
    refuse_write(rpc, "invalid", "set_joints", {"j": bad})
    refuse_write(rpc, "invalid", "set", [joint("k", lower=bad)])
    refuse_write(rpc, "invalid", "set", [joint("k", mimic={"joint": "j", "offset": bad})])
    for key in ("hold", "max_age", "timeout"):
        assert key in rpc.refused("invalid", "lookup", "world", "j", {key: bad}).message


@pytest.mark.parametrize(
    "name", ["x", "n" * 255, "é" * 127, "腕 1", "🤖", "arm/tip/", "a'; DROP TABLE frames;--", "%s%n"]
)
def test_a_name_comes_back_as_it_was_given(daemon, rpc, name):
    rpc.call("set", [link(name)])
    daemon.restart()
    assert set(listing(daemon.connect())) == {"world", name}


@pytest.mark.parametrize(
    "name",
    ["", "/", "n" * 256, "é" * 128, "a\0b", "a\nb", "a\x1b[0m", "a\x7f", "a\x85", 7]
    + [b"\xff", b"\xc0\xaf", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"a\xe2\x82"],
)
def test_a_bad_name_is_invalid_wherever_it_stands(rpc, name):
    rpc.call("set", [link("a")])
    for entry in (link(name), link("b", name), {**joint(name), "frame": "b"}):
        assert refuse_write(rpc, "invalid", "set", [entry]).message.isprintable()
    rpc.refused("invalid", "publish", [link(name)])
    rpc.refused("invalid", "set_joints", {name: 1})
    rpc.refused("invalid", "lookup", "world", name)
    rpc.refused("invalid", "lookup", name, "a")
    rpc.refused("invalid", "remove", name)


def test_case_matters(rpc):
    rpc.call("set", [link("tool", x=1), link("Tool", x=2)])
    assert (x_of(rpc, "tool"), x_of(rpc, "Tool")) == (1, 2)


def test_leading_slashes_are_dropped_everywhere(rpc):
    rpc.call("set", [link("/a", "//world", x=1), joint("/j"), joint("k", mimic={"joint": "/j"})])
    rpc.call("publish", [sample("/b", 1, x=2, parent="/a")])
    rpc.call("set_joints", {"/j": 5})
    assert set(listing(rpc)) == {"world", "a", "b", "j", "k"}
    assert listing(rpc)["j"]["joint"]["name"] == "j"
    assert x_of(rpc, "//b", target="/world") == 3
    assert x_of(rpc, "k", fixed="/world", source_time="latest") == 5
    assert set(rpc.call("lookup_many", "/world", ["/a", "/gone"])) == {"a", "gone"}
    assert rpc.refused("unknown_frame", "lookup", "world", "/gone").details["frame"] == "gone"
    rpc.call("reparent", "/b", "/world")
    rpc.call("clear_history", {"frames": ["/j"]})
    assert rpc.call("remove", "/a") == 1


def test_leading_slashes_do_not_count_towards_the_length(rpc):
    rpc.call("set", [link("/" + "n" * 255)])
    assert "n" * 255 in listing(rpc)


def test_text_may_arrive_as_bin_and_is_sent_as_str(rpc):
    rpc.call(b"set", [{b"frame": "é".encode(), b"parent": b"world", b"translation": [1, 0, 0]}])
    reply = rpc.call(b"lookup_many", None, ["é".encode()], {b"time": b"common"})
    assert reply["é"]["root"] == "world"


@pytest.mark.parametrize("length", [0.981, 1.019])
def test_a_rotation_within_two_percent_is_normalised(rpc, length):
    stored(rpc, rotation=[length * part for part in turn(1, (1, 2, 3))])
    assert_pose(rpc.call("lookup", "world", "a"), {"rotation": turn(1, (1, 2, 3))}, 1e-14)


@pytest.mark.parametrize("length", [0, 0.979, 1.021, 1e200])
@pytest.mark.parametrize("method", ["set", "publish"])
def test_any_other_rotation_is_refused(rpc, method, length):
    entry = link("a", rotation=[0, 0, 0, length])
    assert "rotation" in refuse_write(rpc, "invalid", method, [entry]).message


@pytest.mark.parametrize(
    "keys",
    [
        {"translation": [1, 2]},
        {"translation": [1, 2, 3, 4]},
        {"translation": {"x": 1, "y": 2, "z": 3}},
        {"rotation": [0, 0, 1]},
        {"scale": 2},
        {"matrix": SHEAR[:3]},
        {"matrix": sum(SHEAR, [])},
        {"matrix": [*SHEAR[:3], [0, 0, 0, 2]]},
        {"matrix": [*SHEAR[:3], [1, 0, 0, 1]]},
        {"matrix": SHEAR, "translation": [0, 0, 0]},
        {"matrix": SHEAR, "rotation": [0, 0, 0, 1]},
        {"matrix": SHEAR, "scale": [1, 1, 1]},
    ],
)
def test_a_transform_of_the_wrong_shape_is_invalid(rpc, keys):
    assert next(iter(keys)) in refuse_write(rpc, "invalid", "set", [link("a", **keys)]).message


def test_a_matrix_typed_to_four_decimals_is_stored_as_a_rigid_pose(rpc):
    rng = np.random.default_rng(1)
    for _ in range(20):
        matrix = matrix_of(random_pose(rng))
        assert "matrix" not in stored(rpc, matrix=matrix.round(4).tolist())
        pose = rpc.call("lookup", "world", "a")
        assert "scale" not in pose
        assert_pose(pose, matrix, 3e-4)


@pytest.mark.parametrize("scale", [[2, 3, 4], [-1, 2, 3], [0.001] * 3, [1.002] * 3])
def test_a_matrix_with_perpendicular_columns_keeps_its_scale(rpc, scale):
    matrix = matrix_of(translation=[1, 2, 3], rotation=turn(1, (1, 2, 3)), scale=scale)
    assert_pose(stored(rpc, matrix=matrix.tolist()), matrix, 1e-12)
    pose = rpc.call("lookup", "world", "a")
    assert "scale" in pose
    assert_pose(pose, matrix, 1e-12)


def test_shear_is_dropped_below_a_thousandth_and_kept_above(rpc):
    assert "matrix" not in stored(rpc, matrix=[[1, 0.0009, 0, 0], *SHEAR[1:]])
    kept = [[1, 0.0011, 0, 0], *SHEAR[1:]]
    assert stored(rpc, matrix=kept)["matrix"] == kept


def test_exact_keeps_a_nearly_rigid_matrix_as_it_is(rpc):
    nearly = [[1.0005, 0.0005, 0, 0], *SHEAR[1:]]
    entry = stored(rpc, matrix=nearly, exact=True)
    assert (entry["matrix"], entry["exact"]) == (nearly, True)
    assert_pose(rpc.call("lookup", "world", "a", {"format": "matrix"}), np.array(nearly), 1e-15)
    rpc.refused("sheared", "lookup", "world", "a")


def test_results_are_judged_for_scale_at_a_billionth(rpc):
    rpc.call("set", [link("a", scale=[1 + 1e-8, 1, 1]), link("b", scale=[1 + 1e-10, 1, 1])])
    assert_close(rpc.call("lookup", "world", "a")["scale"], [1 + 1e-8, 1, 1], 1e-14)
    assert "scale" not in rpc.call("lookup", "world", "b")


def test_results_are_judged_for_shear_at_a_billionth(rpc):
    rpc.call("set", [link("wide", scale=[2, 1, 1]), link("a", "wide", rotation=turn(1e-8))])
    rpc.call("set", [link("b", "wide", rotation=turn(1e-11))])
    rpc.refused("sheared", "lookup", "world", "a")
    assert_close(rpc.call("lookup", "world", "b")["scale"], [2, 1, 1])
