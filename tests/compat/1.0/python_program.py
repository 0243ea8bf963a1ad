"""Uses every method and argument of the Python package. The tokens are "writer" and "reader"."""

import os

import frametree
import numpy as np
from common import IDENTITY, QUARTER, S, SHEAR, expect

ADDRESS = os.environ["FRAMETREE_SERVER"]


def refused(kind, code, function, *arguments, **options):
    try:
        function(*arguments, **options)
    except frametree.Refused as error:
        assert isinstance(error, kind) and isinstance(error, frametree.Error), error
        expect([error.code, error.message], [code, str])
        return error.details
    raise AssertionError(f"no {code}")


tree = frametree.Client(ADDRESS, token="writer", name="first", timeout=30.0, lazy=True)
expect(tree.address, ADDRESS)
expect(tree.hello(name="old", token="writer"), {"protocol": 1, "read_only": False})
with frametree.Client(token="reader") as reader:
    expect(reader.info(), {"read_only": True, "frames": 0})
    refused(frametree.Denied, "denied", reader.set, {"frame": "a"})

lift = frametree.Joint(name="lift", type="prismatic", axis=[0, 0, 1], lower=-1, upper=5)
mimic = frametree.Mimic(joint="lift", multiplier=-2, offset=0.5)
expect(tree.set(frametree.Frame(frame="cup", parent="table")), [])
tree.set([
    {"frame": "table", "parent": "map", "translation": np.array([3, 0, 1]), "rotation": QUARTER},
    {"frame": "big", "parent": "map", "scale": [2, 4, 8]},
    {"frame": "skew", "parent": "map", "matrix": np.array(SHEAR), "exact": True},
    {"frame": "parked", "parent": "map", "dynamic": True, "rest": "pose"},
    {"frame": "hand", "parent": "base", "translation": [1, 0, 0], "joint": lift},
    {"frame": "weight", "parent": "map",
     "joint": {"name": "rope", "type": "prismatic", "mimic": mimic}},
])
expect(tree.publish(frametree.Sample(frame="base", parent="map"), stamp=0), None)
tree.publish([{"frame": "base", "translation": [t, 0, 0], "stamp": t * S} for t in range(1, 5)],
             confirm=False)
for t in range(4):
    expect(tree.set_joints({"lift": t / 2}, stamp=np.int64(t * S), confirm=t == 3), None)

cup = tree.lookup(None, "cup")
assert isinstance(cup, frametree.Pose)
expect([cup.stamp, cup.root, cup.at_rest, cup.restored], [None, "map", False, False])
expect([cup.translation, abs(cup.rotation), cup.scale], [[3, 0, 1], QUARTER, [1, 1, 1]])
expect(cup.matrix, [[0, -1, 0, 3], [1, 0, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]])
expect(tree.lookup("map", "big").scale, [2, 4, 8])
expect(tree.lookup("map", "parked").at_rest, True)
expect(tree.lookup("map", "weight").translation, [-2.5, 0, 0])
expect(tree.lookup("map", "skew", format="matrix").matrix, SHEAR)
T = 3 * S // 2
for options, stamp, xyz in [
    ({"time": "latest", "max_age": 3600, "timeout": 1}, 3 * S, [5, 0, 1.5]),
    ({"time": "common"}, 3 * S, [4, 0, 1.5]),
    ({"time": T, "interpolation": "cubic"}, T, [2.5, 0, 0.75]),
    ({"time": T, "interpolation": "previous"}, T, [2, 0, 0.5]),
    ({"time": 4 * S, "hold": 1.5}, 4 * S, [5, 0, 1.5]),
    ({"time": 2 * S, "fixed": "map", "source_time": S}, 2 * S, [2, 0, 0.5]),
]:
    for hand in (tree.lookup(target="map", source="hand", **options),
                 tree.lookup_many(target="map", sources=["hand"], **options)["hand"]):
        expect([hand.stamp, hand.translation], [stamp, xyz], options)
    moved_stamp, moved = tree.transform("map", "hand", [[0, 0, 0]], **options)
    expect([moved_stamp, moved], [stamp, [xyz]], options)
assert isinstance(tree.lookup_many("map")["skew"], frametree.Sheared)
expect(tree.lookup_many("map", format="matrix")["skew"].matrix, SHEAR)

WAITING = {"max_age": 3600, "timeout": 1, "hold": 2}
path = tree.trajectory("map", "hand", times=np.array([T, 4 * S]), interpolation="previous", **WAITING)
assert isinstance(path, np.ndarray)
expect(path, [[2, 0, 0.5, *IDENTITY], [5, 0, 1.5, *IDENTITY]])
for kind, xyz in ("point", [3, 2, 1]), ("vector", [0, 2, 0]), ("normal", [0, 1, 0]):
    moved = tree.transform("map", "cup", data=np.array([[[2, 0, 0]]], np.float32), kind=kind)
    assert isinstance(moved, frametree.Transformed) and moved.data.dtype == np.float32
    expect([moved.stamp, moved.data], [None, [[xyz]]])
velocity = tree.velocity("map", "hand", time=2 * S, window=1, interpolation="linear", **WAITING)
assert isinstance(velocity, frametree.Velocity)
expect([velocity.stamp, velocity.linear, velocity.angular], [2 * S, [1, 0, 0.5], [0, 0, 0]])
stamp, linear, angular = tree.velocity("map", "hand")
expect([stamp, linear, angular], [3 * S, [1, 0, 0.5], [0, 0, 0]])
expect(tree.frames(), {"hand": {"kind": "joint", "joint": lift, "position": 1.5},
                       "base": {"samples": 5, "newest": 4 * S, "publishers": ["old"]}})

expect(refused(frametree.TooNew, "too_new", tree.lookup, "map", "base", time=5 * S),
       {"frame": "base", "time": 5 * S, "oldest": 0, "newest": 4 * S})
refused(frametree.UnknownFrame, "unknown_frame", tree.lookup, "map", "nothing")
refused(frametree.Conflict, "conflict", tree.remove, "table")
refused(frametree.Timeout, "timeout", tree.lookup, "map", "nothing", timeout=0.001)

with tree.subscribe("map", ["base", "dock"], time="common", format="pose", max_rate=100) as updates:
    assert isinstance(updates, frametree.Subscription)
    first = next(iter(updates))
    expect([first["base"].translation, first["dock"].code], [[4, 0, 0], "unknown_frame"])
    expect(updates.get(timeout=0), None)
    tree.set({"frame": "dock", "parent": "map", "translation": [0, 9, 0]})
    expect(updates.get(30)["dock"].translation, [0, 9, 0])
for end in tree.unsubscribe, frametree.Subscription.close:
    updates = tree.subscribe("map")
    assert "cup" in next(updates)
    end(updates)
    expect(list(updates), [])

expect(tree.reparent(frame="cup", parent="hand", stamp=2 * S), None)
expect(tree.lookup("map", "cup", time=3 * S).translation, [4, 0, 1.5])
tree.reparent("big", "table")
expect(tree.set(frames=[{"frame": "plate", "parent": "table"}], replace="table"), ["big"])
expect(tree.remove("table", recursive=True), 2)
tree.clear_history(frames=["base"])
expect(tree.frames(), {"base": {"samples": 0}, "hand": {"samples": 4}})
tree.clear_history()
expect(tree.frames(), {"hand": {"samples": 0}})
tree.close()
