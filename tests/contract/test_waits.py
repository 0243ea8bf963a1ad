"""`timeout`: what wakes a wait, and its races with writes, removals and disconnects."""

import random
import socket
import struct
import time

import msgpack
import numpy as np
import pytest
from harness import Refusal, wait_until
from wire_poses import SHEAR, assert_close, joint, link, ns, sample

# Far longer than the harness's patience, so only a write can end such a wait in time.
LONG = {"timeout": 3600}


@pytest.fixture
def writer(daemon):
    return daemon.connect()


def still_waiting(rpc, request):
    rpc.call("info")
    rpc.call("info")  # by now, anything woken in the same turn of the loop has been sent
    return request not in rpc.replies


def wait(rpc, method, *params, **options):
    """Sends a read that must not be answered yet."""
    request = rpc.send(method, *params, {**LONG, **options})
    assert still_waiting(rpc, request), rpc.replies
    return request


def refusal_of(rpc, request):
    with pytest.raises(Refusal) as caught:
        rpc.result(request)
    return caught.value


def reset(rpc):
    rpc.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    rpc.close()


# The cause, the write that sets the scene, the lookup's options, and the write that puts `a` at 7.
MENDED = [
    ("unknown_frame", ("set", [link("b")]), {}, ("set", [link("a", x=7)])),
    ("unknown_frame", ("set", [link("b")]), {}, ("publish", [link("a", x=7)])),
    ("unknown_frame", ("set", [link("a", "b", x=7)]), {}, ("set", [link("b")])),
    ("disconnected", ("set", [link("a", "b"), link("c")]), {}, ("publish", [link("b", x=7)])),
    ("disconnected", ("set", [link("a", "b", 7), link("c")]), {}, ("set", [link("world", "b")])),
    ("no_data", ("set", [joint("a")]), {"time": "common"}, ("set_joints", {"a": 7})),
    (
        "no_data",
        ("set", [joint("leader"), joint("a", mimic={"joint": "leader"})]),
        {"time": "common"},
        ("set_joints", {"leader": 7}),
    ),
    ("too_new", ("publish", [sample("a", 0)]), {"time": ns(1)}, ("publish", [sample("a", 2, 14)])),
    ("too_new", ("publish", [sample("a", 0)]), {"time": ns(1)}, ("set", [link("a", x=7)])),
    ("too_new", ("publish", [sample("a", 0, 7)]), {"time": ns(1)}, ("reparent", "a", "world")),
    ("stale", ("set", [link("a", dynamic=True)]), {"max_age": 60}, ("publish", [link("a", x=7)])),
]


@pytest.mark.parametrize("cause, scene, options, mend", MENDED)
def test_the_write_that_mends_the_answer_wakes_the_wait(rpc, writer, cause, scene, options, mend):
    writer.call(*scene)
    rpc.refused(cause, "lookup", "world", "a", {**options, "timeout": 0})
    expired = rpc.refused("timeout", "lookup", "world", "a", {**options, "timeout": 0.001})
    assert expired.details["cause"] == cause
    request = wait(rpc, "lookup", "world", "a", **options)
    writer.call(*mend)
    assert_close(rpc.result(request)["translation"], [7, 0, 0])
    assert rpc.call("info")["waits"] == 0


def test_what_no_write_is_expected_to_mend_is_answered_at_once(rpc):
    rpc.call("set", [link("skew", matrix=SHEAR)])
    rpc.call("publish", [sample("a", 5, x=1)])
    assert rpc.call("lookup", "world", "a", LONG)["translation"] == [1, 0, 0]
    rpc.refused("too_old", "lookup", "world", "a", {**LONG, "time": 0})
    rpc.refused("sheared", "lookup", "world", "skew", LONG)


def test_a_wait_is_at_most_an_hour(rpc):
    assert "3600" in rpc.refused("invalid", "lookup", "a", "b", {"timeout": 3601}).message


def test_a_wait_does_not_end_early_and_gives_its_last_cause(rpc):
    start = time.monotonic()
    request = rpc.send("lookup", "world", "a", {"timeout": 0.5, "time": ns(2)})
    rpc.notify("publish", [sample("a", 1)])
    refusal = refusal_of(rpc, request)
    assert time.monotonic() - start >= 0.5
    assert (refusal.code, refusal.details["cause"]) == ("timeout", "too_new")


def test_a_short_wait_ends_while_a_longer_one_goes_on(rpc):
    long = wait(rpc, "lookup", "world", "a")
    rpc.refused("timeout", "lookup", "world", "a", {"timeout": 0.01})
    assert still_waiting(rpc, long)


def test_a_wait_holds_up_no_later_request_and_its_own_connection_can_mend_it(rpc):
    request = wait(rpc, "lookup", "world", "a")
    rpc.call("set", [link("a", x=1)])
    assert rpc.result(request)["translation"] == [1, 0, 0]


def test_a_wait_goes_on_from_cause_to_cause(rpc, writer):
    request = wait(rpc, "lookup", "world", "tool", time=ns(2))
    for write in [
        ("set", [link("tool", "hand", x=1), link("base")]),
        ("set", [joint("hand", parent="base")]),
        ("set_joints", {"hand": 1}, {"stamp": ns(1)}),
        ("publish", [sample("world", 9, parent="above")]),
        ("clear_history",),
        ("set_joints", {"hand": 1}, {"stamp": ns(1.5)}),
    ]:
        writer.call(*write)
        assert still_waiting(rpc, request)
    writer.call("set_joints", {"hand": 3}, {"stamp": ns(2.5)})
    assert_close(rpc.result(request)["translation"], [3, 0, 0])


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_wait_needs_the_links_on_both_sides(rpc, writer, order):
    writer.call("publish", [sample("a", 0), sample("b", 0)])
    request = wait(rpc, "lookup", "a", "b", time=ns(1))
    for frame in order:
        assert still_waiting(rpc, request)
        writer.call("publish", [sample(frame, 1)])
    assert rpc.result(request)["stamp"] == ns(1)


def test_a_wait_through_a_fixed_frame_watches_both_legs(rpc, writer):
    writer.call("publish", [sample("a", 1, x=1)])
    request = wait(rpc, "lookup", "a", "a", time=ns(2), fixed="map", source_time=ns(1))
    writer.call("publish", [sample("a", 2, x=3), sample("world", 1, parent="map")])
    assert still_waiting(rpc, request)
    writer.call("publish", [sample("world", 2, x=10, parent="map")])
    assert_close(rpc.result(request)["translation"], [-12, 0, 0])


def test_a_wait_follows_the_path_of_its_instant_not_the_present_one(rpc, writer):
    writer.call("publish", [sample("belt", 0), sample("a", 1, parent="belt"), sample("a", 5)])
    request = wait(rpc, "lookup", "world", "a", time=ns(1))
    writer.call("publish", [sample("belt", 1, x=4)])
    assert rpc.result(request)["translation"] == [4, 0, 0]


def test_a_wait_ends_with_an_error_that_cannot_be_waited_out(rpc, writer):
    request = wait(rpc, "lookup", "world", "a", time=ns(1))
    writer.call("publish", [sample("a", 50)])
    assert refusal_of(rpc, request).code == "too_old"


def test_the_bulk_reads_wait_and_keep_their_data_meanwhile(rpc, writer):
    writer.call("publish", [sample("a", 0)])
    points = np.arange(30_000.0).reshape(-1, 3)
    transform = wait(rpc, "transform", "world", "a", points.tobytes(), time=ns(2))
    trajectory = wait(rpc, "trajectory", "world", "a", np.array([0, ns(2)], "<i8").tobytes())
    velocity = wait(rpc, "velocity", "world", "a", time=ns(2))
    rpc.call("transform", "world", "a", bytes(points.nbytes))
    writer.call("publish", [sample("a", 2, x=6)])
    assert rpc.result(transform)["data"] == (points + [6, 0, 0]).tobytes()
    assert list(np.frombuffer(rpc.result(trajectory)["poses"])[::7]) == [0, 6]
    assert_close(rpc.result(velocity)["linear"], [3, 0, 0])


def test_lookup_many_waits_for_all_its_sources(rpc, writer):
    request = wait(rpc, "lookup_many", "world", ["a", "b", "skew"])
    writer.call("set", [link("a", x=1), link("skew", matrix=SHEAR)])
    assert still_waiting(rpc, request)
    writer.call("set", [link("a", x=2), link("b", x=3)])
    answers = rpc.result(request)
    assert [answers[name]["translation"][0] for name in "ab"] == [2, 3]
    assert answers["skew"]["error"][0] == "sheared"


def test_when_its_wait_runs_out_lookup_many_answers_for_each(rpc):
    rpc.call("set", [link("a", x=1)])
    answers = rpc.call("lookup_many", "world", ["a", "b"], {"timeout": 0.01})
    assert answers["a"]["translation"] == [1, 0, 0]
    code, _, details = answers["b"]["error"]
    assert (code, details["cause"]) == ("timeout", "unknown_frame")


def test_removing_what_holds_up_a_whole_tree_lookup_wakes_it(rpc, writer):
    writer.call("set", [link("a"), link("dead", dynamic=True, rest="none")])
    request = wait(rpc, "lookup_many", "world", None)
    writer.call("remove", "dead")
    assert set(rpc.result(request)) == {"world", "a"}


def test_one_write_wakes_exactly_the_waits_that_it_satisfies(daemon, writer):
    writer.call("publish", [sample("a", 0)])
    readers = [daemon.connect() for _ in range(8)]
    requests = [wait(r, "lookup", "world", "a", time=ns(i + 1)) for i, r in enumerate(readers)]
    writer.call("publish", [sample("a", 4, x=4)])
    woken = [r.result(request)["translation"][0] for r, request in zip(readers[:4], requests)]
    assert woken == pytest.approx([1, 2, 3, 4])
    assert writer.call("info")["waits"] == 4


def test_a_refused_write_wakes_nothing(rpc, writer):
    request = wait(rpc, "lookup", "world", "a")
    writer.refused("cycle", "set", [link("a"), link("b", "b")])
    assert still_waiting(rpc, request)


@pytest.mark.parametrize("method", ["set", "publish"])
def test_a_wait_is_answered_though_a_removal_follows_the_write_at_once(rpc, writer, method):
    request = wait(rpc, "lookup", "world", "a")
    writer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, 1)
    writer.notify(method, [link("a", x=1)])
    writer.notify("remove", "a")
    writer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, 0)
    assert rpc.result(request)["translation"] == [1, 0, 0]


def test_writes_that_no_wait_depends_on_still_share_commits(rpc, writer):
    wait(rpc, "lookup", "base", "camera")
    writes = [[2, "set", [[link(f"f{i}")]]] for i in range(500)]
    writer.socket.sendall(b"".join(map(msgpack.packb, writes)))
    info = writer.call("info")
    assert info["frames"] == 501 and info["commits"] < 250


def test_a_wait_is_answered_before_a_burst_pushes_its_instant_out_of_the_history(rpc, writer):
    writer.call("publish", [sample("a", 0)])
    request = wait(rpc, "lookup", "world", "a", time=ns(1))
    writer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, 1)
    for t in range(1, 30):
        writer.notify("publish", [sample("a", t, x=t)])
    writer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, 0)
    assert rpc.result(request)["translation"] == [1, 0, 0]


def test_a_wait_outlives_the_removal_of_its_frames_and_goes_by_name(rpc, writer):
    writer.call("publish", [sample("a", 0)])
    request = wait(rpc, "lookup", "world", "a", time=ns(1))
    writer.call("remove", "world", {"recursive": True})
    writer.call("publish", [sample("impostor", 1, x=99, parent="elsewhere")])
    assert still_waiting(rpc, request)
    writer.call("publish", [sample("a", 1, x=1)])
    assert rpc.result(request)["translation"] == [1, 0, 0]


@pytest.mark.parametrize("leave", [reset, lambda rpc: rpc.close()], ids=["reset", "closed"])
def test_the_waits_of_a_client_that_left_are_dropped(daemon, rpc, writer, leave):
    leaver = daemon.connect()
    wait(leaver, "lookup", "world", "a")
    request = wait(rpc, "lookup", "world", "a")
    leave(leaver)
    wait_until(lambda: writer.call("info")["waits"] == 1)
    writer.call("set", [link("a", x=1)])
    assert rpc.result(request)["translation"] == [1, 0, 0]


def test_a_client_that_half_closes_has_its_waits_answered_or_cut_short(rpc, writer):
    mended, hopeless = wait(rpc, "lookup", "world", "a"), wait(rpc, "lookup", "world", "b")
    rpc.socket.shutdown(socket.SHUT_WR)
    writer.call("publish", [link("a", x=1)])
    assert rpc.result(mended)["translation"] == [1, 0, 0]
    assert refusal_of(rpc, hopeless).code == "timeout"
    assert rpc.socket.recv(1) == b""


def test_waits_do_not_hold_up_a_shutdown(daemon, rpc):
    wait(rpc, "lookup", "world", "a")
    assert daemon.stop() == 0, daemon.log()


def test_a_wait_that_races_its_write_is_never_missed(rpc, writer):
    for i in range(100):
        writer.notify("publish" if i % 2 else "set", [link(f"f{i}", x=i)])
        assert rpc.call("lookup", "world", f"f{i}", LONG)["translation"][0] == i


def test_in_a_race_of_expiry_write_removal_and_disconnect_each_wait_gets_one_answer(daemon, rpc):
    rng, writer, remover = random.Random(10), daemon.connect(), daemon.connect()
    for i in range(100):
        leaver, name = daemon.connect(), f"f{i}"
        leaver.send("lookup", "world", name, LONG)
        request = rpc.send("lookup", "world", name, {"timeout": rng.uniform(0.0001, 0.003)})
        moves = [
            lambda: writer.notify(rng.choice(["set", "publish"]), [link(name, x=i)]),
            lambda: remover.notify("remove", name),
            lambda: reset(leaver),
            lambda: time.sleep(rng.uniform(0, 0.003)),
        ]
        for move in rng.sample(moves, len(moves)):
            move()
        try:
            assert rpc.result(request)["translation"][0] == i
        except Refusal as refusal:
            assert (refusal.code, refusal.details["cause"]) == ("timeout", "unknown_frame")
    wait_until(lambda: rpc.call("info")["connections"] == 3)
    assert (rpc.call("info")["waits"], rpc.replies) == (0, {})


def outcome(rpc, request):
    try:
        return rpc.result(request)
    except Refusal as refusal:
        return refusal.code


@pytest.mark.parametrize("seed", range(3))
def test_a_random_wait_ends_with_the_first_write_after_which_a_lookup_would(start_daemon, seed):
    daemon, rng, names = start_daemon(), random.Random(seed), list("abcdef")
    writer, waits, woken = daemon.connect(), {}, 0
    idle = [daemon.connect() for _ in range(8)]
    for step in range(400):
        now, (frame, parent) = step / 100, rng.sample(names, 2)
        writes = 6 * [("publish", [sample(frame, now - rng.random() / 4, step, parent)])] + [
            ("set", [link(frame, parent, x=step, dynamic=rng.random() < 0.3)]),
            ("set", [{"frame": frame}]),
            ("reparent", frame, parent, {"stamp": rng.choice([None, ns(now - 0.2)])}),
            ("remove", frame),
            ("clear_history", {"frames": [frame]}),
        ]
        writer.notify(*rng.choice(writes))
        writer.call("info")
        if idle:
            times = ["latest", "common", ns(now - 0.2), ns(now)]
            options = {"time": rng.choice(times)}
            if rng.random() < 0.3:
                options.update(fixed=rng.choice(names), source_time=rng.choice(times))
            ends, rpc = (rng.choice([None, *names]), rng.choice(names)), idle.pop()
            waits[rpc] = rpc.send("lookup", *ends, {**options, **LONG}), (*ends, options), step
        for rpc, (request, params, since) in list(waits.items()):
            expected = outcome(rpc, rpc.send("lookup", *params))
            if expected in ("unknown_frame", "disconnected", "no_data", "too_new"):
                assert request not in rpc.replies
                continue
            del waits[rpc]
            if expected == "cycle":  # it may have closed above the path, where no wait watches
                idle.append(daemon.connect())
                continue
            assert outcome(rpc, request) == expected
            woken += since < step
            idle.append(rpc)
    assert woken > 20
