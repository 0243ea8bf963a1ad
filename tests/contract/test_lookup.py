"""`lookup` and `lookup_many`: paths, times and the forms of an answer."""

import itertools
import time

import numpy as np
import pytest
from wire_poses import (
    FLAT, SHEAR, assert_close, assert_pose, joint, link, matrix_of, ns, random_pose, sample, turn,
    x_of,
)

MATRIX = {"format": "matrix"}


def random_tree(rpc, rng, scaled):
    """Makes a tree of twelve static and dynamic frames, and returns their world matrices."""
    world = {"world": np.eye(4)}
    for i in range(12):
        parent, transform = str(rng.choice(list(world)[-4:])), random_pose(rng)
        if scaled:
            transform["scale"] = rng.uniform(0.5, 2, 3).tolist()
        rpc.call("set" if i % 2 else "publish", [link(f"f{i}", parent, **transform)])
        world[f"f{i}"] = world[parent] @ matrix_of(transform)
    return world


@pytest.mark.parametrize("scaled", [False, True])
def test_every_pair_of_a_random_tree_agrees_with_matrix_products(rpc, scaled):
    world = random_tree(rpc, np.random.default_rng(4), scaled)
    for target, source in itertools.product(world, repeat=2):
        pose = rpc.call("lookup", target, source, MATRIX if scaled else {})
        assert_pose(pose, np.linalg.inv(world[target]) @ world[source])


def test_a_pose_holds_only_the_keys_that_apply(rpc):
    rpc.call("set", [link("a", x=1), link("big", scale=[2, 2, 2])])
    plain = {"stamp": None, "translation": [1, 0, 0], "rotation": [0, 0, 0, 1]}
    assert rpc.call("lookup", "world", "a") == plain
    assert rpc.call("lookup", None, "a") == {**plain, "root": "world"}
    assert rpc.call("lookup", "world", "big").keys() == {*plain, "scale"}
    matrix = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    assert rpc.call("lookup", "world", "a", MATRIX) == {"stamp": None, "matrix": matrix}


def test_a_frame_in_itself_is_the_identity_if_it_exists(rpc):
    rpc.call("set", [link("a", dynamic=True, rest="none")])
    assert_pose(rpc.call("lookup", "a", "a", {"time": 5}), np.eye(4), 0)
    assert rpc.call("lookup", None, "world")["root"] == "world"
    rpc.refused("unknown_frame", "lookup", "b", "b")


def test_scales_that_cancel_leave_no_scale(rpc):
    rpc.call("set", [link("mm", scale=[0.001] * 3), link("m", "mm", x=500, scale=[1000] * 3)])
    assert "scale" not in rpc.call("lookup", "world", "m")
    assert_pose(rpc.call("lookup", "mm", "world"), {"scale": [1000] * 3})


def test_shear_is_an_error_unless_a_matrix_is_asked_for(rpc):
    rpc.call("set", [link("wide", scale=[2, 1, 1]), link("a", "wide", rotation=turn(np.pi / 4))])
    assert "matrix" in rpc.refused("sheared", "lookup", "world", "a").message
    matrix = np.array(rpc.call("lookup", "world", "a", MATRIX)["matrix"])
    assert_close(matrix @ [1, 0, 0, 1], [2**0.5, 0.5**0.5, 0, 1])


def test_shears_that_cancel_leave_a_pose(rpc):
    inverse = np.linalg.inv(SHEAR).tolist()
    rpc.call("set", [link("a", matrix=SHEAR), link("b", "a", matrix=inverse)])
    assert_pose(rpc.call("lookup", "world", "b"), np.eye(4))


@pytest.mark.parametrize("flat", [{"matrix": FLAT}, {"scale": [1, 1, 0]}])
def test_a_singular_link_cannot_be_walked_backwards(rpc, flat):
    rpc.call("set", [link("shadow", **flat)])
    assert rpc.call("lookup", "world", "shadow", MATRIX)["matrix"] == FLAT
    rpc.refused("singular", "lookup", "shadow", "world", MATRIX)


@pytest.fixture
def arm(rpc):
    """`base` has x = t from 1 s to 5 s, and `hand` on it x = 10 t from 2 s to 3 s."""
    rpc.call("publish", [sample("base", t, x=t) for t in (1, 5)])
    rpc.call("publish", [sample("hand", t, x=10 * t, parent="base") for t in (2, 3)])
    return rpc


@pytest.mark.parametrize(
    "when, stamp, x",
    [(None, 3, 35), ("latest", 3, 35), ("common", 3, 33), (ns(2.5), 2.5, 27.5), (ns(2), 2, 22)],
)
def test_each_kind_of_time_gives_its_pose_and_stamp(arm, when, stamp, x):
    for target, source, sign in [("world", "hand", 1), ("hand", "world", -1)]:
        pose = arm.call("lookup", target, source, {"time": when})
        assert pose["stamp"] == ns(stamp)
        assert_close(pose["translation"], [sign * x, 0, 0])


def test_a_static_path_has_a_stamp_only_when_asked_at_an_instant(rpc):
    rpc.call("set", [link("a")])
    stamps = [rpc.call("lookup", "world", "a", {"time": t})["stamp"] for t in ("common", 7)]
    assert stamps == [None, 7]


def test_a_link_at_rest_leaves_the_stamp_to_the_others(arm):
    arm.call("set", [joint("finger", parent="hand")])
    pose = arm.call("lookup", "world", "finger")
    assert (pose["stamp"], pose["at_rest"]) == (ns(3), True)


@pytest.mark.parametrize("code, instant", [("too_old", ns(2) - 1), ("too_new", ns(3) + 1)])
def test_nothing_is_extrapolated(arm, code, instant):
    refusal = arm.refused(code, "lookup", "world", "hand", {"time": instant})
    assert refusal.details == {"frame": "hand", "time": instant, "oldest": ns(2), "newest": ns(3)}


def test_histories_that_do_not_overlap_have_no_common_time(arm):
    arm.call("publish", [sample("tool", 4, parent="hand")])
    refusal = arm.refused("too_old", "lookup", "world", "tool", {"time": "common"})
    assert (refusal.details["frame"], refusal.details["time"]) == ("tool", ns(3))


def test_hold_lends_the_newest_sample_for_so_long_and_only_forwards(arm):
    pose = arm.call("lookup", "world", "hand", {"time": ns(3.5), "hold": 0.5})
    assert (pose["stamp"], pose["translation"][0]) == (ns(3.5), pytest.approx(33.5))
    arm.refused("too_new", "lookup", "world", "hand", {"time": ns(3.5) + 1, "hold": 0.5})
    arm.refused("too_old", "lookup", "world", "hand", {"time": ns(1.9), "hold": 0.5})


def test_a_hold_longer_than_all_time_does_not_overflow(arm):
    assert x_of(arm, "hand", time=2**63 - 1, hold=1e30) == 35


def test_max_age_goes_by_arrival_not_by_stamp(arm):
    assert x_of(arm, "hand", max_age=3600) == 35
    arm.call("publish", [link("future", stamp=time.time_ns() + ns(3000))])
    time.sleep(0.02)
    refusal = arm.refused("stale", "lookup", "world", "future", {"max_age": 0.01})
    assert refusal.details["frame"] == "future"


def test_static_links_are_never_stale_and_rest_poses_always(rpc):
    rpc.call("set", [link("a", x=1), link("d", dynamic=True), joint("j")])
    assert x_of(rpc, "a", max_age=1e-9) == 1
    for frame in "dj":
        refusal = rpc.refused("stale", "lookup", "world", frame, {"max_age": 3600})
        assert refusal.details["frame"] == frame


def test_a_fixed_frame_carries_the_source_through_time(rpc):
    rng = np.random.default_rng(5)
    then, now, seen = (random_pose(rng) for _ in range(3))
    rpc.call("publish", [sample("base", 1, **then), sample("base", 2, **now)])
    rpc.call("publish", [sample("ball", 1, parent="base", **seen)])
    options = {"time": ns(2), "source_time": ns(1), "fixed": "world"}
    pose = rpc.call("lookup", "base", "ball", options)
    assert pose["stamp"] == ns(2)
    assert_pose(pose, np.linalg.inv(matrix_of(now)) @ matrix_of(then) @ matrix_of(seen))
    odometry = rpc.call("lookup", "base", "base", options)
    assert_pose(odometry, np.linalg.inv(matrix_of(now)) @ matrix_of(then))
    rpc.refused("too_new", "lookup", "base", "ball", {**options, "source_time": ns(2)})
    rpc.refused("unknown_frame", "lookup", "base", "ball", {**options, "fixed": "map"})


@pytest.mark.parametrize(
    "options",
    [{"time": "now"}, {"interpolation": "spline"}, {"format": "euler"}, {"format": True}]
    + [{"hold": -1}, {"max_age": -1}, {"timeout": -1}, {"fixed": "world"}, {"source_time": 1}],
)
def test_a_bad_option_is_invalid_and_named(arm, options):
    assert next(iter(options)) in arm.refused("invalid", "lookup", "world", "hand", options).message
    arm.refused("invalid", "lookup_many", "world", ["hand"], options)


@pytest.mark.parametrize("when", ["latest", "common", ns(50)])
@pytest.mark.parametrize(
    "method, above",
    [
        ("set", link("base", dynamic=True, rest="none")),
        ("set", link("base", dynamic=True)),
        ("set", link("base", matrix=FLAT)),
        ("set", link("base", x=1e15, rotation=turn(1, (1, 2, 3)))),
        ("publish", sample("base", 1)),
    ],
)
def test_links_above_the_common_ancestor_do_not_count(rpc, method, above, when):
    rpc.call(method, [above])
    rpc.call("publish", [sample("a", 50, 0.25, "base"), sample("b", 50, 1.0, "base")])
    options = {"time": when, "max_age": 3600}
    expected = {"stamp": ns(50), "translation": [0.75, 0, 0], "rotation": [0, 0, 0, 1]}
    assert rpc.call("lookup", "a", "b", options) == expected
    assert rpc.call("lookup_many", "a", None, options)["b"] == expected


def test_depth_has_no_limit_of_its_own(rpc):
    rpc.call("set", [link(f"f{i + 1}", f"f{i}", x=1) for i in range(30_000)])
    assert x_of(rpc, "f30000", target="f0") == 30_000
    assert x_of(rpc, "f0", 5, target="f30000") == -30_000
    assert rpc.call("remove", "f0", {"recursive": True}) == 30_001


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"time": "common", **MATRIX},
        {"time": ns(2.5), "interpolation": "previous"},
        {"time": ns(4), "hold": 1, "max_age": 3600},
        {"time": ns(2), "fixed": "world", "source_time": ns(3)},
    ],
)
def test_lookup_many_answers_for_each_source_as_lookup_does(arm, options):
    sources = ["hand", "base", "world"]
    many = arm.call("lookup_many", "base", sources, options)
    assert many == {source: arm.call("lookup", "base", source, options) for source in sources}


def test_one_sources_error_does_not_spoil_the_others(arm):
    arm.call("set", [{"frame": "island"}])
    many = arm.call("lookup_many", "world", ["base", "hand", "island", "gone"], {"time": ns(4)})
    assert_close(many.pop("base")["translation"], [4, 0, 0])
    codes = {"hand": "too_new", "island": "disconnected", "gone": "unknown_frame"}
    for source, code in codes.items():
        alone = arm.refused(code, "lookup", "world", source, {"time": ns(4)})
        assert many[source] == {"error": [code, alone.message, alone.details]}


def test_nil_sources_mean_the_targets_tree_or_the_forest(arm):
    arm.call("set", [link("palm", "island", x=1)])
    assert set(arm.call("lookup_many", "hand", None)) == {"world", "base", "hand"}
    forest = arm.call("lookup_many", None, None)
    roots = {source: pose["root"] for source, pose in forest.items()}
    assert roots == {
        **dict.fromkeys(["world", "base", "hand"], "world"),
        **dict.fromkeys(["island", "palm"], "island"),
    }
    assert forest["hand"]["translation"] == [35, 0, 0]
    assert arm.call("lookup_many", "world", []) == {}
    arm.refused("unknown_frame", "lookup_many", "gone", None)


def test_a_source_named_twice_is_one_key_of_the_map(arm):
    arm.unpacker = type(arm.unpacker)(object_pairs_hook=list)
    assert [key for key, _ in arm.call("lookup_many", "world", ["hand", "/hand"])] == ["hand"]


def test_lookup_many_sees_one_state_while_another_client_writes(daemon, rpc):
    names, writer = [f"f{i}" for i in range(50)], daemon.connect()
    writer.call("publish", [sample(name, 0) for name in names])
    for step in range(100):
        writer.notify("publish", [sample(name, step, x=step) for name in names])
        poses = rpc.call("lookup_many", "world", names).values()
        assert len({pose["translation"][0] for pose in poses}) == 1
