"""What --keep promises about edits, restarts and clocks."""

import subprocess
import time

import pytest
from harness import BIN, clean_environment, wait_until
from kept_robot import KEEP, all_samples, stream
from wire_poses import joint, link, listing, ns, sample, x_of


@pytest.fixture
def daemon(start_daemon, db):
    return start_daemon(*KEEP, db=db)


def restarted(daemon):
    daemon.restart()
    return daemon.connect()


def refused_at(rpc, code, source, seconds, target="world", **options):
    return rpc.refused(code, "lookup", target, source, {"time": ns(seconds), **options})


def test_without_keep_nothing_is_kept(start_daemon, db):
    rpc = start_daemon("--history", "0.5", db=db).connect()
    stream(rpc, "base", 0, 3)
    refused_at(rpc, "too_old", "base", 1)
    assert not list(db.parent.glob("*-past*")) and "kept_from" not in listing(rpc)["base"]


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--db", ":memory:", "--keep", "1h"], "needs a database file"),
        (["--keep", "soon"], "a duration"),
        (["--keep", "-1h"], "a duration"),
        (["--keep-bytes", "1G"], "give that too"),
        (["--keep", "1h", "--keep-bytes", "100"], "at least"),
    ],
)
def test_flags_that_cannot_work_are_refused(db, flags, message):
    done = subprocess.run([BIN / "frametreed", "--db", db, *flags], env=clean_environment(),
                          capture_output=True, text=True, timeout=30)
    assert done.returncode != 0 and message in done.stderr


def test_too_old_and_frames_quote_what_is_kept(daemon, rpc):
    stream(rpc, "base", 2, 8)
    for rpc in (rpc, None):
        rpc = rpc or restarted(daemon)
        details = refused_at(rpc, "too_old", "base", 1).details
        assert (details["oldest"], details["newest"]) == (ns(2), ns(8))
        assert listing(rpc)["base"]["kept_from"] == ns(2)
        refusal = rpc.refused("too_new", "trajectory", "world", "base", [ns(5), ns(9)])
        assert refusal.details["oldest"] == ns(2)
    assert rpc.call("info")["keep"] == 3600


def test_samples_too_old_for_memory_are_kept(rpc):
    rpc.call("publish", [sample("base", t / 100, t) for t in range(5000)])
    assert x_of(rpc, "base", 1.005) == 100.5


def test_a_late_sample_takes_its_place_on_disk(daemon, rpc):
    stream(rpc, "base", 0, 3, rate=10)
    assert x_of(rpc, "base", 1) == 1
    rpc.call("publish", [sample("base", 2.75, 7), sample("base", 2.8, 9)])
    stream(rpc, "base", 3.1, 5, rate=10)
    rpc = restarted(daemon)
    assert [x_of(rpc, "base", t) for t in (2.7, 2.75, 2.775, 2.9)] == [2.7, 7, 8, 2.9]


def test_a_grasped_cup_is_on_the_table_at_earlier_instants(daemon, rpc):
    rpc.call("set", [link("table", x=100), link("cup", "table", x=1)])
    stream(rpc, "gripper", 0, 3)
    rpc.call("reparent", "cup", "gripper", {"stamp": ns(3)})
    stream(rpc, "gripper", 3.01, 9)
    rpc = restarted(daemon)
    assert [x_of(rpc, "cup", t) for t in (1, 2.999, 3, 5)] == [101, 101, 101, 103]
    rpc.call("remove", "table")
    rpc.call("set", [link("table", x=500)])
    assert "removed" in refused_at(rpc, "unknown_frame", "cup", 1).message
    assert "removed" in refused_at(restarted(daemon), "unknown_frame", "cup", 1).message


def test_a_past_parent_in_another_tree_is_found(daemon, rpc):
    stream(rpc, "box", 0, 2, parent="truck")
    stream(rpc, "box", 2.01, 6, parent="shelf")
    rpc = restarted(daemon)
    assert x_of(rpc, "box", 1, target="truck") == 1
    refused_at(rpc, "disconnected", "box", 1, target="shelf")


def test_a_better_calibration_improves_old_data_and_as_of_does_not(rpc):
    stream(rpc, "base", 0, 5)
    rpc.call("set", [link("camera", "base", x=10), joint("lift", parent="camera")])
    revision = rpc.call("info")["revision"]
    for tick in range(50):
        rpc.call("set_joints", {"lift": tick * 100}, {"stamp": ns(tick / 10)})
    rpc.call("set", [link("camera", "base", x=20), {**joint("lift", parent="camera"),
                                                    "translation": [0.5, 0, 0]}])
    assert x_of(rpc, "lift", 1) == 1021.5
    assert x_of(rpc, "lift", 1, as_of=revision) == 1011
    rpc.call("remove", "camera", {"recursive": True})
    assert x_of(rpc, "lift", 1, as_of=revision) == 1011
    refused_at(rpc, "unknown_frame", "lift", 1)


def test_as_of_knows_when_a_grasp_began(daemon, rpc):
    rpc.call("set", [link("table", x=100), link("cup", "table", x=1)])
    stream(rpc, "gripper", 0, 3)
    rpc.call("reparent", "cup", "gripper", {"stamp": ns(3)})
    grasped = rpc.call("info")["revision"]
    stream(rpc, "gripper", 3.01, 6)
    rpc.call("reparent", "cup", "table", {"stamp": ns(6)})
    stream(rpc, "gripper", 6.01, 9)
    rpc = restarted(daemon)
    assert [x_of(rpc, "cup", t) for t in (1, 5, 8)] == [101, 103, 104]
    assert [x_of(rpc, "cup", t, as_of=grasped) for t in (1, 5, 8)] == [101, 103, 106]
    assert x_of(rpc, "cup", 5, as_of=grasped - 1) == 101


def test_nothing_is_interpolated_across_a_restart_or_a_long_silence(daemon, rpc):
    stream(rpc, "base", 0, 2)
    rpc = restarted(daemon)
    stream(rpc, "base", 2.03, 4)
    stream(rpc, "base", 60, 62)
    for seconds, ends in [(2.01, (2, 2.03)), (30, (4, 60))]:
        details = refused_at(rpc, "gap", "base", seconds).details
        assert (details["oldest"], details["newest"]) == tuple(map(ns, ends))
    rpc.refused("gap", "velocity", "world", "base", {"time": ns(2.5), "window": 1})
    assert [x_of(rpc, "base", t) for t in (1, 2, 3, 61)] == [1, 2, 3, 61]
    assert x_of(rpc, "base", 1.995, interpolation="cubic") == pytest.approx(1.995)


def test_a_link_that_was_off_does_not_spoil_a_path_that_it_is_not_on(daemon, rpc):
    stream(rpc, "arm", 0, 1)
    stream(rpc, "arm", 18, 20)
    stream(rpc, "cup", 0, 20)
    assert x_of(rpc, "cup", 19, target="arm", fixed="world", source_time=ns(5)) == -14


def test_a_dropout_is_flagged_however_short_the_history_is(rpc):
    stream(rpc, "base", 0, 1)
    stream(rpc, "base", 4, 6)
    pose = rpc.call("lookup", "world", "base", {"time": ns(2.5)})
    assert (pose["translation"][0], pose["gap"]) == (2.5, True)
    refused_at(rpc, "gap", "base", 2.5, strict=True)


@pytest.mark.parametrize("how", ["clear_history", "restart", "clear_some"])
def test_runs_of_a_clock_that_was_reset_never_blend(daemon, rpc, how):
    for frame, parent in [("base", "world"), ("arm", "base"), ("tool", "arm")]:
        stream(rpc, frame, 0, 10, lambda t: 1000, parent)
    if how == "clear_history":
        rpc.call("clear_history")
        refused_at(rpc, "no_data", "base", 2)
    elif how == "restart":
        rpc = restarted(daemon)
    else:
        rpc.refused("too_old", "publish", [sample("base", 0)])
        rpc.call("clear_history", {"frames": ["base", "arm"]})
    stream(rpc, "arm", 0, 5, parent="base")
    stream(rpc, "base", 0, 5)
    for rpc in (rpc, None):
        rpc = rpc or restarted(daemon)
        assert x_of(rpc, "arm", 2) == 4
        refused_at(rpc, "too_new", "arm", 8)
        assert "error" in rpc.call("lookup_many", "world", ["tool"], {"time": ns(2)})["tool"]
        assert {entry["translation"][0] for entry in all_samples(rpc, to=ns(0))} == {0}


def test_a_reset_of_another_clock_hides_nothing(rpc):
    stream(rpc, "base", 1000, 1005)
    stream(rpc, "flaky", 1000, 1005)
    rpc.call("clear_history", {"frames": ["flaky"]})
    stream(rpc, "flaky", 0, 5)
    answers = rpc.call("lookup_many", "world", None, {"time": ns(1001)})
    assert answers["base"]["translation"][0] == 1001 and "error" in answers["flaky"]


def test_a_new_frame_does_not_inherit_the_past_of_its_name(rpc):
    stream(rpc, "box", 0, 5)
    rpc.call("remove", "box")
    stream(rpc, "box", 6, 9)
    assert refused_at(rpc, "too_old", "box", 2).details["oldest"] == ns(6)


def test_a_read_of_the_past_can_wait_for_the_present(daemon, rpc):
    stream(rpc, "cup", 0, 5)
    stream(rpc, "arm", 0, 5)
    options = {"time": ns(5.2), "fixed": "world", "source_time": ns(1)}
    assert "too_new" in str(rpc.refused("timeout", "lookup", "arm", "cup",
                                        {**options, "timeout": 0.05}).details)
    waiting = rpc.send("lookup", "arm", "cup", {**options, "timeout": 20})
    time.sleep(0.05)
    stream(daemon.connect(), "arm", 5.01, 5.3)
    assert rpc.result(waiting)["translation"][0] == pytest.approx(-4.2)


def test_many_clients_take_turns_and_some_leave(daemon, rpc):
    stream(rpc, "base", 0, 20)
    clients = [daemon.connect() for _ in range(30)]
    times = [ns(t / 1000) for t in range(15000)]
    sent = [(each.send("trajectory", "world", "base", times),
             each.send("lookup", "world", "base", {"time": ns(3)})) for each in clients]
    for each in clients[::3]:
        each.close()
    for each, (long, short) in list(zip(clients, sent))[1::3]:
        assert each.result(short)["translation"][0] == 3 and each.result(long)


def test_a_read_that_needs_too_much_memory_is_refused(start_daemon, db):
    rpc = start_daemon(*KEEP, "--max-history-bytes", "200K", db=db).connect()
    stream(rpc, "base", 0, 50)
    times = [ns(t / 100) for t in range(4000)]
    assert "ask for less" in rpc.refused("limit", "trajectory", "world", "base", times).message
    assert rpc.call("trajectory", "world", "base", times[:500])


def test_samples_expire_by_arrival_even_while_nothing_comes(start_daemon, db):
    rpc = start_daemon("--keep", "1.5s", "--history", "0.5", db=db).connect()
    stream(rpc, "base", 0, 5)
    assert x_of(rpc, "base", 1) == 1
    wait_until(lambda: "kept_from" not in listing(rpc)["base"], "the expiry")
    assert refused_at(rpc, "too_old", "base", 1).details["oldest"] == listing(rpc)["base"]["oldest"]


@pytest.mark.parametrize("flags", [KEEP, ("--history", "100")])
def test_frames_that_have_stopped_do_not_shorten_later_pages(start_daemon, db, flags):
    rpc = start_daemon(*flags, db=db).connect()
    rpc.call("publish", [sample(f"still{number}", 0) for number in range(2000)])
    stream(rpc, "base", 1, 20)
    assert len(rpc.call("samples", {"from": ns(1), "limit": 1000})["samples"]) == 1000
