"""Rotation forms, against SciPy."""

import itertools
import json

import numpy as np
import pytest
from command_line import run

Rotation = pytest.importorskip("scipy.spatial.transform").Rotation

AXES = ["".join(a) for a in itertools.product("xyz", repeat=3) if a[0] != a[1] != a[2]]
TURN = Rotation.from_rotvec([0.3, -1.1, 2.0])
FORMS = [
    ["--quat", *TURN.as_quat()],
    ["--quat", *(-1.01 * TURN.as_quat())],
    ["--rpy", *TURN.as_euler("xyz")],
    ["--rpy", *TURN.as_euler("xyz", degrees=True), "--deg"],
    ["--hpb", *TURN.as_euler("YXZ")],
    ["--deg", "--euler", "ZXZ", *TURN.as_euler("ZXZ", degrees=True)],
    ["--axis-angle", *(5 * TURN.as_rotvec()), TURN.magnitude()],
    ["--axis-angle", *TURN.as_rotvec(), np.degrees(TURN.magnitude()), "--deg"],
    ["--matrix", *TURN.as_matrix().flat],
    ["--matrix", *np.c_[TURN.as_matrix(), [1, 2, 3]].flat],
]


def convert(*arguments):
    return json.loads(run("convert", "--json", *arguments).stdout)


def is_turn(rotation, tolerance=1e-12):
    return (rotation.inv() * TURN).magnitude() < tolerance


@pytest.mark.parametrize("form", FORMS)
def test_each_form_converts_to_all_the_others(form):
    out = convert(*form)
    assert is_turn(Rotation.from_quat(out["quat"])) and out["quat"][3] >= 0
    assert is_turn(Rotation.from_euler("xyz", out["rpy"]))
    assert is_turn(Rotation.from_euler("YXZ", out["hpb"]))
    assert is_turn(Rotation.from_rotvec(np.array(out["axis_angle"][:3]) * out["axis_angle"][3]))
    assert np.array(out["matrix"]) == pytest.approx(TURN.as_matrix(), abs=1e-12)


@pytest.mark.parametrize("order", AXES + [axes.upper() for axes in AXES])
def test_every_euler_order_is_read_and_written(order):
    out = convert("--euler", order, *TURN.as_euler(order), "--order", order)
    assert is_turn(Rotation.from_quat(out["quat"]))
    assert (out["order"], out["euler"]) == (order, pytest.approx(TURN.as_euler(order), abs=1e-12))


def test_a_matrix_typed_to_three_decimals_is_a_rotation():
    out = convert("--matrix", *TURN.as_matrix().round(3).flat)
    assert is_turn(Rotation.from_quat(out["quat"]), 1e-3)


def test_text_shows_both_units():
    lines = run("convert", "--rpy", 90, 0, 90, "--deg").stdout.splitlines()
    assert lines[:3] == [
        "quaternion   0.5 0.5 0.5 0.5  (x y z w)",
        "rpy          1.570796327 0 1.570796327  (rad)",
        "             90 0 90  (deg)",
    ]
    assert [line.split()[-3:] for line in lines[-3:]] == [list("001"), list("100"), list("010")]


@pytest.mark.parametrize("command", ["set", "publish"])
def test_writes_take_the_same_forms(command, daemon, rpc):
    for index, form in enumerate(FORMS):
        daemon.cli(command, f"f{index}", "base", *form)
        assert is_turn(Rotation.from_quat(rpc.call("lookup", "base", f"f{index}")["rotation"]))
