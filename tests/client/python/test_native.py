"""A Tree and a Mirror answer as the daemon does, and their arrays and prepared calls are right."""

import gc
import inspect
import pickle
import sys

import frametree
import numpy as np
import pytest
from wire_poses import SHEAR, assert_close, joint, link, ns, random_pose, sample

pytestmark = pytest.mark.usefixtures("native")


def build(tree):
    rng = np.random.default_rng(1)
    tree.set([
        joint("arm", "revolute", "base"), link("lidar", "arm", **random_pose(rng)),
        link("big", scale=[1, 2, 3]), link("skew", matrix=SHEAR), joint("idle"), link("far", "utm"),
    ])
    for t in range(4):
        tree.publish(link("base", **random_pose(rng)), stamp=ns(t))
        tree.set_joints({"arm": t / 2}, stamp=ns(t))
    return tree


@pytest.fixture
def embedded():
    with frametree.Tree() as tree:
        yield build(tree)


@pytest.fixture
def pair(start_daemon, tmp_path):
    """A client, and one of each local kind with the same frames."""
    daemon = start_daemon("--listen", f"unix:{tmp_path}/socket")
    client = build(frametree.Client(daemon.address))
    mirrors = [frametree.Mirror(address) for address in daemon.addresses]
    assert [mirror.state.shared_memory for mirror in mirrors] == [True, False]
    yield client, [build(frametree.Tree()), *mirrors]
    for each in client, *mirrors:
        each.close()


def plain(value):
    """A result or an error, in a form that == compares."""
    if isinstance(value, frametree.Error):
        return type(value), value.message, value.details
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, np.round(value.astype(float), 5).tolist()
    if isinstance(value, frametree.Pose):
        return plain(value.matrix), plain(value.translation), value.stamp, value.root, value.flags
    if isinstance(value, tuple):
        return type(value), [plain(item) for item in value], value.flags
    if isinstance(value, dict):
        changing = ("age", "publishers", "warnings", "evidence", "revision", "time", "by")
        return {key: plain(item) for key, item in value.items() if key not in changing}
    return value


def outcome(tree, method, *args, **options):
    try:
        return plain(getattr(tree, method)(*args, **options))
    except frametree.Error as error:
        return plain(error)


CLOUD = np.arange(24.0).reshape(2, 4, 3)
STAMPS = np.arange(4) * ns(0.7)
READS = [
    *[("lookup", "world", name, {}) for name in ("lidar", "big", "skew", "idle", "far", "ldar")],
    *[("lookup", "world", source, {}) for source in ("/base", "", "a\0b", b"base", 3, "\udc80")],
    ("lookup", None, "lidar", {"time": "common"}),
    ("lookup", "world", "skew", {"format": "matrix"}),
    ("lookup", "world", "idle", {"strict": True}),
    ("lookup", "world", "lidar", {"time": ns(1.5), "interpolation": "cubic"}),
    ("lookup", "base", "base", {"time": ns(2), "fixed": "world", "source_time": ns(1)}),
    ("lookup", "base", "base", {"fixed": "world"}),
    *[("lookup", "world", "base", {"time": time}) for time in (
        np.int64(5), -1, ns(9), 0.5, np.float64(1), True, 2**63, 2**70, "now", [1],
        np.timedelta64(1, "s"),
    )],
    *[("lookup", "world", "base", {"hold": hold, "time": ns(4)}) for hold in (2, 0.5, -1, np.nan)],
    ("lookup", "world", "base", {"time": ns(9), "timeout": 0.01}),
    ("lookup", "world", "base", {"timeout": 4000}),
    ("lookup", "world", "base", {"time": 5, "max_gap": 0.5}),
    ("lookup_many", "world", None, {}),
    ("lookup_many", None, ["lidar", "nope"], {"timeout": 0.01}),
    ("trajectory", "world", "lidar", STAMPS.reshape(2, 2), {}),
    ("trajectory", "world", "lidar", [], {}),
    ("trajectory", "world", "big", STAMPS, {}),
    ("trajectory_with_flags", "world", "lidar", STAMPS[::-1], {"interpolation": "previous"}),
    ("transform", "world", "idle", CLOUD, {}),
    ("transform", "world", "big", CLOUD.astype("f4"), {"kind": "normal"}),
    ("transform", "world", "lidar", CLOUD.astype(">f4")[:, ::2], {"dtype": "f8"}),
    ("transform", "world", "lidar", [], {"times": []}),
    ("transform", "world", "lidar", CLOUD, {"times": STAMPS}),
    ("transform", "lidar", "lidar", CLOUD, {"times": STAMPS, "fixed": "world", "time": ns(3)}),
    ("transform", "world", "lidar", CLOUD, {"times": STAMPS, "time": "latest"}),
    ("transform", "world", "lidar", CLOUD, {"times": STAMPS * 9}),
    ("transform", "world", "lidar", CLOUD, {"times": STAMPS / 1e9}),
    ("velocity", "world", "lidar", {"window": 0.5}),
    ("frames", {}),
]


def test_every_read_and_its_errors_equal_the_daemons(pair):
    client, local = pair
    for method, *args, options in READS:
        expected = outcome(client, method, *args, **options)
        for tree in local:
            assert outcome(tree, method, *args, **options) == expected, (tree, method, args)


WRITES = [
    ("set", link("cup", x=1), {}),
    ("set", link("cup", x=2), {"dry_run": True}),
    ("set", link("cup", x=3), {"report": True, "note": "measured"}),
    ("set", link("world", "cup"), {}),
    ("set", link("cup", rotaton=[0, 0, 0, 1]), {}),
    ("publish", sample("cup", 1), {}),
    ("set_joints", {"arn": 1}, {}),
    ("update", {"frame": "cup", "rotation": [0, 0, 1, 0]}, {}),
    ("attach", "far", "cup", frametree.Pose(translation=[1, 2, 3]), {}),
    ("lock", "cup", {}),
    ("remove", ["cup"], {"recursive": True}),
    ("unlock", ["cup"], {}),
    ("reparent", "cup", "base", {"stamp": ns(1)}),
    ("reparent", "big", "arm", {"stamp": ns(1), "time": "latest"}),
    ("remove", ["skew", "idle"], {"dry_run": True}),
    ("remove", ["skew", "idle"], {}),
    ("remove", [], {}),
    ("set", link("lidar", "arm"), {"replace": "arm"}),
    ("clear_history", ["arm"], {}),
    ("clear_history", {}),
]


def test_every_write_to_a_tree_has_the_daemons_result_and_effect(tree, embedded):
    build(tree)
    for method, *args, options in WRITES:
        expected = outcome(tree, method, *args, **options)
        assert outcome(embedded, method, *args, **options) == expected, (method, args)
        everything = "lookup_many", None
        assert outcome(embedded, *everything, format="matrix") == outcome(
            tree, *everything, format="matrix"
        )


def test_a_tree_has_no_revisions_and_checks_its_limits(embedded):
    with pytest.raises(frametree.Invalid, match="revisions"):
        embedded.set(link("a"), if_revision=1)
    for options in {"history": 0}, {"history": np.nan}, {"max_frames": -1}:
        with pytest.raises(frametree.Invalid):
            frametree.Tree(**options)
    with pytest.raises(frametree.Limit):
        frametree.Tree(max_frames=2).set([link("a"), link("b")])
    short = frametree.Tree(history=1)
    short.publish(sample("a", t) for t in (0, 1, 2))
    assert short.frames()["a"]["oldest"] == ns(1)


def test_a_pose_from_the_fast_path_is_an_ordinary_pose(embedded):
    for source in "lidar", "big":
        fast = embedded.lookup("world", source=source)
        general = embedded.lookup("world", source.encode())
        assert type(fast) is frametree.Pose and fast == general == pickle.loads(pickle.dumps(fast))
        for part in "translation", "rotation", "scale", "matrix", "rpy":
            getattr(fast, part)[0] = 99
            assert_close(getattr(fast, part), getattr(general, part), 1e-15)
    assert inspect.signature(frametree.Tree.lookup) == inspect.signature(frametree.Client.lookup)
    with pytest.raises(TypeError, match="tme"):
        embedded.lookup("world", "base", tme=1)


def test_calls_leave_no_objects_behind(embedded):
    query, joints = embedded.prepare_query("world", ["lidar"]), embedded.prepare_joints(["arm"])

    def work():
        for method, *args, options in READS:
            if "timeout" not in options:
                outcome(embedded, method, *args, **options)
        query.read_with_flags(time=np.int64(1))
        joints.write([1], stamp=ns(3))
        embedded.set(link("cup"), dry_run=True)

    def blocks():
        gc.collect()
        # Python's cache of attributes keeps up to 4,096 names alive.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        return sys.getallocatedblocks()

    growth = []
    for _ in range(4):
        before = blocks()
        for _ in range(15):
            work()
        growth.append(blocks() - before)
    assert min(growth) < 15


@pytest.mark.parametrize("distinct", [16, 500])
def test_a_deskewed_point_equals_a_lookup_at_its_instant(embedded, distinct):
    rng = np.random.default_rng(2)
    cloud = rng.normal(size=(500, 3))
    stamps = np.resize(rng.integers(0, ns(3), distinct), 500)
    poses = [embedded.lookup("world", "lidar", time=stamp) for stamp in stamps]
    expected = np.array([pose @ point for pose, point in zip(poses, cloud)])
    assert_close(embedded.transform("world", "lidar", cloud, times=stamps).data, expected)
    at_end = embedded.transform("lidar", "lidar", cloud, times=stamps, fixed="world", time=ns(3))
    assert_close(at_end.data, embedded.lookup("lidar", "world", time=ns(3)) @ expected)


def test_arrays_in_process_are_not_bound_by_a_message(embedded):
    assert embedded.trajectory("world", "base", np.arange(100_001)).shape == (100_001, 7)


def test_a_query_fills_rows_or_matrices_as_lookups_do(pair):
    client, local = pair
    sources = ["lidar", "base", "arm", "world"]
    expected = [client.lookup("world", source, time=ns(1.5)) for source in sources]
    for tree in local:
        query = tree.prepare_query("world", sources)
        rows, out = query.read(time=ns(1.5)), np.zeros((4, 4, 4))
        assert query.read(out, time=np.int64(ns(1.5))) is out
        assert_close(out, [pose.matrix for pose in expected])
        assert_close(out, [frametree.Pose(translation=r[:3], rotation=r[3:]).matrix for r in rows])
        assert_close(query.read(format="matrix", time=ns(1.5)), out)
        found = tree.prepare_query("world", ["base", "idle"]).read_with_flags()
        assert (found.stamp, found.flags, found.poses.shape) == (ns(3), {"at_rest"}, (2, 7))
        assert tree.prepare_query(None, []).read().shape == (0, 7)
        with pytest.raises(frametree.NotRigid):
            tree.prepare_query("world", ["big"]).read()


def test_a_query_refuses_a_wrong_array_or_option(embedded):
    query = embedded.prepare_query("world", ["base", "arm"])
    frozen = np.zeros((2, 7))
    frozen.flags.writeable = False
    for out in np.zeros((3, 7)), np.zeros((2, 7), "f4"), np.zeros((7, 2)).T, frozen, [[0] * 7] * 2:
        with pytest.raises(frametree.Invalid, match="out must"):
            query.read(out)
    for options in {"format": "rows"}, {"time": 0.5}, {"time": 2**70}, {"hold": object()}:
        with pytest.raises(frametree.Invalid):
            query.read(**options)
    with pytest.raises(frametree.Invalid):
        query.read(np.zeros((2, 7)), format="matrix")


def test_prepared_calls_follow_changes_of_shape_and_keep_their_tree_alive():
    tree = frametree.Tree()
    query, joints = tree.prepare_query("world", ["b"]), tree.prepare_joints(["b", "a"])
    with pytest.raises(frametree.UnknownFrame):
        query.read()
    with pytest.raises(frametree.UnknownJoint):
        joints.write([1, 2])
    tree.set([joint("a"), joint("b")])
    joints.write(np.array([1, 2], np.float32), stamp=1)
    assert query.read()[0, 0] == 1
    tree.set(joint("b", parent="a"))
    del tree
    joints.write([10, 20], stamp=2)
    assert query.read()[0, 0] == 30
    for positions in [1], [1, np.nan], ["1", "2"]:
        with pytest.raises(frametree.Invalid):
            joints.write(positions, stamp=3)
