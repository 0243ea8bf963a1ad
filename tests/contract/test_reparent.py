"""`reparent`: pick and place."""

import numpy as np
import pytest
from wire_poses import (
    FLAT, assert_pose, joint, link, listing, matrix_of, ns, random_pose, refuse_write, sample,
    turn, x_of,
)


@pytest.fixture(params=["static", "dynamic"])
def kind(request):
    return request.param


@pytest.fixture
def cell(rpc, kind):
    """A cup that stands at x = 5 on a table, and a hand at x = t, from 0 s to 4 s."""
    rpc.call("set", [link("table", x=3)])
    rpc.call("publish", [sample("hand", t, x=t) for t in range(5)])
    if kind == "static":
        rpc.call("set", [link("cup", "table", x=2)])
    else:
        rpc.call("publish", [sample("cup", t, x=2, parent="table") for t in range(3)])
    return rpc


@pytest.mark.parametrize("method", ["set", "publish"])
def test_the_world_pose_is_kept_and_children_come_along(rpc, method):
    rng = np.random.default_rng(3)
    table, hand, cup, lid = (random_pose(rng) for _ in range(4))
    rpc.call("set", [link("table", **table), link("hand", **hand), link("lid", "cup", **lid)])
    rpc.call(method, [link("cup", "table", **cup)])
    assert rpc.call("reparent", "cup", "hand") is None
    world_from_lid = matrix_of(table) @ matrix_of(cup) @ matrix_of(lid)
    assert_pose(rpc.call("lookup", "world", "lid"), world_from_lid)
    rpc.call("set", [link("hand")])
    assert_pose(rpc.call("lookup", "world", "lid"), np.linalg.inv(matrix_of(hand)) @ world_from_lid)


@pytest.mark.parametrize("options", [{}, {"stamp": ns(2)}])
def test_the_frame_keeps_its_kind_and_the_new_link_counts_as_static(cell, kind, options):
    cell.call("reparent", "cup", "hand", options)
    assert (listing(cell)["cup"]["kind"], listing(cell)["cup"]["parent"]) == (kind, "hand")
    offset = 3 if options else 1
    assert x_of(cell, "cup", 1000, target="hand", max_age=1e-9) == offset
    assert cell.call("lookup", "hand", "cup")["stamp"] is None
    cell.call("publish", [sample("hand", 6, x=6)])
    for time in ("latest", "common"):
        pose = cell.call("lookup", "world", "cup", {"time": time})
        assert (pose["stamp"], pose["translation"][0]) == (ns(6), 6 + offset)
        assert "at_rest" not in pose


def test_without_a_stamp_the_latest_pose_is_kept_for_all_time(cell):
    cell.call("reparent", "cup", "hand")
    assert [x_of(cell, "cup", t) for t in (0, 2, 4)] == [1, 3, 5]


def test_with_a_stamp_earlier_instants_answer_as_they_did(cell):
    cell.call("reparent", "cup", "hand", {"stamp": ns(2)})
    assert [x_of(cell, "cup", t) for t in (0, 1.5, 2, 3, 4)] == pytest.approx([5, 5, 5, 6, 7])
    assert x_of(cell, "cup", time=ns(2) - 1) == 5


def test_pick_then_place_keeps_all_three_stages(cell):
    cell.call("reparent", "cup", "hand", {"stamp": ns(1)})
    cell.call("reparent", "cup", "table", {"stamp": ns(3)})
    stages = [x_of(cell, "cup", t) for t in (0.5, 1, 2, 3, 4, 100)]
    assert stages == pytest.approx([5, 5, 6, 7, 7, 7])


def test_a_frame_that_was_moving_keeps_its_path_up_to_the_stamp(rpc):
    rpc.call("set", [link("hand", x=100)])
    rpc.call("publish", [sample("ball", t, x=t) for t in (0, 2, 4)])
    rpc.call("reparent", "ball", "hand", {"stamp": ns(3)})
    assert [x_of(rpc, "ball", t) for t in (1, 2.5, 3, 3.5, 9)] == pytest.approx([1, 2.5, 3, 3, 3])


def test_earlier_instants_do_not_outlast_a_restart(daemon, cell):
    cell.call("reparent", "cup", "hand", {"stamp": ns(2)})
    daemon.restart()
    rpc = daemon.connect()
    assert [x_of(rpc, "cup", t, target="hand") for t in (None, 2, 99)] == [3, 3, 3]
    assert rpc.refused("too_old", "lookup", "hand", "cup", {"time": 0}).details["oldest"] == ns(2)


@pytest.mark.parametrize("kind", ["dynamic"])
@pytest.mark.parametrize("options", [{}, {"stamp": ns(2)}])
def test_the_next_sample_makes_the_link_move_again(cell, options):
    cell.call("reparent", "cup", "hand", options)
    cell.call("publish", [sample("cup", 4, x=0.5, parent=None)])
    assert x_of(cell, "cup") == 4.5
    cell.refused("too_new", "lookup", "hand", "cup", {"time": ns(5)})


@pytest.mark.parametrize("kind", ["static"])
def test_a_reparented_static_frame_still_refuses_samples(cell):
    cell.call("reparent", "cup", "hand", {"stamp": ns(2)})
    refuse_write(cell, "conflict", "publish", [sample("cup", 4, parent="hand")])


@pytest.mark.parametrize(
    "code, frame, parent, options",
    [
        ("conflict", "island", "world", {}),
        ("conflict", "slide", "table", {}),
        ("cycle", "table", "cup", {}),
        ("cycle", "cup", "cup", {}),
        ("disconnected", "cup", "island", {}),
        ("unknown_frame", "mug", "hand", {}),
        ("unknown_frame", "cup", "claw", {}),
        ("too_new", "cup", "hand", {"stamp": ns(5)}),
        ("too_old", "cup", "hand", {"stamp": -1}),
        ("singular", "cup", "shadow", {}),
    ],
)
def test_a_move_that_cannot_keep_the_pose_is_refused(cell, code, frame, parent, options):
    cell.call("set", [{"frame": "island"}, joint("slide"), link("shadow", matrix=FLAT)])
    refuse_write(cell, code, "reparent", frame, parent, options)


@pytest.mark.parametrize("scale", [[2, 1, 1], [1.0005, 1, 1]])
def test_a_static_frame_takes_the_shear_that_keeps_its_pose(daemon, rpc, scale):
    rpc.call("set", [link("wide", scale=scale), link("a", x=1, rotation=turn(0.7))])
    rpc.call("reparent", "a", "wide")
    daemon.restart()
    pose = daemon.connect().call("lookup", "world", "a")
    assert_pose(pose, {"translation": [1, 0, 0], "rotation": turn(0.7)})


def test_a_dynamic_frame_cannot_take_shear(rpc):
    rpc.call("set", [link("wide", scale=[2, 1, 1])])
    rpc.call("publish", [sample("a", 1, rotation=turn(0.7))])
    refuse_write(rpc, "sheared", "reparent", "a", "wide")


@pytest.mark.parametrize("kind", ["dynamic"])
@pytest.mark.parametrize("options", [{}, {"stamp": ns(1)}])
@pytest.mark.parametrize("parent", ["table", None])
@pytest.mark.parametrize("restart", [False, True])
def test_a_delayed_sample_does_not_undo_the_grasp(daemon, cell, options, parent, restart):
    cell.call("reparent", "cup", "hand", options)
    if restart:
        daemon.restart()
    rpc = daemon.connect()
    held = x_of(rpc, "cup", target="hand")
    for seconds in (1.5, 2):
        rpc.call("publish", [sample("cup", seconds, x=2, parent=parent)])
        assert (listing(rpc)["cup"]["parent"], x_of(rpc, "cup", target="hand")) == ("hand", held)
    rpc.call("publish", [sample("cup", 2.5, x=7, parent="table")])
    assert x_of(rpc, "cup") == 10


@pytest.mark.parametrize("kind", ["dynamic"])
def test_a_delayed_sample_does_not_undo_placing_it_back(cell):
    cell.call("reparent", "cup", "hand")
    cell.call("publish", [sample("hand", 5, x=14)])
    cell.call("reparent", "cup", "table")
    cell.call("publish", [sample("cup", 2, x=2, parent="table")])
    assert x_of(cell, "cup") == 15


def test_after_a_restart_a_clock_that_starts_again_ends_the_grasp(daemon, rpc):
    rpc.call("set", [link("hand")])
    rpc.call("publish", [sample("cup", 100)])
    rpc.call("reparent", "cup", "hand", {"stamp": ns(100)})
    daemon.restart()
    rpc = daemon.connect()
    rpc.call("publish", [sample("cup", 1, x=3)])
    assert (x_of(rpc, "cup"), x_of(rpc, "cup", 1)) == (3, 3)


@pytest.fixture
def sighting(rpc):
    """A camera that goes from x = 0 to -4 in 4 s, and saw a box at x = 2 at 0 s."""
    rpc.call("publish", [sample("camera", t, x=-t) for t in range(5)])
    rpc.call("publish", [sample("box", 0, x=2, parent="camera")])
    return rpc


@pytest.mark.parametrize(
    "options, x",
    [
        ({}, -2),
        ({"time": "common"}, 2),
        ({"time": 0}, 2),
        ({"time": ns(1), "hold": 1}, 1),
        ({"stamp": ns(1), "hold": 1}, 1),
        ({"time": "common", "stamp": ns(3)}, 2),
        ({"time": "latest", "stamp": ns(3)}, -2),
    ],
)
def test_time_chooses_the_pose_that_is_kept(sighting, options, x):
    sighting.call("reparent", "box", "world", options)
    assert x_of(sighting, "box") == pytest.approx(x)


def test_a_held_pose_is_not_made_into_a_sample(sighting):
    sighting.call("reparent", "box", "world", {"stamp": ns(1), "hold": 1})
    sighting.refused("too_new", "lookup", "world", "box", {"time": ns(0.5)})


def test_max_age_and_strict_refuse_a_doubtful_pose(sighting):
    refuse_write(sighting, "stale", "reparent", "box", "world", {"max_age": 1e-9})
    sighting.call("set", [joint("slide")])
    refuse_write(sighting, "no_data", "reparent", "box", "slide", {"strict": True})
