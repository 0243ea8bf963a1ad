"""What the URDF reader makes of a file."""


import numpy as np
import pytest
from harness import ROOT
from scipy.spatial.transform import Rotation
from urdf_text import joint, robot

ARM = robot("base épaule", "<!-- 30° -->",
            joint("coudé", "base", "épaule", "revolute",
                  '<origin xyz="0.5 -1.25 2e-1" rpy="0.1 0.2 0.3"/><axis xyz="0 0 1"/>'))


def hinge(inner, kind="revolute"):
    return robot("a b", joint("j", "a", "b", kind, inner))


def matrix(translation, rotation):
    result = np.eye(4)
    result[:3, :3], result[:3, 3] = rotation.as_matrix(), translation
    return result


def test_the_example_arm_reaches_where_its_lengths_say(files):
    done = files.daemon.cli("load", ROOT / "docs" / "examples" / "arm.urdf")
    assert (done.stdout, done.stderr) == ("loaded 11 frames (8 joints) with the root base\n", "")
    files.assert_pose("base", "tool", [0.49, 0, 0.55])
    files.rpc.call("set_joints", {"shoulder_pan": np.pi / 2, "gripper": 0.03})
    files.assert_pose("base", "tool", [0, 0.49, 0.55])
    files.assert_pose("left_finger", "right_finger", [0, -0.06, 0])


@pytest.mark.parametrize("kind, made, moved", [
    ("fixed", "static", None),
    ("floating", "dynamic", None),
    ("planar", "dynamic", None),
    ("revolute", "joint", matrix([0, 0, 0], Rotation.from_rotvec([0, 0.3, -0.4]))),
    ("continuous", "joint", matrix([0, 0, 0], Rotation.from_rotvec([0, 0.3, -0.4]))),
    ("prismatic", "joint", matrix([0, 0.3, -0.4], Rotation.identity())),
])
def test_each_joint_type_rests_on_its_origin_and_moves_after_it(files, kind, made, moved):
    done = files.load(hinge('<origin xyz="1 2 3" rpy=".4 -.5 +.6"/><axis xyz="0 3 -4"/>', kind))
    origin = matrix([1, 2, 3], Rotation.from_euler("xyz", [0.4, -0.5, 0.6]))
    assert (done.stderr, files.frames()["b"]["kind"]) == ("", made)
    files.assert_pose("a", "b", origin)
    if moved is not None:
        files.rpc.call("set_joints", {"j": 0.5})
        files.assert_pose("a", "b", origin @ moved)


def test_a_bare_joint_is_at_its_parent_and_runs_along_x(files):
    files.load(hinge("", "prismatic"))
    files.rpc.call("set_joints", {"j": 2})
    files.assert_pose("a", "b", [2, 0, 0])


def versioned(version, text):
    return text.replace("<robot ", f'<robot version="{version}" ') if version else text


@pytest.mark.parametrize("version, honoured, warning", [
    ("1.1", True, ""), ("1.7", True, "read as 1.1"), ("1.0", False, "quat_xyzw is ignored"),
    (None, False, "quat_xyzw is ignored"), ("1", False, "read as 1.0"),
])
def test_an_origin_may_be_a_quaternion_from_version_1_1(files, version, honoured, warning):
    done = files.load(versioned(version, hinge('<origin quat_xyzw="0 0.6 0 0.8"/>', "fixed")))
    assert warning in done.stderr if warning else done.stderr == ""
    rotation = Rotation.from_quat([0, 0.6, 0, 0.8] if honoured else [0, 0, 0, 1])
    files.assert_pose("a", "b", matrix([0, 0, 0], rotation))


def test_a_bare_ampersand_is_text(files):
    text = robot("R&D a&amp;b &&#65;", joint("j", "R&amp;D", "a&b"), joint("k", "R&D", "&A"),
                 "<x><![CDATA[&]]></x>").replace('"r"', '"R&D arm"')
    assert 'line 1: a bare "&"' in files.load(text).stderr
    assert files.parents() == {"R&D": None, "a&b": "R&D", "&A": "R&D"}


def test_a_leftover_xacro_call_is_ignored_if_the_robot_is_complete(files):
    done = files.load(robot("a b", '<xacro:plugin name="b"/>', joint("j", "a", "b")))
    assert "line 2: the leftover <xacro:plugin>" in done.stderr
    assert files.parents() == {"a": None, "b": "a"}


def test_mimics_chain_in_any_order(files):
    files.load(robot("a b c d",
                     joint("last", "a", "d", "prismatic", '<mimic joint="mid" offset="1"/>'),
                     joint("mid", "a", "c", "prismatic", '<mimic joint="lead" multiplier="-2"/>'),
                     joint("lead", "a", "b", "prismatic")), "--prefix", "p_")
    files.rpc.call("set_joints", {"p_lead": 3})
    files.assert_pose("p_a", "p_d", [-5, 0, 0])


@pytest.mark.parametrize("kind, limit, kept, warning", [
    ("revolute", 'lower="-1" upper=" 2 " effort="x"', (-1, 2), ""),
    ("revolute", 'effort="1"', (None, None), ""),
    ("continuous", 'lower="0" upper="0"', (None, None), ""),
    ("revolute", 'lower="-1.5." upper="2"', (None, 2), '"-1.5." is not a number'),
    ("prismatic", 'lower="0" upper="-1"', (None, None), "above the upper"),
])
def test_limits_are_kept_where_they_make_sense(files, kind, limit, kept, warning):
    done = files.load(hinge(f"<limit {limit}/>", kind))
    held = files.frames()["b"]["joint"]
    assert (held.get("lower"), held.get("upper")) == kept
    assert warning in done.stderr if warning else done.stderr == ""


def test_what_moves_no_link_is_passed_over(files):
    done = files.load(robot(
        "a", '<link name="b"><visual><origin xyz="${w} 0"/><xacro:mesh/></visual></link>',
        joint("j", "a", "b", "fixed", '<axis xyz="0 0 0"/><mimic joint=""/><x><origin/></x>'
              '<origin xyz="1 0 0"/>'),
        '<transmission><joint name="j"/></transmission>',
        '<gazebo><link name="c"/><sensor:camera/><![CDATA[ <!-- " ]]></gazebo>',
        f'<!-- {joint("old", "b", "a")} ${{x}} -->'))
    assert (done.stderr, files.parents()) == ("", {"a": None, "b": "a"})
    files.assert_pose("a", "b", [1, 0, 0])


@pytest.mark.parametrize("text, warning", [
    (robot("b", joint("j", "a", "b")), 'the parent link "a" is not declared'),
    (robot("a", joint("j", "a", "b")), 'the child link "b" is not declared'),
    (hinge("", "spherical"), "dynamic frame"),
    (hinge('<origin xzy="1 0 0"/>'), '"xzy" is not an attribute of <origin>'),
    (hinge("<origin>1 2 3</origin>"), "what is inside <origin> is ignored"),
    (hinge("<axis><xyz>0 0 1</xyz></axis>"), "what is inside <axis> is ignored"),
    (hinge("<limit><![CDATA[1]]></limit>"), "what is inside <limit> is ignored"),
    (hinge('<limit uper="1" effort="2"/>'), '"uper" is not an attribute of <limit>'),
    (hinge('<orgin xyz="1 0 0"/>'), "<orgin> is not <origin> or <axis>"),
    (hinge("<pose>1 0 0 0 0 0</pose>"), "<pose> is not <origin> or <axis>"),
    (hinge('<origin/><origin xyz="1 0 0"/>'), "a second <origin> is ignored"),
    (robot("a b c", joint("j", "a", "b", "revolute", '<mimic joint="k"/>'), joint("k", "a", "c")),
     '"k", which has no position'),
])
def test_an_oddity_loads_with_a_warning(files, text, warning):
    stderr = files.load(text).stderr
    assert 'sample.txt: warning: line 2, joint "j": ' in stderr and warning in stderr
    files.assert_pose("a", "b", np.eye(4))


def test_numbers_listed_with_a_comma_and_a_space_load_with_a_warning(files):
    assert "commas" in files.load(hinge('<origin xyz="0.07, 0, -0.69"/>')).stderr
    files.assert_pose("a", "b", [0.07, 0, -0.69])


FAULTS = {
    'xyz="1,5, 2"': hinge('<origin xyz="1,5, 2"/>'),
    'line 3, joint "j": <origin> has rpy="0 0 0 1", which is not 3':
        hinge('\n<origin rpy="0 0 0 1"/>'),
    'xyz="1 2", which is not 3': hinge('<origin xyz="1 2"/>'),
    'xyz="", which': hinge('<origin xyz=""/>'),
    "write decimal points": hinge('<origin xyz="0,5 0 0"/>'),
    'xyz="nan 0 0"': hinge('<origin xyz="nan 0 0"/>'),
    'xyz="1e999 0 0"': hinge('<origin xyz="1e999 0 0"/>'),
    "both rpy and quat_xyzw":
        versioned("1.1", hinge('<origin rpy="0 0 0" quat_xyzw="0 0 0 1"/>')),
    "not a quaternion of length 1": versioned("1.1", hinge('<origin quat_xyzw="0 0 0 0"/>')),
    "the URDF version is 2.0": versioned("2.0", robot("a")),
    'line 2, joint "j": <axis> is zero': hinge('<axis xyz="0 0 0"/>'),
    'the type "revolut" is not': hinge("", "revolut"),
    'mimics "k", but there is no such joint': hinge('<mimic joint="k"/>'),
    'the joint "j" mimics itself': hinge('<mimic joint="j"/>'),
    'multiplier="x", which is not 1 number': hinge('<mimic joint="j" multiplier="x"/>'),
    "it has no <child>": robot("a", '<joint name="j" type="fixed"><parent link="a"/></joint>'),
    '<joint> lacks the attribute "type"': robot("a", '<joint name="j"/>'),
    'line 2: <link> lacks the attribute "name"': robot("a", "<link/>"),
    'line 2: "a" is already defined (line 1)': robot("a", '<link name="a"/>'),
    'line 3, joint "j": another joint has that name (line 2':
        robot("a b c", joint("j", "a", "b"), joint("j", "a", "c")),
    'line 3, joint "k": the link "c" already has a parent (line 2, joint "j")':
        robot("a b c", joint("j", "a", "c"), joint("k", "b", "c")),
    "is its own ancestor": robot("a b c", joint("j", "b", "c"), joint("k", "c", "b")),
    'two root links: neither "base" nor "bsae"':
        robot("base b", joint("j", "bsae", "b")),
    "has no <link>": robot(""),
    "longer than 255 bytes": robot("n" * 256),
    'the name "/" is empty': robot("/"),
    '"a\\u009b" holds a control character': robot("a&#x9b;"),
    "its top element is <sdf>": "<sdf/>",
    'line 2, joint "j": bad XML: mismatched tag': hinge("<origin>"),
    'invalid token), near: <mesh filename="nut < bolt.stl"/>':
        robot("a", '  <mesh filename="nut < bolt.stl"/>'),
    f"near: {'é' * 15}< {'é' * 15}": robot("a", f"{'é' * 50}< {'é' * 50}"),
    "the file ends before </robot>": hinge("")[:-12],
    "the file ends before": hinge("<!-- "),
    "junk after document element": robot("a") + robot("b"),
    "line 2 holds a NUL": robot("a", "\0"),
    "undefined entity": '<!DOCTYPE robot SYSTEM "r.dtd">' + hinge('<origin xyz="1&x; 0 0"/>'),
    "external declarations": '<!DOCTYPE robot SYSTEM "r.dtd" []>' + robot("a"),
    '"${ns}a" is xacro': robot("${ns}a"),
    '"$(arg z)" is xacro': hinge('<origin xyz="$(arg z)"/>'),
    '"${pi}" is xacro': hinge('<limit upper="${pi}"/>'),
    '"xacro:wheel" is xacro': robot("a", "<xacro:wheel/>", joint("j", "a", "wheel")),
    '"xacro:arm" is xacro': robot("a b", "<xacro:arm/>"),
    '"xacro:leg" is xacro': robot("a", '<xacro:leg side="${side}"/>'),
    '"xacro:macro" is xacro': robot("a", "<xacro:leg/>", '<xacro:macro name="leg"/>'),
    '"xacro:include" is xacro': robot("a", '<xacro:include filename="legs.xacro"/>'),
    '"xacro:insert_block" is xacro': hinge('<xacro:insert_block name="origin"/>'),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_refused_with_its_cause(files, cause):
    assert cause in files.refusal(FAULTS[cause])


def test_an_external_entity_is_refused_unread(files):
    part = files.write(joint("j", "a", "b"), "part.xml")
    text = robot("a b", "&part;")
    assert "external entity" in files.refusal(
        f'<!DOCTYPE robot [<!ENTITY part SYSTEM "{part}">]>{text}')
    files.load(f"<!DOCTYPE robot [<!ENTITY part '{part.read_text()}'>]>{text}")
    assert files.parents() == {"a": None, "b": "a"}


def test_entities_cannot_multiply_without_bound(files):
    nest = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
    text = f'<!DOCTYPE robot [<!ENTITY e0 "0123456789">{nest}]>' + robot("a", "&e12;")
    assert "amplification" in files.refusal(text)


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{ARM}'


SAVED = {
    "byte-order mark": ARM.encode("utf-8-sig"),
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 declared as UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-16BE without a mark": ARM.encode("utf-16-be"),
    "UTF-32": ARM.encode("utf-32"),
    "UTF-8 declared as UTF-16": declared("utf-16").encode(),
    "Latin-1": declared("ISO-8859-1").encode("latin-1"),
    "Latin-1 undeclared": ARM.encode("latin-1"),
    "Latin-1 declared as UTF-8": declared("UTF-8").encode("latin-1"),
    "Latin-1 in a comment only": ARM.encode().replace("°".encode(), b"\xb0"),
    "GBK": declared("GBK").encode("gbk"),
    "CRLF": ARM.replace("\n", "\r\n").encode(),
    "late declaration": ("\n<!-- first -->\n" + declared("UTF-8")).encode(),
    "dashes in a comment": ARM.replace("30°", "-- arm ---").encode(),
    "NUL at the end": ARM.encode() + b"\0\n\x1a",
    "leading slashes": ARM.replace('link="', 'link="/').encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_robot_is_the_same_however_it_was_saved(start_files, how):
    clean, other = start_files(), start_files()
    clean.load(ARM)
    other.load(SAVED[how])
    assert other.parents() == {"base": None, "épaule": "base"}
    assert other.export() == clean.export()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_lines_are_counted_through_comments_and_any_line_ending(files, ending):
    text = "\n<?xml version='1.0'?>\n<!--\n\n-->" + hinge('<axis xyz=""/>')
    assert "line 6," in files.refusal(text.replace("\n", ending).encode("utf-16"))


def test_a_decimal_comma_locale_changes_no_number(start_files, german):
    first, second = start_files(), start_files()
    first.load(ARM, env=german, errors="replace")
    second.load(first.daemon.cli("export", env=german).stdout, env=german, errors="replace")
    second.assert_pose("base", "épaule", [0.5, -1.25, 0.2])


def test_a_very_deep_robot_with_very_deep_markup_loads(files):
    count = 30_000
    joints = [joint(f"j{i}", f"l{i}", f"l{i + 1}", "fixed", '<origin xyz="1 0 0"/>')
              for i in reversed(range(count))]
    files.load(robot(" ".join(f"l{i}" for i in range(count + 1)), *joints,
                     "<a>" * 200_000 + "</a>" * 200_000))
    files.assert_pose("l0", f"l{count}", [count, 0, 0])
