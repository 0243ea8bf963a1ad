<?xml version="1.0" encoding="UTF-8"?>
<robot name="r"><!-- a comment -->
<link name="a"/><link name="b"/><link name="c"/><link name="d"/><link name="e"/>
<joint name="j" type="revolute"><parent link="a"/><child link="b"/><origin xyz="1 2 3" rpy="0 1.5 0"/><axis xyz="0 0 1"/><limit lower="-1" upper="1"/></joint>
<joint name="k" type="prismatic"><parent link="b"/><child link="c"/><mimic joint="j" multiplier="2" offset="1e-3"/></joint>
<joint name="l" type="floating"><parent link="a"/><child link="d"/></joint>
<joint name="m" type="fixed"><parent link="d"/><child link="e"/></joint>
</robot>
