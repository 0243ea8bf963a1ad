"""Wrote frames.db: every kind of frame. It ran once, against the released daemon."""

import os

from common import QUARTER, S, SHEAR, Rpc

rpc = Rpc(os.environ["FRAMETREE_SERVER"])
TURN = [0.1, -0.5, 0.7, 0.5]
T = 1_700_000_000 * S + 1


def frame(name, parent="map", translation=(0.25, -1.5, 2), rotation=TURN, **more):
    return {"frame": name, "parent": parent, "translation": translation, "rotation": rotation,
            **more}


def joint(name, parent, kind, **more):
    return frame(name, parent, joint={"name": f"{name}_joint", "type": kind, **more})


def matrix(name, rows, **more):
    return {"frame": name, "parent": "rigid", "matrix": rows, **more}


rpc.call("set", [
    {"frame": "lone_root"},
    frame("island", "other_root"),
    frame("rigid"),
    frame("far", translation=[500000.125, 5400000.2, 1e-7], rotation=QUARTER),
    frame("scaled", "rigid", scale=[2, 3, 0.5]),
    frame("under_scaled", "scaled"),
    frame("mirrored", scale=[-1, 1, 1]),
    frame("flat", scale=[1, 1, 0]),
    matrix("sheared", SHEAR),
    matrix("exact", [[1.0004, 0.0002, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], exact=True),
    matrix("snapped", [[0.707, -0.707, 0, 1], [0.707, 0.707, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]),
    matrix("singular", [[1, 2, 0, 0], [2, 4, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]]),
    *(frame(f"rest_{rest}{suffix}", dynamic=True, rest=rest)
      for rest in ("pose", "none", "static") for suffix in ("", "_sampled")),
    frame("moved", dynamic=True),
    frame("moved_and_cleared", dynamic=True),
    frame("scaled_rest", dynamic=True, scale=[2, 2, 2]),
    frame("reparented"),
    frame("reparented_at"),
    joint("revolute", "rigid", "revolute", axis=[0, 0, 2], lower=-2.5, upper=2.5),
    joint("continuous", "revolute", "continuous", axis=[0, 1, 0]),
    joint("prismatic", "continuous", "prismatic", axis=[1, 2, 2], lower=0, upper=0.5),
    joint("mimic", "continuous", "prismatic",
          mimic={"joint": "prismatic_joint", "multiplier": -2, "offset": 0.125}),
    joint("mimic_chain", "mimic", "revolute", mimic={"joint": "mimic_joint"}),
    joint("idle", "rigid", "revolute", upper=1),
    joint("idle_mimic", "idle", "revolute", mimic={"joint": "idle_joint", "offset": 0.5}),
    frame("Kamera/größe 1"),
    frame("カメラ🤖", "Kamera/größe 1"),
    joint("épaule", "カメラ🤖", "revolute"),
    frame('007 "quoted" \\'),
])
for step in range(3):
    at = {"stamp": T + step * S // 10}
    xyz = [step, 0.5, -step]
    rpc.call("publish", [
        *(frame(name, translation=xyz) for name in (
            "published", "rest_pose_sampled", "rest_none_sampled", "rest_static_sampled",
            "dynamic_reparented", "dynamic_reparented_at")),
        frame("moved", "rigid" if step else "map", xyz),
        frame("moved_and_cleared", "rigid", xyz),
        frame("scaled_samples", translation=xyz, scale=[1 + step, 2, 0.5]),
    ], at)
    rpc.call("set_joints", {"revolute_joint": 0.3 * step, "continuous_joint": -0.4 * step,
                            "prismatic_joint": 0.1 * step, "épaule_joint": 0.2 * step}, at)
rpc.call("publish", [frame("stamp_zero", stamp=0), frame("stamp_negative", stamp=-5 * S)])
rpc.call("clear_history", {"frames": ["moved_and_cleared"]})
rpc.call("reparent", "reparented", "prismatic")
rpc.call("reparent", "reparented_at", "published", {"stamp": T + S // 10})
rpc.call("reparent", "dynamic_reparented", "rigid")
rpc.call("reparent", "dynamic_reparented_at", "revolute", {"stamp": T + S // 10})
