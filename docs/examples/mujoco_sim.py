"""A MuJoCo simulation drives the daemon's tree. Watch it with `frametree view`."""

import frametree
import mujoco  # type: ignore[import]

model = mujoco.MjModel.from_xml_string("""
<mujoco><worldbody>
  <body name="upper" pos="0 0 2"><joint axis="0 1 0"/><geom size="0.05" pos="0.5 0 0"/>
    <body name="lower" pos="0.5 0 0"><joint axis="1 0 0"/><geom size="0.05" pos="0 0.5 0"/></body>
  </body>
</worldbody></mujoco>""")
data = mujoco.MjData(model)
bodies = [model.body(i) for i in range(1, model.nbody)]  # Body 0 is the world.


def pose_in_world(body: int) -> frametree.Pose:
    w, x, y, z = data.xquat[body]  # MuJoCo puts w first.
    return frametree.Pose(translation=data.xpos[body], rotation=[x, y, z, w])


with frametree.Client(name="mujoco") as tree:
    tree.set({"frame": b.name, "parent": model.body(b.parentid[0]).name, "dynamic": True}
             for b in bodies)
    tree.clear_history([body.name for body in bodies])  # The simulation's clock starts at 0.
    while data.time < 1:
        mujoco.mj_step(model, data)
        mujoco.mj_kinematics(model, data)  # mj_step leaves the poses from before the step.
        poses = [pose_in_world(b.parentid[0]).inverse() @ pose_in_world(b.id) for b in bodies]
        tree.publish([{"frame": b.name, "translation": pose.translation, "rotation": pose.rotation}
                      for b, pose in zip(bodies, poses)], stamp=round(data.time * 1e9))
    print("frametree:", *tree.lookup("world", "lower").translation)
    print("MuJoCo:", *data.body("lower").xpos)
