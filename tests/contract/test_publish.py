"""`publish`: samples, their stamps and parents, and the history that they make."""

import itertools
import time

import pytest
from wire_poses import SHEAR, assert_pose, joint, link, listing, ns, refuse_write, sample, x_of


def history(rpc, frame):
    entry = listing(rpc)[frame]
    return entry["samples"], entry["oldest"], entry["newest"]


def test_an_unknown_frame_or_a_root_becomes_dynamic(rpc):
    assert rpc.call("publish", [sample("base", 1, x=1, parent="odom")]) is None
    assert listing(rpc)["odom"]["kind"] == "root"
    rpc.call("publish", [sample("odom", 1, x=2)])
    assert [listing(rpc)[name]["kind"] for name in ("base", "odom")] == ["dynamic"] * 2
    assert x_of(rpc, "base") == 3


@pytest.mark.parametrize("entry", [link("camera"), joint("camera")])
def test_a_static_frame_or_a_joint_is_a_conflict(rpc, entry):
    rpc.call("set", [entry])
    refusal = refuse_write(rpc, "conflict", "publish", [sample("new", 1), sample("camera", 1, x=9)])
    assert refusal.details["frame"] == "camera"


def test_the_parent_defaults_to_the_current_one(rpc):
    rpc.call("set", [link("a", "shelf", dynamic=True)])
    rpc.call("publish", [{"frame": "a", "translation": [1, 0, 0]}])
    assert x_of(rpc, "a", target="shelf") == 1


@pytest.mark.parametrize("frame", ["unheard_of", "world"])
def test_a_frame_with_no_parent_so_far_needs_one(rpc, frame):
    rpc.call("set", [link("a")])
    assert "parent" in refuse_write(rpc, "invalid", "publish", [{"frame": frame}]).message


def test_the_default_parent_evolves_in_stamp_order_within_a_call(rpc):
    samples = [sample("a", 2, parent=None), sample("a", 3, parent="far"), sample("a", 4, 0, None)]
    for order in itertools.permutations(samples):
        rpc.call("set", [link("far", x=10), {"frame": "a"}])
        rpc.call("publish", [sample("a", 1)])
        rpc.call("publish", order)
        assert [x_of(rpc, "a", t) for t in (2, 3, 4)] == [0, 10, 10]


def test_a_sample_may_hold_scale_or_a_matrix_but_not_shear(rpc):
    matrix = [[0, -3, 0, 1], [2, 0, 0, 2], [0, 0, 4, 3], [0, 0, 0, 1]]
    rpc.call("publish", [sample("a", 1, scale=[1, 2, 3]), sample("b", 1, matrix=matrix)])
    assert_pose(rpc.call("lookup", "world", "a"), {"scale": [1, 2, 3]})
    assert_pose(rpc.call("lookup", "world", "b"), {"matrix": matrix})
    refuse_write(rpc, "invalid", "publish", [sample("a", 2, matrix=SHEAR)])


def test_a_samples_own_stamp_wins_over_the_option(rpc):
    rpc.call("publish", [link("a"), link("b", stamp=0)], {"stamp": 9})
    assert (history(rpc, "a"), history(rpc, "b")) == ((1, 9, 9), (1, 0, 0))


def test_the_default_stamp_is_the_wall_clock_read_once_a_call(rpc):
    rpc.call("set", [joint("j"), joint("k")])
    before = time.time_ns()
    rpc.call("publish", [link(f"f{i}") for i in range(500)])
    rpc.call("set_joints", {"j": 1, "k": 2})
    after = time.time_ns()
    stamps = {entry["newest"] for entry in listing(rpc).values() if entry["parent"]}
    assert len(stamps) == 2 and before <= min(stamps) and max(stamps) <= after


@pytest.mark.parametrize("offset", [-3700, 3700])
def test_an_unstamped_write_cannot_wipe_a_history_on_another_clock(rpc, offset):
    options = {"stamp": time.time_ns() + ns(offset)}
    rpc.call("set", [joint("j")])
    rpc.call("publish", [link("a")], options)
    rpc.call("set_joints", {"j": 1}, options)
    assert "stamp" in refuse_write(rpc, "invalid", "publish", [link("b"), link("a")]).message
    assert "stamp" in refuse_write(rpc, "invalid", "set_joints", {"j": 2}).message


def test_an_unstamped_sample_may_follow_one_within_the_hour(rpc):
    rpc.call("publish", [link("a", stamp=time.time_ns() - ns(3500))])
    rpc.call("publish", [link("a", x=1)])
    assert x_of(rpc, "a") == 1


def test_a_late_sample_is_put_in_its_place(rpc):
    for seconds, x in [(3, 0), (5, 0), (4, 8), (1, 2)]:
        rpc.call("publish", [sample("a", seconds, x)])
    assert history(rpc, "a") == (4, ns(1), ns(5))
    assert [x_of(rpc, "a", t) for t in (2, 3.5, 4, None)] == pytest.approx([1, 4, 8, 0])


def test_a_sample_with_an_existing_stamp_replaces_it_and_the_last_of_a_call_wins(rpc):
    rpc.call("publish", [sample("a", 1, 1), sample("a", 2, 2)])
    rpc.call("publish", [sample("a", 1, x) for x in range(50)])
    assert history(rpc, "a") == (2, ns(1), ns(2))
    assert x_of(rpc, "a", 1) == 49


@pytest.mark.parametrize("flags, span", [([], 10), (["--history", "0.5"], 0.5)])
def test_a_history_reaches_back_from_the_frames_own_newest_sample(start_daemon, flags, span):
    rpc = start_daemon(*flags).connect()
    rpc.call("publish", [link("a", stamp=-1), link("a", stamp=0), link("idle", stamp=-1)])
    rpc.call("publish", [sample("a", span)])
    assert history(rpc, "a") == (2, 0, ns(span))
    assert history(rpc, "idle") == (1, -1, -1)


def test_a_sample_older_than_the_history_is_too_old(rpc):
    rpc.call("publish", [sample("a", 20)])
    rpc.call("publish", [sample("a", 10)])
    late = link("a", stamp=ns(10) - 1)
    refusal = refuse_write(rpc, "too_old", "publish", [sample("b", 1), late])
    assert refusal.details == {"frame": "a", "time": ns(10) - 1, "oldest": ns(10), "newest": ns(20)}


def test_too_old_is_judged_against_the_history_before_the_call(rpc):
    rpc.call("publish", [sample("a", seconds) for seconds in (30, 1, 25)])
    assert history(rpc, "a") == (2, ns(25), ns(30))
    rpc.call("publish", [sample("a", 60), sample("a", 31)])
    assert history(rpc, "a") == (1, ns(60), ns(60))


def test_the_parent_is_that_of_the_newest_sample_not_the_last_to_arrive(rpc):
    rpc.call("publish", [sample("a", 2, parent="new")])
    rpc.call("publish", [sample("a", 1, parent="old")])
    assert listing(rpc)["a"]["parent"] == "new"
    assert rpc.call("lookup", None, "a", {"time": ns(1)})["root"] == "old"


def test_a_sample_that_closes_a_loop_is_a_cycle(rpc):
    rpc.call("publish", [sample("a", 1), sample("b", 1, parent="a")])
    refuse_write(rpc, "cycle", "publish", [sample("a", 2, parent="b")])
    refuse_write(rpc, "cycle", "publish", [sample("a", 2, parent="a")])
    refuse_write(rpc, "cycle", "publish", [sample("world", 2, parent="b")])


@pytest.mark.parametrize("step", [1, -1])
def test_parent_and_child_may_swap_in_one_call(rpc, step):
    rpc.call("publish", [sample("a", 1, x=1), sample("b", 1, x=2, parent="a")])
    rpc.call("publish", [sample("a", 2, x=10, parent="b"), sample("b", 2, x=20)][::step])
    assert [x_of(rpc, "a", 1), x_of(rpc, "b", 1), x_of(rpc, "a", 2)] == [1, 3, 30]


def test_past_samples_that_form_a_loop_are_a_cycle_at_that_instant_alone(rpc):
    rpc.call("publish", [sample("a", 2, x=1), sample("b", 2)])
    rpc.call("publish", [sample("a", 1, parent="b"), sample("b", 1, parent="a")])
    rpc.refused("cycle", "lookup", "world", "a", {"time": ns(1)})
    assert x_of(rpc, "a", 2) == 1
