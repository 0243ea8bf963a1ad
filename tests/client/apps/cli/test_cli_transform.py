"""The row filter."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from command_line import failure, next_line, run, running, sample
from harness import SECOND, Daemon

SHEAR = np.array([[2, 0.5, 0, 1], [0, 1, -3, 2], [0.25, 0, 1, 3], [0, 0, 0, 1]])


@pytest.fixture(scope="module")
def daemon():
    """`shifted` lies at (10, 20, 30.5) in `base`."""
    shared = Daemon()
    shared.cli("set", "shifted", "base", "--xyz", 10, 20, 30.5)
    shared.cli("set", "sheared", "base", "--matrix", *SHEAR.flat)
    yield shared
    assert shared.stop() == 0


def shift(daemon, rows, *flags):
    return daemon.cli("transform", "base", "shifted", *flags, input=rows).stdout


@pytest.mark.parametrize(
    "rows, expected",
    [
        ("", ""),
        ("1 2 3", "11 22 33.5\n"),
        ("  1   2\t3 a, b\n", "  11   22\t33.5 a, b\n"),
        ("1\t2\t3\t\ta b\n", "11\t22\t33.5\t\ta b\n"),
        ('1, 2, 3,"a,""b"";c",007\n', '11, 22, 33.5,"a,""b"";c",007\n'),
        ("1.0,\t2,\t3\n", "11,\t22,\t33.5\n"),
        ('"1";"2";"3";a,b;\n;;;\n', '"11";"22";"33.5";a,b;\n;;;\n'),
        ("1 2 3\n1,2,3\n", "11 22 33.5\n11,22,33.5\n"),
        ("x y z\n\n# note\n1e0 +2 3. 4\n", "x y z\n\n# note\n11 22 33.5 4\n"),
        ("id,Z,Y,X\n7,3,2,1\n", "id,Z,Y,X\n7,33.5,22,11\n"),
        ("i x (m) y (m) z (m)\n7 1 2 3\n", "i x (m) y (m) z (m)\n7 11 22 33.5\n"),
        ("x_std,x,y,yaw,z\n0,1,2,0,3\n", "x_std,x,y,yaw,z\n0,11,22,0,33.5\n"),
        ("# t x y z\n7 1 2 3\n", "# t x y z\n7 11 22 33.5\n"),
        ("# these are x y z\n1 2 3\n", "# these are x y z\n11 22 33.5\n"),
        ("Lab scan\n\ni;x;y;z\n7;1;2;3\n", "Lab scan\n\ni;x;y;z\n7;11;22;33.5\n"),
        ("east north up\n1 2 3\n", "east north up\n11 22 33.5\n"),
        ("sep=;\nx;y;z\n1,5;2;3\n", "sep=;\nx;y;z\n11,5;22;33,5\n"),
        ('"1,5",2,3\n', '"11,5",22,"33,5"\n'),
        ('i,x,y,z\n"#1",1,2,3\n# 2,1,2,3\n', 'i,x,y,z\n"#1",11,22,33.5\n# 2,1,2,3\n'),
        ("x y z\n#1 2 3\n", "x y z\n#1 2 3\n"),
        ('"1,5",2,3\n1,2,3\n', '"11,5",22,"33,5"\n11,22,"33,5"\n'),
        ("i,x,y,z,tags\nB,1,2,3,a;4;5;6\n", "i,x,y,z,tags\nB,11,22,33.5,a;4;5;6\n"),
        ("i x y z tags\nB 1 2 3 a;4;5;6\n", "i x y z tags\nB 11 22 33.5 a;4;5;6\n"),
        ("1\t2\t3\n1 2\t3\n", "11\t22\t33.5\n11 22\t33.5\n"),
        ("3D scan\n1 2 3\n", "3D scan\n11 22 33.5\n"),
        ("NaN 2 3 a\n1 2 3\n", "nan nan nan a\n11 22 33.5\n"),
    ],
)
def test_only_the_coordinates_change(rows, expected, daemon):
    assert shift(daemon, rows) == expected


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_how_a_file_was_saved_makes_no_difference(encoding, ending, daemon, tmp_path):
    path = tmp_path / "points.csv"
    path.write_bytes("x,y,z,où\n1,2,3,手\n".replace("\n", ending).encode(encoding))
    done = daemon.cli("transform", "base", "shifted", path, text=False)
    assert done.stdout == "x,y,z,où\n11,22,33.5,手\n".encode()


def test_options_settle_what_a_file_leaves_open(daemon):
    assert shift(daemon, "7 1 2 3\n", "--columns", "2,3,4") == "7 11 22 33.5\n"
    assert shift(daemon, "x a b c\n7 1 2 3\n", "--columns", "a,b,c") == "x a b c\n7 11 22 33.5\n"
    assert shift(daemon, "1,250;2;3\n", "--decimal-comma") == "11,25;22;33,5\n"


@pytest.mark.parametrize(
    "rows, line, cause",
    [
        ("1 2 3\n\n1 2\n", 3, "2 columns"),
        ("1 2 3\nx y z\n", 2, "'x'"),
        ("x y z\nfoo bar baz\n", 2, "'foo'"),
        ("1 2 3m\n", 1, "'3m'"),
        ("1,,3,4\n", 1, "''"),
        ("1\t\t3\t4\n", 1, "''"),
        ("1 inf 3\n", 1, "'inf'"),
        ("1 2 1e999\n", 1, "'1e999'"),
        ("1 2 \x1b[2J\n", 1, "'\\u001b[2J'"),
        ("1,250;2;3\n", 1, "--decimal-comma"),
        ("1,5;2;3\n1.250;2;3\n", 2, "decimal mark"),
        ("1.250,5;2;3\n", 1, "thousands"),
        ("x,y,z\n1,5,2,5,3,5\n", 2, "header has 3"),
        ("id x y z i\n1 2 3 4\n", 2, "header has 5"),
        ("t,e,n,u\n7,1,2,3\n", 2, "--columns"),
        ("# id x y z\n7 1 2 3 4\n", 2, "--columns"),
        ("1 2 3\n4 5\0 6\n", 2, "zero byte"),
        ("1 \u22122 3\n", 1, "not ASCII"),
        ("1,2,3\n#DIV/0!,2,3\n", 2, "'#DIV/0!'"),
        ("1,2,3\n#N/A,2,3\n", 2, "'#N/A'"),
        ("name\tx\ty\tz\nPoint 7\t1\t2\t\n", 2, "3 columns"),
        ("id,x,y,z,note\n1,,,,was 10 20 30 before\n", 2, "''"),
        ("x\ty\tz\n1 234\t2 345\t3\n", 2, "'1 234'"),
        ("\u22121.5,\u22122.5,\u22123.5\n", 1, "not ASCII"),
        ("1.0D+00 2.0D+00 3.0D+00\n", 1, "'1.0D+00'"),
        ("#N/A,#N/A,#N/A\n", 1, "'#N/A'"),
        ("1|2|3\n", 1, "1 column"),
        ("id,x,y\n1,2,3\n", 2, "--columns"),
        ("x_odom,y_odom,z_odom,map_x,map_y,map_z\n0,0,0,1,2,3\n", 2, "--columns"),
        ("1,5;2;3\n1,5, 2,5, 3,5\n", 2, "decimal marks or column separators"),
        ("id,x,y,z\n#12,1,2,3\n", 2, "a point or a comment"),
    ],
)
def test_a_row_that_cannot_be_read_stops_it_at_its_line(rows, line, cause, daemon):
    done = run("-s", daemon.address, "transform", "base", "shifted", code=1, input=rows + "7 8 9\n")
    assert f"line {line}: " in done.stderr and cause in done.stderr
    assert done.stdout.count("\n") == line - 1


def test_a_file_that_cannot_be_read_is_named(daemon, tmp_path):
    for path in (tmp_path / "missing.csv", tmp_path):
        assert str(path) in failure(daemon, 1, "transform", "base", "shifted", path)


@pytest.mark.parametrize("kind", ["point", "vector", "normal"])
def test_each_kind_agrees_with_numpy(kind, daemon):
    points = np.random.default_rng(1).normal(size=(50, 3))
    linear = np.linalg.inv(SHEAR[:3, :3]).T if kind == "normal" else SHEAR[:3, :3]
    expected = points @ linear.T + (SHEAR[:3, 3] if kind == "point" else 0)
    if kind == "normal":
        expected /= np.linalg.norm(expected, axis=1, keepdims=True)
    rows = "".join(f"{x} {y} {z}\n" for x, y, z in points)
    text = daemon.cli("transform", "base", "sheared", "--kind", kind, input=rows).stdout
    assert np.loadtxt(text.splitlines()) == pytest.approx(expected, abs=1e-14)


def test_a_result_that_does_not_exist_is_refused(daemon):
    daemon.cli("set", "flat", "base", "--scale", 1e300, 1, 0)
    arguments = ("transform", "base", "flat")
    assert "singular" in failure(daemon, 1, *arguments, "--kind", "normal", input="0 0 1")
    assert "too large" in failure(daemon, 1, *arguments, input="1e300 0 0")


def test_json_gives_each_point_with_its_line(daemon):
    lines = shift(daemon, "x y z\n1 2 3 a\nnan 0 0\n", "--json").splitlines()
    assert list(map(json.loads, lines)) == [
        {"line": 2, "xyz": [11, 22, 33.5]},
        {"line": 3, "xyz": [None] * 3},
    ]


def test_rows_flow_as_they_come_and_share_one_pose(daemon):
    rpc = daemon.connect()
    rpc.call("publish", [sample("cart", 1, 0)])
    with running(daemon, "transform", "map", "cart") as process:
        for stamp in (1, 2):
            process.stdin.write(b"0 0 0\n")
            assert next_line(process.stdout) == "1 0 0\n"
            rpc.call("publish", [sample("cart", 5, stamp * SECOND)])
    assert daemon.cli("transform", "map", "cart", "--time", 0.5, input="0 0 0").stdout == "3 0 0\n"


def test_memory_does_not_grow_with_the_input(daemon, tmp_path):
    block = (b"1 2 3 " + b"x" * 1000 + b"\n") * 1000
    with open(tmp_path / "out", "wb") as out:
        with running(daemon, "transform", "base", "shifted", stdout=out, bufsize=-1) as process:
            peaks = []
            for _ in range(20):
                process.stdin.write(block)
                status = Path(f"/proc/{process.pid}/status").read_text()
                peaks.append(int(re.search(r"VmHWM:\s*(\d+)", status)[1]))
    assert peaks[-1] - peaks[1] < 1024  # KiB
