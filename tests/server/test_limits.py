"""Every limit, against a daemon whose memory is capped."""

import struct
from contextlib import suppress

import msgpack
import pytest
from harness import wait_until
from strain import MIB, assert_peak_below, cap_memory, chain, expect_close, fan, send_until_blocked
from wire_poses import link, listing, x_of

ENTRIES = 100_000
ENVELOPE = b"\x94\x00\x01" + msgpack.packb("set")  # of request 1; its params follow


@pytest.fixture
def capped(start_daemon):
    return lambda *flags, memory=400 * MIB: cap_memory(start_daemon(*flags), memory)


@pytest.fixture
def daemon(capped):
    return capped()


def refusal_of_raw(rpc, params):
    rpc.socket.sendall(ENVELOPE + params)
    rpc.last_id = 1
    rpc.receive()
    (code, message, _), _ = rpc.replies.pop(1)
    assert code == "limit"
    return message


@pytest.mark.parametrize("count", [64 * MIB, 2**31, 2**32 - 1])
@pytest.mark.parametrize("kind", [0xDD, 0xDF, 0xDB, 0xC6, 0xC9], ids=hex)
def test_a_header_that_declares_too_much_is_refused_at_once(daemon, rpc, kind, count):
    assert "64 MiB" in refusal_of_raw(rpc, b"\x91" + struct.pack(">BI", kind, count))
    expect_close(rpc)
    assert_peak_below(daemon, 32 * MIB)


def test_nested_headers_are_added_up(daemon, rpc):
    assert "64 MiB" in refusal_of_raw(rpc, struct.pack(">BI", 0xDD, 10**7) * 7)
    assert_peak_below(daemon, 32 * MIB)


def test_headers_within_the_limit_reserve_nothing(daemon, rpc):
    for _ in range(100):
        daemon.connect().socket.sendall(ENVELOPE + struct.pack(">BI", 0xDD, 60 * MIB))
    assert rpc.call("info")["buffer_bytes"] < 8 * MIB
    assert_peak_below(daemon, 32 * MIB)


@pytest.mark.parametrize("levels", [16, 33, 10**6])
def test_deep_nesting_is_refused_and_the_connection_goes_on(rpc, levels):
    assert "16 levels" in refusal_of_raw(rpc, b"\x91" * levels + b"\xc0")
    assert rpc.call("info")["frames"] == 0


def test_a_message_of_tiny_values_is_not_unpacked(daemon, rpc):
    count = 20 * MIB
    assert "values" in refusal_of_raw(rpc, struct.pack(">BI", 0xDD, count) + b"\xc0" * count)
    assert rpc.call("info")["buffer_bytes"] < MIB
    assert_peak_below(daemon, 64 * MIB)


def test_the_largest_message_is_answered(rpc):
    rpc.call("set", [link("a", x=1)])
    points = (64 * MIB - 100) // 24
    data = rpc.call("transform", "world", "a", bytes(24 * points))["data"]
    assert data == struct.pack("<3d", 1, 0, 0) * points


def test_a_request_that_memory_cannot_hold_is_refused_and_the_daemon_lives(capped):
    rpc = capped(memory=100 * MIB).connect()
    rpc.call("set", [link("a", x=1)])
    rpc.refused("limit", "transform", "world", "a", [[0, 0, 0]] * 2_500_000)
    assert x_of(rpc, "a") == 1


LISTS = {
    "frames": lambda n: ("set", fan(n)),
    "samples": lambda n: ("publish", [link("b", stamp=i) for i in range(n)]),
    "sources": lambda n: ("lookup_many", "world", ["a"] * n),
    "subscribed": lambda n: ("subscribe", "world", ["a"] * n),
    "instants": lambda n: ("trajectory", "world", "a", [0] * n),
    "packed instants": lambda n: ("trajectory", "world", "a", bytes(8 * n)),
}


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_takes_100000_entries_and_no_more(rpc, kind):
    rpc.call("set", [link("a")])
    assert str(ENTRIES) in rpc.refused("limit", *LISTS[kind](ENTRIES + 1)).message.replace(",", "")
    assert rpc.call("info")["frames"] == 2
    rpc.call(*LISTS[kind](ENTRIES))


def test_a_history_drops_its_oldest_past_100000_samples(rpc):
    rpc.call("publish", [link("a", stamp=i) for i in range(ENTRIES)])
    rpc.call("publish", [link("a", stamp=ENTRIES + i) for i in range(7)])
    assert (listing(rpc)["a"]["samples"], listing(rpc)["a"]["oldest"]) == (ENTRIES, 7)


def test_a_small_request_for_a_huge_reply_is_refused(daemon, rpc):
    root = "r" * 255
    for part in "ab":
        rpc.call("set", [{"frame": f"{part}{i:0254}", "parent": root} for i in range(70_000)])
    assert "the reply would be over" in rpc.refused("limit", "lookup_many", None, None).message
    assert rpc.call("info")["buffer_bytes"] < MIB
    assert rpc.call("frames", {"limit": 2**40})["cursor"] is not None


def test_a_small_request_for_endless_work_is_refused(rpc):
    rpc.call("set", chain(20_000))
    rpc.call("publish", [link("tip", "f19999", stamp=stamp) for stamp in (0, ENTRIES)])
    times = list(range(ENTRIES))
    assert "transforms" in rpc.refused("limit", "trajectory", "world", "tip", times).message


def test_max_frames_counts_parents_and_frames_made_by_publish(capped):
    rpc = capped("--max-frames", "10").connect()
    rpc.call("set", fan(8))
    rpc.refused("limit", "set", [link("a", "new")])
    rpc.refused("limit", "publish", [link("a", "new")])
    rpc.call("publish", [link("a")])
    assert rpc.call("info")["frames"] == rpc.call("info")["limits"]["frames"] == 10


def test_refused_writes_leave_no_names_behind(daemon, rpc):
    for batch in range(30):
        names = [{"frame": f"{batch}/{i:0240}", "parent": "world"} for i in range(10_000)]
        rpc.refused("cycle", "set", [*names, link("world", "world")])
    assert_peak_below(daemon, 48 * MIB)


def test_max_history_bytes_refuses_samples_until_some_are_cleared(capped):
    rpc = capped("--max-history-bytes", "1M").connect()
    rpc.call("publish", [link("a", stamp=i) for i in range(8000)])
    more = [link("b", stamp=i) for i in range(16000)][::2]
    rpc.refused("limit", "publish", more + [link("c", stamp=i) for i in range(8000)])
    assert "b" not in listing(rpc) and 0 < rpc.call("info")["history_bytes"] <= MIB
    rpc.call("clear_history")
    rpc.call("publish", more)


@pytest.mark.parametrize(
    "kind, call",
    [("waits", ("lookup", "a", "b", {"timeout": 99})), ("subscriptions", ("subscribe", "a", None))],
)
def test_waits_and_subscriptions_are_limited_for_each_connection(capped, kind, call):
    daemon = capped(f"--max-{kind}", "3")
    for total in (3, 6):
        rpc = daemon.connect()
        for _ in range(3):
            rpc.send(*call)
        rpc.refused("limit", *call)
        assert rpc.call("info")[kind] == total


def test_a_connection_too_many_is_told_so_and_takes_no_ones_place(capped):
    daemon = capped("--max-connections", "2")
    first, second = daemon.connect(), daemon.connect()
    for _ in range(3):
        assert "2 connections" in daemon.connect().refused("limit", "info").message
    assert first.call("info")["connections"] == 2
    second.close()
    wait_until(lambda: first.call("info")["connections"] == 1)
    assert daemon.connect().call("info")["connections"] == 2


def unfinished_message():
    return ENVELOPE + b"\x91" + struct.pack(">BI", 0xC6, 60 * MIB) + bytes(3 * MIB)


def unread_replies():
    return msgpack.packb([0, 1, "lookup_many", ["world", None]]) * 100


def large_wait():
    points = bytes(24 * 90_000)
    return msgpack.packb([0, 1, "transform", ["x", "y", points, {"timeout": 99}]])


def subscriptions():
    return msgpack.packb([0, 1, "subscribe", ["world", None]]) * 12


@pytest.mark.parametrize("hoard", [unfinished_message, unread_replies, large_wait, subscriptions])
def test_memory_is_bounded_over_all_connections_together(capped, hoard):
    daemon = capped("--max-buffer-bytes", "8M")
    rpc = daemon.connect()
    rpc.call("set", fan(3000))
    hogs, data = [daemon.connect() for _ in range(30)], hoard()
    wait_until(lambda: rpc.call("info")["connections"] == 31)
    for hog in hogs:
        with suppress(ConnectionError):
            hog.socket.sendall(data)
    wait_until(lambda: rpc.call("info")["connections"] < 10, "the largest to be closed")
    assert rpc.call("info")["buffer_bytes"] <= 8 * MIB
    assert "--max-buffer-bytes" in daemon.log()
    assert_peak_below(daemon, 48 * MIB)


def test_a_client_that_never_reads_is_not_read_from_and_loses_no_reply(start_daemon, tmp_path):
    daemon = start_daemon("--max-unsent-bytes", "64K", listen=f"unix:{tmp_path}/socket")
    rpc, deaf = daemon.connect(), daemon.connect()
    request = msgpack.packb([0, 1, "info", []])
    sent = send_until_blocked(deaf, request * 1000)
    assert sent < 8 * MIB and rpc.call("info")["buffer_bytes"] < MIB
    for _ in range(sent // len(request)):
        assert deaf.result(1)["protocol"] == 1


def start_with_a_history(start_daemon, db, limit):
    """The history of `cup` takes from 0.6 to 1.1 MB."""
    rpc = start_daemon("--max-history-bytes", limit, db=db).connect()
    rpc.call("set", [link("cup", dynamic=True), link("table")])
    rpc.call("publish", [{**link("cup"), "stamp": i} for i in range(10_000)])
    return rpc


def test_the_history_that_an_edit_copies_counts_against_the_limit(start_daemon, db):
    rpc = start_with_a_history(start_daemon, db, "1200K")
    before = rpc.call("info")["history_bytes"]
    for edit in [
        ("reparent", "cup", "table", {"stamp": 9_999}),
        ("set", [link("cup", x=1, dynamic=True)], {"keep_samples": True}),
        ("update", [{"frame": "cup", "translation": [1, 0, 0]}]),
    ]:
        assert "copy the history of 'cup'" in rpc.refused("limit", *edit).message
        assert rpc.call("info")["history_bytes"] == before
    rpc.call("reparent", "cup", "table")


def test_pipelined_edits_do_not_pile_up_their_copies(start_daemon, db):
    rpc = start_with_a_history(start_daemon, db, "4M")
    parents = ["table", "world"] * 15
    for sent in [rpc.send("reparent", "cup", parent, {"stamp": 9_999}) for parent in parents]:
        rpc.result(sent)
