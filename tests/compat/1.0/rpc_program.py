"""Uses every method and option of protocol 1. The tokens are "writer" and "reader"."""

import math
import os
import struct

from common import HALF, IDENTITY, QUARTER, S, SHEAR, Rpc, expect, pose

rpc, reader = Rpc(os.environ["FRAMETREE_SERVER"]), Rpc(os.environ["FRAMETREE_SERVER"])
call, refused = rpc.call, rpc.refused

refused("denied", "info")
expect(call("hello", {"name": "old", "token": "writer"}), {"protocol": 1, "read_only": False})
expect(reader.call("hello", {"token": "reader"}), {"frames": 0, "read_only": True})
reader.refused("denied", "set", [{"frame": "a"}])

LIFT = {"name": "lift", "type": "prismatic", "axis": [0, 0, 1], "lower": -1, "upper": 5}
MIMIC = {"joint": "lift", "multiplier": -2, "offset": 0.5}
DEFINITIONS = [
    {"frame": "island"},
    {"frame": "table", "parent": "map", "translation": [3, 0, 1], "rotation": QUARTER},
    {"frame": "cup", "parent": "table"},
    {"frame": "big", "parent": "map", "scale": [2, 4, 8]},
    {"frame": "flat", "parent": "map", "scale": [1, 1, 0]},
    {"frame": "skew", "parent": "map", "matrix": SHEAR, "exact": True},
    {"frame": "parked", "parent": "map", "translation": [0, 7, 0], "dynamic": True},
    {"frame": "empty", "parent": "map", "dynamic": True, "rest": "none"},
    {"frame": "placed", "parent": "map", "dynamic": True, "rest": "static"},
    {"frame": "hand", "parent": "base", "translation": [1, 0, 0], "joint": LIFT},
    {"frame": "wheel", "parent": "map",
     "joint": {"name": "axle", "type": "continuous", "axis": [0, 0, 1]}},
    {"frame": "door", "parent": "map", "joint": {"name": "hinge", "type": "revolute"}},
    {"frame": "weight", "parent": "map",
     "joint": {"name": "rope", "type": "prismatic", "mimic": MIMIC}},
]
expect(call("set", DEFINITIONS), None)
expect(call("publish", [{"frame": "base", "parent": "map"}], {"stamp": 0}), None)
for t in range(1, 5):
    rpc.notify("publish", [{"frame": "base", "translation": [t, 0, 0], "stamp": t * S}])
for t in range(4):
    positions = {"lift": t / 2, "axle": t * math.pi / 4, "hinge": t * math.pi / 6}
    expect(call("set_joints", positions, {"stamp": t * S}), None)

expect(call("lookup", "map", "/cup"), pose(None, [3, 0, 1], QUARTER))
expect(call(b"lookup", b"cup", b"map", {"time": None}), pose(None, [0, 3, -1], [0, 0, -HALF, HALF]))
expect(call("lookup", None, "hand"), pose(3 * S, [5, 0, 1.5], root="map"))
expect(call("lookup", "map", "big"), pose(None, [0, 0, 0], scale=[2, 4, 8]))
expect(call("lookup", "map", "parked"), pose(None, [0, 7, 0], at_rest=True))
expect(call("lookup", "map", "placed", {"time": S}), pose(S, [0, 0, 0]))
expect(call("lookup", "map", "weight"), pose(3 * S, [-2.5, 0, 0]))
expect(call("lookup", "map", "door"), pose(3 * S, [0, 0, 0], [HALF, 0, 0, HALF]))
expect(call("lookup", "map", "wheel", {"time": 2 * S}), pose(2 * S, [0, 0, 0], QUARTER))
expect(call("lookup", "map", "skew", {"format": "matrix"}), {"stamp": None, "matrix": SHEAR})
T = 3 * S // 2
for options, stamp, xyz in [
    ({"time": "latest", "format": "pose", "max_age": 3600, "timeout": 1}, 3 * S, [5, 0, 1.5]),
    ({"time": "common"}, 3 * S, [4, 0, 1.5]),
    ({"time": T, "interpolation": "linear"}, T, [2.5, 0, 0.75]),
    ({"time": T, "interpolation": "cubic"}, T, [2.5, 0, 0.75]),
    ({"time": T, "interpolation": "previous"}, T, [2, 0, 0.5]),
    ({"time": 4 * S, "hold": 1.5}, 4 * S, [5, 0, 1.5]),
    ({"time": 2 * S, "fixed": "map", "source_time": S}, 2 * S, [2, 0, 0.5]),
]:
    expect(call("lookup", "map", "hand", options), pose(stamp, xyz), options)
    expect(call("lookup_many", "map", ["hand"], options), {"hand": pose(stamp, xyz)}, options)
    options.pop("format", None)
    expect(call("transform", "map", "hand", [[0, 0, 0]], options), {"stamp": stamp, "data": [xyz]})
expect(call("lookup_many", "map", ["skew", "nothing"], {"format": "matrix"}),
       {"skew": {"matrix": SHEAR}, "nothing": {"error": ["unknown_frame", str, {"frame": "nothing"}]}})
expect(list(call("lookup_many", "island", None)), ["island"])
expect(len(call("lookup_many", None, None)), len(DEFINITIONS) + 2)

WAITING = {"max_age": 3600, "timeout": 1, "hold": 2}
for times in [T, 4 * S], struct.pack("<2q", T, 4 * S):
    poses = call("trajectory", "map", "hand", times, {"interpolation": "previous", **WAITING})
    expect(struct.unpack("<14d", poses["poses"]), [2, 0, 0.5, *IDENTITY, 5, 0, 1.5, *IDENTITY])
for kind, xyz in ("point", [3, 2, 1]), ("vector", [0, 2, 0]), ("normal", [0, 1, 0]):
    expect(call("transform", "map", "cup", [[2, 0, 0]], {"kind": kind}), {"data": [xyz]})
for dtype, layout in ("f32", "<3f"), ("f64", "<3d"):
    moved = call("transform", "map", "base", struct.pack(layout, 1, 2, 3), {"dtype": dtype})
    expect(struct.unpack(layout, moved["data"]), [5, 2, 3])
expect(call("velocity", "map", "hand", {"time": "common"}),
       {"stamp": 3 * S, "linear": [1, 0, 0.5], "angular": [0, 0, 0]})
expect(call("velocity", "map", "wheel",
            {"time": 2 * S, "window": 1, "interpolation": "linear", **WAITING}),
       {"stamp": 2 * S, "linear": [0, 0, 0], "angular": [0, 0, math.pi / 4]})

frames, cursor = {}, None
while cursor is not None or not frames:
    page = call("frames", {"limit": 4, "cursor": cursor})
    assert len(page["frames"]) <= 4
    frames.update((entry["frame"], entry) for entry in page["frames"])
    cursor = page["cursor"]
expect(frames, {definition["frame"]: definition for definition in DEFINITIONS})
expect(frames, {
    "map": {"kind": "root", "parent": None}, "cup": {"kind": "static"},
    "hand": {"kind": "joint", "position": 1.5},
    "base": {"kind": "dynamic", "samples": 5, "oldest": 0, "newest": 4 * S, "rate": 1,
             "age": float, "publishers": ["old"]},
    "empty": {"samples": 0, "oldest": None, "newest": None, "rate": None, "age": None}})
expect(call("info"), {
    "version": str, "protocol": 1, "history": 10, "uptime": float, "frames": 15, "connections": 2,
    "waits": 0, "subscriptions": 0, "history_bytes": int, "buffer_bytes": int, "commits": int,
    "refused_notifications": 0, "read_only": False, "storage_error": None,
    "limits": dict.fromkeys("message_bytes nesting entries samples links frames history_bytes "
                            "connections buffer_bytes waits subscriptions unsent_bytes".split(), int)})

refused("invalid", "lookup", "map", "base", {"time": 1.5})
refused("unknown_method", "no_such_method")
refused("unknown_frame", "lookup", "map", "nothing", frame="nothing")
refused("unknown_joint", "set_joints", {"nothing": 1}, joint="nothing")
refused("disconnected", "lookup", "map", "island")
refused("cycle", "set", [{"frame": "map", "parent": "cup"}])
refused("conflict", "remove", "table", frame="table")
refused("no_data", "lookup", "map", "empty", frame="empty")
for code, t in ("too_old", -S), ("too_new", 5 * S):
    refused(code, "lookup", "map", "base", {"time": t}, frame="base", time=t, oldest=0, newest=4 * S)
refused("stale", "lookup", "map", "parked", {"max_age": 1}, frame="parked")
refused("sheared", "lookup", "map", "skew")
refused("not_rigid", "trajectory", "map", "big", [0])
refused("singular", "lookup", "flat", "map")
refused("timeout", "lookup", "map", "nothing", {"timeout": 0.001}, cause="unknown_frame")

number = reader.call("subscribe", "map", ["base"], {"time": "common", "format": "pose", "max_rate": 100})
expect(reader.notification(), ["poses", [number, {"base": pose(4 * S, [4, 0, 0])}]])
waiting = rpc.send("lookup", "map", "base", {"time": 5 * S, "timeout": 30})
call("publish", [{"frame": "base", "translation": [5, 0, 0]}], {"stamp": 5 * S})
expect(rpc.reply(waiting), [None, pose(5 * S, [5, 0, 0])])
expect(reader.notification(), ["poses", [number, {"base": pose(5 * S, [5, 0, 0])}]])
expect(reader.call("unsubscribe", number), None)

expect(reader.call("mirror", {"frames": ["base"]}), None)
expect(reader.call("mirror_sync"), None)
expect(reader.notifications[0], ["changes", [{"reset": True, "clock": int}]])
copy = {entry["link"]["frame"]: entry for _, (changes,) in reader.notifications
        for entry in changes.get("frames", []) if "link" in entry}
expect(copy, {"map": dict, "base": {
    "link": {"parent": "map", "dynamic": True}, "age": float,
    "samples": b"".join(struct.pack("<q7d", t * S, t, 0, 0, *IDENTITY) for t in range(6))}})

expect(call("reparent", "cup", "hand", {"stamp": 2 * S}), None)
expect(call("lookup", "map", "cup", {"time": S}), pose(S, [3, 0, 1], QUARTER))
expect(call("lookup", "map", "cup", {"time": 3 * S}), pose(3 * S, [4, 0, 1.5], QUARTER))
expect(call("reparent", "big", "table"), None)
expect(call("lookup", "map", "big"), pose(None, [0, 0, 0], scale=[2, 4, 8]))
expect(call("set", [{"frame": "plate", "parent": "table"}], {"replace": "table"}), ["big"])
expect(call("remove", "flat"), 1)
expect(call("remove", "table", {"recursive": True}), 2)
expect(call("clear_history", {"frames": ["base"]}), None)
expect(rpc.frames(), {"base": {"samples": 0}, "hand": {"samples": 4}})
expect(call("clear_history"), None)
expect(rpc.frames(), {"hand": {"samples": 0}})
