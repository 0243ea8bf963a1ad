<?xml version="1.0"?>
<!-- A desktop arm with six joints, a parallel gripper and a wrist camera.
     With every joint at 0, the upper arm is upright and the forearm points along +x. -->
<robot name="arm">
  <material name="shell"><color rgba="0.92 0.92 0.90 1"/></material>
  <material name="accent"><color rgba="0.95 0.45 0.10 1"/></material>
  <material name="dark"><color rgba="0.32 0.35 0.40 1"/></material>

  <link name="base">
    <visual>
      <origin xyz="0 0 0.04"/>
      <geometry><cylinder radius="0.09" length="0.08"/></geometry>
      <material name="dark"/>
    </visual>
  </link>

  <joint name="shoulder_pan" type="revolute">
    <parent link="base"/>
    <child link="turret"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="60" velocity="2"/>
  </joint>
  <link name="turret">
    <visual>
      <origin xyz="0 0 0.06"/>
      <geometry><cylinder radius="0.06" length="0.12"/></geometry>
      <material name="accent"/>
    </visual>
  </link>

  <joint name="shoulder_lift" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.12"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.9" upper="1.9" effort="60" velocity="2"/>
  </joint>
  <link name="upper_arm">
    <visual>
      <origin xyz="0 0 0.175"/>
      <geometry><cylinder radius="0.04" length="0.35"/></geometry>
      <material name="shell"/>
    </visual>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.35"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="1.2" effort="30" velocity="2.5"/>
  </joint>
  <link name="forearm">
    <visual>
      <geometry><sphere radius="0.05"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin xyz="0.1 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.034" length="0.2"/></geometry>
      <material name="shell"/>
    </visual>
  </link>

  <!-- The wrist rolls, bends and rolls again, about axes that meet in one point. -->
  <joint name="wrist_1" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.2 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-3.1" upper="3.1" effort="10" velocity="3"/>
  </joint>
  <link name="wrist">
    <visual>
      <origin xyz="0.05 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.03" length="0.1"/></geometry>
      <material name="shell"/>
    </visual>
  </link>

  <joint name="wrist_2" type="revolute">
    <parent link="wrist"/>
    <child link="hand"/>
    <origin xyz="0.1 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="10" velocity="3"/>
  </joint>
  <link name="hand">
    <visual>
      <geometry><sphere radius="0.038"/></geometry>
      <material name="accent"/>
    </visual>
    <visual>
      <origin xyz="0.04 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.025" length="0.08"/></geometry>
      <material name="shell"/>
    </visual>
  </link>

  <!-- From the flange on, z points out of the arm. -->
  <joint name="wrist_3" type="continuous">
    <parent link="hand"/>
    <child link="flange"/>
    <origin xyz="0.08 0 0" rpy="0 1.5707963267948966 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="flange">
    <visual>
      <origin xyz="0 0 0.025"/>
      <geometry><box size="0.05 0.11 0.05"/></geometry>
      <material name="dark"/>
    </visual>
  </link>

  <!-- `gripper` is half of the opening, in metres. The right finger follows the left one. -->
  <joint name="gripper" type="prismatic">
    <parent link="flange"/>
    <child link="left_finger"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" effort="40" velocity="0.1"/>
  </joint>
  <link name="left_finger">
    <visual>
      <origin xyz="0 0.005 0.035"/>
      <geometry><box size="0.02 0.01 0.07"/></geometry>
      <material name="accent"/>
    </visual>
  </link>

  <joint name="gripper_mirror" type="prismatic">
    <parent link="flange"/>
    <child link="right_finger"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.04" upper="0" effort="40" velocity="0.1"/>
    <mimic joint="gripper" multiplier="-1"/>
  </joint>
  <link name="right_finger">
    <visual>
      <origin xyz="0 -0.005 0.035"/>
      <geometry><box size="0.02 0.01 0.07"/></geometry>
      <material name="accent"/>
    </visual>
  </link>

  <!-- The point between the fingertips. -->
  <joint name="tool_mount" type="fixed">
    <parent link="flange"/>
    <child link="tool"/>
    <origin xyz="0 0 0.11"/>
  </joint>
  <link name="tool"/>

  <!-- An optical frame (x right, y down, z ahead), tilted towards the tool. -->
  <joint name="camera_mount" type="fixed">
    <parent link="flange"/>
    <child link="camera"/>
    <origin xyz="-0.04 0 0.03" rpy="-0.35 0 -1.5707963267948966"/>
  </joint>
  <link name="camera">
    <visual>
      <origin xyz="0 0 -0.01"/>
      <geometry><box size="0.06 0.025 0.02"/></geometry>
      <material name="dark"/>
    </visual>
  </link>
</robot>
