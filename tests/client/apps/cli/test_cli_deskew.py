"""`transform --times`."""

import json

import numpy as np
import pytest
from harness import Daemon


@pytest.fixture(scope="module")
def daemon():
    """From 100 s to 101 s, `lidar` drives 2 m along x and turns a quarter round."""
    shared = Daemon()
    shared.cli("publish", "lidar", "map", "--stamp", 100)
    shared.cli("publish", "lidar", "--stamp", 101, "--xyz", 2, 0, 0, "--rpy", 0, 0, 90, "--deg")
    yield shared
    assert shared.stop() == 0


def deskew(daemon, rows, *flags, target="map", **run):
    return daemon.cli("transform", target, "lidar", "--times", *flags, input=rows, **run)


def points(done):
    return np.array([json.loads(line)["xyz"] for line in done.stdout.splitlines()], float)


def in_map(point, elapsed):
    turned = complex(*point[:2]) * np.exp(0.5j * np.pi * elapsed)
    return [turned.real + 2 * elapsed, turned.imag, point[2]]


def test_each_row_gets_the_pose_of_its_own_instant(daemon):
    random = np.random.default_rng(1)
    cloud, elapsed = random.uniform(-9, 9, (3000, 3)), random.integers(0, 10**9, 3000)
    rows = "t[ns],z,x,y\n" + "".join(f"{t},{z},{x},{y}\n" for t, (x, y, z) in zip(elapsed, cloud))
    got = points(deskew(daemon, rows, "--time-origin", 100, "--json"))
    assert got == pytest.approx(np.array([in_map(*each) for each in zip(cloud, elapsed / 1e9)]))


def test_a_fixed_frame_gives_the_scan_at_one_instant(daemon):
    done = deskew(daemon, "x y z time\n3 0 0 100\n3 0 0 101\n", "--fixed", "map", "--time", 101,
                  "--json", target="lidar")
    assert points(done) == pytest.approx(np.array([[0, -1, 0], [3, 0, 0]]))


def test_all_but_the_coordinates_passes_through(daemon):
    rows = "# scan\nx_mm;y_mm;z_mm;time;ring\n0;0;1,5;100,25;a\n\nnan;nan;nan;;b\n"
    assert deskew(daemon, rows).stdout == rows.replace("0;0;1,5", "500;0;1,5")


@pytest.mark.parametrize("rows, flags, status, message", [
    ("1 2 3 100\n", [], 1, "--columns x,y,z,time"),
    ("x y z t\n1 2 3 100\n1 2 3 soon\n", [], 1, "line 3"),
    ("x y z t\n1 2 3 100\n1 2 3 102\n", [], 1, "too_new"),
    ("x y z t\n1 2 3 100\n", ["--time", 100], 2, "--time needs --fixed"),
    ("x y z t\n1 2 3 100\n", ["--fixed", "map", "--source-time", 100], 2, "either --times or"),
])
def test_a_fault_prints_no_row(daemon, rows, flags, status, message):
    done = deskew(daemon, rows, *flags, check=False)
    assert (done.returncode, done.stdout) == (status, "") and message in done.stderr


def test_a_table_without_a_header_takes_its_titles_from_columns(daemon):
    assert deskew(daemon, "0 0 1 100.5\n", "--columns", "x,y,z,time").stdout == "1 0 1 100.5\n"
