"""`update`, `attach`, and `remove` of many frames."""

import numpy as np
import pytest
from change_log import defined, revision
from wire_poses import (SHEAR, assert_pose, joint, link, matrix_of, random_pose, refuse_write,
                        sample, turn, x_of)


@pytest.mark.parametrize("part", [{"translation": [1, 2, 4]}, {"rotation": [0, 1, 0, 0]},
                                  {"scale": [3, 3, 3]}, {"parent": "base"}, {}])
def test_update_changes_only_the_given_part(rpc, part):
    rpc.call("set", [link("base"), link("cam", x=1, rotation=turn(1), scale=[1, 2, 3])])
    before = defined(rpc)["cam"]
    assert rpc.call("update", [{"frame": "cam", **part}])["revision"] == (2 if part else None)
    assert defined(rpc)["cam"] == {**before, **part}


def test_update_keeps_joints_samples_and_shear(rpc):
    rpc.call("set", [joint("lift"), link("skew", matrix=SHEAR)])
    rpc.call("set_joints", {"lift": 2})
    rpc.call("update", [link("lift", x=1), {"frame": "skew", "translation": [7, 2, 3]}])
    assert x_of(rpc, "lift") == 3
    assert defined(rpc)["skew"]["matrix"] == [[1, 0.5, 0, 7], *SHEAR[1:]]


@pytest.mark.parametrize("code, update", [
    ("unknown_frame", link("cma")), ("unknown_frame", link("skew", "wrold")),
    ("conflict", {"frame": "world", "scale": [1, 2, 3]}), ("conflict", link("cup")),
    ("sheared", {"frame": "skew", "rotation": turn(1)}), ("cycle", link("skew", "skew")),
    ("invalid", link("skew", matrix=SHEAR)),
])
def test_update_never_guesses(rpc, code, update):
    rpc.call("set", [link("skew", matrix=SHEAR)])
    rpc.call("publish", [sample("cup", 1)])
    refuse_write(rpc, code, "update", [update])


@pytest.mark.parametrize("extra", [{}, {"scale": [2, 2, 2]}, {"scale": [1, 2, 3]}])
def test_attach_gives_the_frame_the_measured_pose(rpc, extra):
    rng = np.random.default_rng(3)
    rpc.call("set", [link("hand", **random_pose(rng)), link("mount", "camera", **random_pose(rng)),
                     joint("tilt", "revolute", "mount"),
                     link("optical", "tilt", **random_pose(rng), **extra)])
    rpc.call("set_joints", {"tilt": 0.7})
    for options in ({}, {"root": "camera"}):
        measured = random_pose(rng)
        assert list(rpc.call("attach", "optical", "hand", measured, options)["after"]) == ["camera"]
        assert_pose(rpc.call("lookup", "hand", "optical", {"format": "matrix"}),
                    matrix_of(measured))
    assert defined(rpc)["camera"]["parent"] == "hand"
    assert ("matrix" in defined(rpc)["camera"]) == (extra == {"scale": [1, 2, 3]})


@pytest.mark.parametrize("code, frame, parent, options", [
    ("cycle", "optical", "tilt", {}), ("unknown_frame", "optical", "hnad", {}),
    ("invalid", "optical", "hand", {"root": "hand"}),
    ("no_data", "optical", "hand", {"strict": True}),
    ("conflict", "optical", "hand", {"root": "tilt"}), ("singular", "flat", "hand", {}),
])
def test_attach_refuses_what_it_cannot_do(rpc, code, frame, parent, options):
    rpc.call("set", [link("hand"), joint("tilt", parent="camera"), link("optical", "tilt"),
                     link("flat", "camera", scale=[1, 1, 0])])
    refuse_write(rpc, code, "attach", frame, parent, {}, options)


def test_remove_takes_many_frames_in_one_write(rpc):
    rpc.call("set", [link("a"), link("b", "a"), link("c", "b"), link("d")])
    refuse_write(rpc, "conflict", "remove", ["d", "a", "c"])
    refuse_write(rpc, "unknown_frame", "remove", ["d", "e"])
    assert rpc.call("remove", []) == 0
    assert rpc.call("remove", ["b", "d", "c"]) == 3
    assert (defined(rpc).keys(), revision(rpc)) == ({"world", "a"}, 2)
