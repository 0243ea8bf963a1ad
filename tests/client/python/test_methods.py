"""Each method of the client, against the real daemon."""

import pickle
from types import MappingProxyType

import frametree
import numpy as np
import pytest
from wire_poses import (
    FLAT, SHEAR, assert_close, joint, link, matrix_of, ns, random_pose, sample, turn,
)


@pytest.fixture
def moving(tree):
    """`a` has x = t from 1 s to 3 s."""
    tree.publish(sample("a", t, x=t) for t in (1, 2, 3))
    return tree


def test_a_pose_has_its_parts_and_its_matrix(tree):
    keys = {**random_pose(np.random.default_rng(1)), "scale": [1, 2, 3]}
    tree.publish(link("a", **keys), stamp=7)
    pose = tree.lookup(None, "a")
    assert (pose.stamp, pose.root, pose.at_rest, pose.restored) == (7, "world", False, False)
    assert_close(pose.matrix, matrix_of(keys))
    assert_close(pose.translation, keys["translation"])
    assert_close(abs(pose.rotation @ keys["rotation"]), 1)
    assert_close(pose.scale, [1, 2, 3])


def test_a_pose_tells_of_rest_poses_and_restored_samples(daemon, moving):
    moving.set(joint("j", parent="a"))
    daemon.restart()
    pose = moving.lookup("world", "j")
    assert (pose.at_rest, pose.restored, pose.root) == (True, True, None)
    assert list(pose.scale) == [1, 1, 1]


def test_a_pose_asked_for_as_a_matrix_holds_shear_and_guesses_no_rotation(tree):
    tree.set(link("a", matrix=np.array(SHEAR)))
    pose = tree.lookup("world", "a", format="matrix")
    assert (pose.matrix.tolist(), pose.translation.tolist()) == (SHEAR, [1, 2, 3])
    for part in ("rotation", "scale"):
        with pytest.raises(AttributeError, match="matrix"):
            getattr(pose, part)


def test_a_pose_is_a_value(moving):
    pose = moving.lookup("world", "a")
    pose.translation[0] = pose.matrix[0, 3] = 99
    assert pose == moving.lookup("world", "a") != moving.lookup("a", "world")
    assert pickle.loads(pickle.dumps(pose)) == eval(repr(pose), vars(frametree)) == pose


def test_numpy_values_and_any_mapping_serve_as_arguments(tree):
    tree.set(MappingProxyType(joint("j", axis=np.array([0, 0, 2], np.int8))))
    tree.set_joints(MappingProxyType({np.str_("j"): np.float32(0.5)}), stamp=np.int64(2**62 + 1))
    pose = tree.lookup("world", "j", time=np.int64(2**62 + 1), timeout=np.float32(1))
    assert (pose.stamp, list(pose.translation)) == (2**62 + 1, [0, 0, 0.5])


def test_set_returns_what_replace_removed(tree):
    assert tree.set([link("a"), link("b")]) == []
    assert tree.set(link("a"), replace="world") == ["b"]


def test_reparent_remove_and_clear_history(moving):
    moving.set(link("cup", x=5))
    moving.reparent("cup", "a", stamp=ns(2))
    assert moving.lookup("world", "cup").translation[0] == 6
    moving.clear_history([])
    assert moving.frames()["a"]["samples"] == 3
    moving.clear_history()
    assert moving.frames()["a"]["samples"] == 0
    assert moving.remove("a", recursive=True) == 2


def test_an_unconfirmed_write_is_seen_by_the_next_read_and_its_refusal_only_counted(tree):
    tree.set(joint("j"))
    tree.set_joints({"j": 2}, confirm=False)
    tree.publish(link("a", "j", x=1), confirm=False)
    tree.publish(link("j"), confirm=False)
    assert tree.lookup("world", "a").translation[0] == 3
    assert tree.info()["refused_notifications"] == 1


@pytest.mark.parametrize(
    "options, x",
    [
        ({}, 3),
        ({"time": "common", "max_age": 3600}, 3),
        ({"time": ns(1.5)}, 1.5),
        ({"time": ns(1.5), "interpolation": "previous"}, 1),
        ({"time": ns(4), "hold": 1}, 3),
        ({"fixed": "world", "source_time": ns(2)}, 2),
    ],
)
def test_the_options_reach_every_kind_of_lookup(moving, options, x):
    assert moving.lookup("world", "a", **options).translation[0] == x
    assert moving.lookup_many("world", ["a"], **options)["a"].translation[0] == x
    assert moving.transform("world", "a", [0, 0, 0], **options).data[0] == x


@pytest.mark.parametrize(
    "options, error",
    [({"max_age": 1e-9}, "stale"), ({"max_age": 1e-9, "timeout": 0.01}, "timeout")],
)
def test_max_age_and_timeout_reach_every_read(moving, options, error):
    reads = [moving.lookup, moving.velocity]
    reads.append(lambda *frames, **keys: moving.trajectory(*frames, [ns(2)], **keys))
    reads.append(lambda *frames, **keys: moving.transform(*frames, [0, 0, 0], **keys))
    for read in reads:
        with pytest.raises(frametree.Refused) as caught:
            read("world", "a", **options)
        assert caught.value.code == error
    assert moving.lookup_many("world", ["a"], **options)["a"].code == error


def test_lookup_many_returns_errors_as_values(moving):
    found = moving.lookup_many("world", {"a", "gone"}, format="matrix")
    assert found["a"] == moving.lookup("world", "a", format="matrix")
    assert isinstance(found["gone"], frametree.UnknownFrame)
    assert moving.lookup_many("world").keys() == {"world", "a"}
    assert moving.lookup_many("world", []) == {}


def test_velocity(tree):
    tree.publish([sample("a", t, x=t * t, rotation=turn(t)) for t in (0, 1, 2)])
    stamp, linear, angular = tree.velocity("world", "a", time=ns(2), window=2)
    assert stamp == ns(2)
    assert_close([linear, angular], [[2, 0, 0], [0, 0, 1]])


def test_frames_fetches_every_page(tree):
    tree.set(link(f"f{i}") for i in range(10_500))
    frames = tree.frames()
    assert len(frames) == tree.info()["frames"] == 10_501
    assert (frames["f10499"]["parent"], frames["world"]["kind"]) == ("world", "root")


def test_the_package_has_the_daemons_version(tree):
    assert frametree.__version__ == tree.info()["version"]


REFUSALS = [
    (frametree.Invalid, lambda t: t.lookup("world", "a", time=1.5)),
    (frametree.UnknownFrame, lambda t: t.remove("nothing")),
    (frametree.UnknownJoint, lambda t: t.set_joints({"nothing": 1})),
    (frametree.Disconnected, lambda t: t.lookup("a", "island")),
    (frametree.Cycle, lambda t: t.set(link("world", "a"))),
    (frametree.Conflict, lambda t: t.remove("world")),
    (frametree.NoData, lambda t: t.lookup("world", "j", time=0)),
    (frametree.TooOld, lambda t: t.lookup("world", "a", time=0)),
    (frametree.TooNew, lambda t: t.lookup("world", "a", time=ns(9))),
    (frametree.Stale, lambda t: t.lookup("world", "j", max_age=1)),
    (frametree.Sheared, lambda t: t.lookup("world", "skew")),
    (frametree.NotRigid, lambda t: t.trajectory("world", "skew", [0])),
    (frametree.Singular, lambda t: t.lookup("shadow", "world")),
    (frametree.Timeout, lambda t: t.lookup("world", "nothing", timeout=0.01)),
    (frametree.Limit, lambda t: t.trajectory("world", "a", np.full(100_001, ns(2)))),
]


@pytest.mark.parametrize("kind, call", REFUSALS, ids=[kind.code for kind, _ in REFUSALS])
def test_each_refusal_has_its_class_and_leaves_the_client_usable(moving, kind, call):
    moving.set([{"frame": "island"}, joint("j")])
    moving.set([link("skew", matrix=SHEAR), link("shadow", matrix=FLAT)])
    with pytest.raises(kind):
        call(moving)
    assert moving.lookup("world", "a").stamp == ns(3)


def test_a_refusal_keeps_its_details_even_through_pickle(moving, rpc):
    with pytest.raises(frametree.TooNew) as caught:
        moving.lookup("world", "a", time=ns(9))
    bare = rpc.refused("too_new", "lookup", "world", "a", {"time": ns(9)})
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.code, str(error), error.details) == ("too_new", bare.message, bare.details)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda t: t.lookup_many("world", "camera"), r"\['camera'\]"),
        (lambda t: t.subscribe("world", "camera"), r"\['camera'\]"),
        (lambda t: t.clear_history("camera"), r"\['camera'\]"),
        (lambda t: t.set(link("a", translation={1, 2, 3})), "{1, 2, 3}"),
        (lambda t: t.set(link("a", translation=np.array([1j, 0, 0]))), "1j"),
        (lambda t: t.publish(link("a"), stamp=2**64), str(2**64)),
        (lambda t: t.lookup("world", "a", hold=np.timedelta64(5000, "ns")), "unit"),
        (lambda t: t.remove("\ud800"), "surrogate"),
        (lambda t: t.lookup("world", "a", timeout="soon"), "timeout"),
        (lambda t: t.lookup("world", "a", timeout=float("inf")), "timeout"),
        (lambda t: t.lookup("world", "a", timeout=float("nan")), "timeout"),
    ],
)
def test_a_bad_argument_is_invalid_and_says_why(moving, call, words):
    with pytest.raises(frametree.Invalid, match=words):
        call(moving)
    assert moving.frames()["a"]["samples"] == 3
