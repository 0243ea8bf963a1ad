"""Uses the commands, flags and JSON of the CLI, from the PATH. The token is "writer"."""

import json
import math
import os
import subprocess
from pathlib import Path

from common import HALF, IDENTITY, QUARTER, S, SHEAR, expect, pose

Path("token").write_text("writer\n")
CLI = ["frametree", "--server", os.environ.pop("FRAMETREE_SERVER"), "--token-file", "token",
       "--name", "old", "--reply-timeout", "30"]


def run(line, text="", code=0):
    done = subprocess.run(CLI + line.split(), input=text, capture_output=True, text=True)
    assert done.returncode == code, (line, done)
    return done.stderr if code else done.stdout


def check(line, *wanted, text=""):
    expect([json.loads(row) for row in run(line + " --json", text).splitlines()], list(wanted), line)


def document(line):
    return json.loads(run(line + " --json"))


def numbers(text):
    return [[float(word) for word in row.split()] for row in text.splitlines() if row[0] != "#"]


def frames(line="tree"):
    return {entry["frame"]: entry for entry in document(line)["frames"]}


for form in (f"--quat 0 0 {HALF} {HALF}", "--rpy 0 0 90 --deg", "--hpb 0 0 90 --deg",
             "--euler ZYX 90 0 0 --deg", f"--axis-angle 0 0 2 {math.pi / 2}",
             "--matrix 0 -1 0 1 0 0 0 0 1"):
    expect(document(f"convert {form} --order zxy"), {
        "quat": QUARTER, "rpy": [0, 0, math.pi / 2], "hpb": [0, 0, math.pi / 2], "order": "zxy",
        "euler": [math.pi / 2, 0, 0], "matrix": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
        "axis_angle": [0, 0, 1, math.pi / 2]}, form)
run("set table map --xyz 9 9 9 --rpy 1 0 0")
run("set table map --xyz 3 0 1")  # what is left out is the identity
expect(document("lookup map table"), pose(None, [3, 0, 1]))
run("set table map --xyz 3 0 1 --rpy 0 0 90 --deg")
run("set cup table")
run("set island --root")
run("set big map --scale 2 4 8")
run("set skew map --matrix " + " ".join(str(value) for row in SHEAR for value in row))
run("set parked map --dynamic --xyz 0 7 0")
run("set hand base --xyz 1 0 0 --joint lift --type prismatic --axis 0 0 1 --lower -1 --upper 5")
run("set door map --joint hinge")
run("set weight map --joint rope --type prismatic --mimic lift --multiplier -2 --offset 0.5")
run("publish base map --xyz 0 0 0 --quat 0 0 0 1 --stamp 0")
run("publish base map -", "1 1 0 0 0 0 0 1\n2 2 0 0 0 0 0 1\n")
run("publish - --decimal-comma", "3;base;map;3,0;0;0;0;0;0;1\n4;base;map;4,0;0;0;0;0;0;1\n")
run("joints lift=0 hinge=90 --deg --stamp 0")
run("joints -", "stamp,lift\n1,0.5\n2,1\n3,1.5\n")

expect(document("lookup map cup"),
       pose(None, [3, 0, 1], QUARTER, source="cup", age=None, rpy=[0, 0, math.pi / 2]))
expect(document("lookup map skew --matrix"), {"stamp": None, "matrix": SHEAR})
expect(document("world big parked door weight"), {
    "big": pose(None, [0, 0, 0], scale=[2, 4, 8], root="map"),
    "parked": pose(None, [0, 7, 0], at_rest=True), "weight": pose(3 * S, [-2.5, 0, 0]),
    "door": pose(0, [0, 0, 0], [HALF, 0, 0, HALF])})
for flags, stamp, xyz in [
    ("--time latest --max-age 3600 --wait 1", 3 * S, [5, 0, 1.5]),
    ("--time common", 3 * S, [4, 0, 1.5]),
    ("--time 1.5 --interpolation previous", 3 * S // 2, [2, 0, 0.5]),
    ("--time 4 --hold 1.5", 4 * S, [5, 0, 1.5]),
    ("--time 2 --fixed map --source-time 1", 2 * S, [2, 0, 0.5]),
]:
    expect(document(f"lookup map hand {flags}"), pose(stamp, xyz), flags)
    expect(document(f"world hand {flags}"), {"hand": pose(stamp, xyz)}, flags)
    check(f"transform map hand {flags}", {"line": 1, "xyz": xyz}, text="0 0 0\n")
expect(run("transform map base", "id,x,y,z\n7,1,0,0.5\n"), "id,x,y,z\n7,5,0,0.5\n")
check("transform map cup --kind vector --columns 2,3,4", {"xyz": [0, 2, 0]}, text="7 2 0 0\n")
expect(numbers(run("trajectory map base --from 1 --to 2 --step 0.5")),
       [[t, t, 0, 0, *IDENTITY] for t in (1, 1.5, 2)])
check("trajectory map base 1.5 --interpolation cubic", pose(3 * S // 2, [1.5, 0, 0]))
check("trajectory map base -", pose(S, [1, 0, 0]), text="1\n")
expect(document("velocity map hand --time 2 --window 1"),
       {"stamp": 2 * S, "linear": [1, 0, 0.5], "angular": [0, 0, 0]})
check("watch map hand --time common --max-rate 100 --count 1", pose(3 * S, [4, 0, 1.5], source="hand"))
expect(numbers(run("watch map base --tum -n 1")), [[4, 4, 0, 0, *IDENTITY]])
expect(frames("top --count 1 --interval 0.01 --max-age 3600"), {"base": {
    "kind": "dynamic", "samples": 5, "oldest": 0, "newest": 4 * S, "rate": 1, "age": float,
    "publishers": ["old"], "silent": False, "contested": False}})
expect(list(frames("tree table")), ["table", "cup"])
expect(frames(), {"island": {"kind": "root"}, "hand": {"joint": {"lower": -1, "upper": 5}}})
assert "digraph" in run("tree --dot")
expect(document("info"), {"protocol": 1, "frames": 11, "limits": dict})
assert run("lookup map nothing", code=1).startswith("frametree: unknown_frame: ")
run("lookup --no-such-flag", code=2)
assert subprocess.run(["frametree", "info", "-s", "unix:no_such_socket"]).returncode == 3

run("reparent cup hand --stamp 2")
expect(document("lookup map cup --time 3"), pose(3 * S, [4, 0, 1.5], QUARTER))
run("clear-history base")
expect(frames(), {"base": {"samples": 0}, "hand": {"samples": 4}})
run("remove map --recursive")
expect(list(frames()), ["island"])

run("load - --prefix left/ --parent island", """<robot name="r"><link name="a"/><link name="b"/>
    <joint name="j" type="fixed"><parent link="a"/><child link="b"/><origin xyz="1 2 3"/></joint>
    </robot>""")
expect(document("lookup island left/b"), pose(None, [1, 2, 3]))
run("set extra left/b")
run("load - --prefix left/ --replace", '<robot name="r"><link name="a"/></robot>')
expect(list(frames()), ["island", "left/a"])
run("load - --z-up --snap --parent island", json.dumps({
    "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"name": "room", "nodes": [0]}],
    "nodes": [{"name": "lamp", "translation": [1, 2, 3]}]}))
expect(document("lookup island lamp"), {"translation": [1, -3, 2]})
expect(frames("export"), {"left/a": {"parent": "island"}})
Path("flight.txt").write_text("1 1 0 0 0 0 0 1\n2 3 0 0 0 0 0 1\n")
run("play flight.txt --fast --frame drone --parent sky")
run("play flight.txt --rate 1000 --prefix two/")
for pair in "sky drone", "two/world two/camera":
    expect(document(f"lookup {pair} --time 1.5"), pose(3 * S // 2, [2, 0, 0]))
