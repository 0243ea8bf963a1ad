<robot name="R&D" version="1.1"><link name="a&amp;"/><link name="b"/><xacro:x/>
<joint name="j" type="revolute"><parent link="a&"/><child link="b"/><origin quat_xyzw="0 0 0 1">1</origin><axis><x/></axis></joint></robot>
