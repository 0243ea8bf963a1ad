"""Stamps that jump, go back or repeat."""

import time

import pytest
from wire_poses import joint, link, listing, ns, sample, x_of

DAY = 86400


@pytest.fixture(params=["dynamic", "joint"])
def move(rpc, request):
    """Puts the frame "a" at x, at a time in seconds."""
    if request.param == "joint":
        rpc.call("set", [joint("a")])
        return lambda t, x: rpc.call("set_joints", {"a": x}, {"stamp": ns(t)})
    return lambda t, x: rpc.call("publish", [sample("a", t, x)])


def stream(move, start, count):
    for i in range(count):
        move(start + i / 100, start + i / 100)


def too_old(rpc, seconds):
    if listing(rpc)["a"]["kind"] == "joint":
        return rpc.refused("too_old", "set_joints", {"a": 0}, {"stamp": ns(seconds)})
    return rpc.refused("too_old", "publish", [sample("a", seconds)])


@pytest.mark.parametrize("strays", [[DAY], [11.5], [DAY, DAY + 0.01], [DAY, 2 * DAY]])
@pytest.mark.parametrize("before", [1, 100])
def test_a_stream_goes_on_after_a_stray_stamp(rpc, move, strays, before):
    stream(move, 0, before)
    for t in strays:
        move(t, -1)
    stream(move, before / 100, 10)
    entry = listing(rpc)["a"]
    assert (entry["samples"], entry["oldest"]) == (before + 10, 0)
    assert x_of(rpc, "a") == pytest.approx((before + 9) / 100)
    assert x_of(rpc, "a", 0.005) == pytest.approx(0.005)
    assert entry["warnings"] == ["stamp_jumped"]


def test_a_jump_that_later_samples_confirm_stands(rpc, move):
    stream(move, 0, 100)
    held = rpc.call("info")["history_bytes"]
    move(DAY, DAY)
    assert x_of(rpc, "a") == DAY
    stream(move, DAY + 0.01, 2)
    too_old(rpc, 1)
    assert listing(rpc)["a"]["samples"] == 3
    assert rpc.call("info")["history_bytes"] < held


def test_a_straggler_does_not_take_back_a_publisher_that_was_away(start_daemon):
    rpc = start_daemon("--history", "0.05").connect()
    rpc.call("publish", [sample("a", i / 1000) for i in range(10)])
    time.sleep(0.1)
    rpc.call("publish", [sample("a", 0.109)])
    too_old(rpc, 0.01)


def test_a_stray_among_the_samples_of_one_call_costs_none_of_the_others(rpc):
    rpc.call("publish", [sample("a", t, t) for t in (0, 1)])
    rpc.call("publish", [sample("a", t, t) for t in (2, DAY, 3)])
    rpc.call("publish", [sample("a", 4, 4)])
    assert listing(rpc)["a"]["samples"] == 5


def test_an_unstamped_stream_goes_on_after_a_stray_stamp(rpc):
    rpc.call("publish", [link("a", x=1)])
    rpc.call("publish", [link("a", x=9, stamp=time.time_ns() + ns(DAY))])
    rpc.call("publish", [link("a", x=2)])
    assert (x_of(rpc, "a"), listing(rpc)["a"]["samples"]) == (2, 2)


@pytest.mark.serial
def test_only_a_sample_that_changes_the_latest_pose_makes_a_link_fresh(rpc, move):
    move(5, 1)
    time.sleep(0.3)
    for t, x in [(0, 0), (0.01, 0), (5, 1)]:
        move(t, x)
        rpc.refused("stale", "lookup", "world", "a", {"max_age": 0.25})
    move(5, 2)
    assert x_of(rpc, "a", max_age=0.25) == 2
