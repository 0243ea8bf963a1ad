"""msgpack-RPC itself: pipelining, notifications, options and the end of a connection."""

import socket
from contextlib import closing

import msgpack
import pytest
from harness import wait_until
from wire_poses import joint, link, listing, refuse_write, sample, x_of

# Each method with parameters that succeed on `scene`, less the options.
CALLS = {
    "set": [[link("new")]],
    "publish": [[sample("moving", 3)]],
    "set_joints": [{"j": 1}],
    "reparent": ["a", "moving"],
    "remove": ["a"],
    "clear_history": [],
    "lookup": ["world", "a"],
    "lookup_many": ["world", ["a"]],
    "trajectory": ["world", "a", [0]],
    "transform": ["world", "a", [[0, 0, 0]]],
    "velocity": ["world", "moving"],
    "frames": [],
    "hello": [],
    "subscribe": ["world", ["a"]],
}
WRITES = list(CALLS)[:6]


@pytest.fixture
def scene(rpc):
    rpc.call("set", [link("a", x=1), joint("j")])
    rpc.call("publish", [sample("moving", 1), sample("moving", 2)])
    return rpc


def assert_closed(rpc):
    with pytest.raises(ConnectionError):
        while True:
            rpc.receive()


@pytest.mark.parametrize("request_id", [0, 1, 2**32 - 1])
def test_a_reply_carries_the_id_of_its_request(rpc, request_id):
    rpc.socket.sendall(msgpack.packb([0, request_id, "clear_history", []]))
    assert next(msgpack.Unpacker(rpc.socket.makefile("rb", 0))) == [1, request_id, None, None]


def test_an_error_is_two_strings_and_a_map_beside_a_nil_result(rpc):
    rpc.socket.sendall(msgpack.packb([0, 5, "nonsense", []]))
    kind, request_id, error, result = next(msgpack.Unpacker(rpc.socket.makefile("rb", 0)))
    assert (kind, request_id, result) == (1, 5, None)
    assert [type(part) for part in error] == [str, str, dict]


def test_a_message_may_arrive_a_byte_at_a_time(daemon, rpc):
    other = daemon.connect()
    for byte in msgpack.packb([0, 99, "set", [[link("a", x=1.5)]]]):
        assert other.call("info")["frames"] == 0
        rpc.socket.sendall(bytes([byte]))
    assert rpc.result(99) is None
    assert x_of(rpc, "a") == 1.5


def test_pipelined_requests_see_every_earlier_write_and_no_later_one(rpc):
    batch = b""
    for i in range(100):
        batch += msgpack.packb([2, "set", [[link("a", x=i)]]])
        batch += msgpack.packb([2, "publish", [[sample("b", 0, x=1000 * i, parent="a")]]])
        batch += msgpack.packb([0, i, "lookup", ["world", "b"]])
    rpc.socket.sendall(batch)
    assert [rpc.result(i)["translation"][0] for i in range(100)] == [1001 * i for i in range(100)]


def test_pipelined_durable_writes_are_judged_in_order(rpc):
    writes = [
        ("set", [link("a")]),
        ("set", [link("b", "a")]),
        ("remove", "a"),
        ("set", [link("a", "b")]),
        ("remove", "b"),
        ("remove", "b"),
        ("set", [joint("j", parent="a")]),
        ("set_joints", {"j": 2}),
    ]
    packed = [msgpack.packb([0, i, write[0], write[1:]]) for i, write in enumerate(writes)]
    rpc.socket.sendall(b"".join(packed))
    while len(rpc.replies) < len(writes):
        rpc.receive()
    codes = [(rpc.replies.pop(i)[0] or [None])[0] for i in range(len(writes))]
    assert codes == [None, None, "conflict", "cycle", None, "unknown_frame", None, None]
    assert x_of(rpc, "j") == 2


def test_of_two_writes_that_together_close_a_loop_one_is_refused(daemon, rpc):
    other = daemon.connect()
    for _ in range(20):
        rpc.call("set", [link("a"), link("b")])
        sent = [(rpc, rpc.send("set", [link("a", "b")]))]
        sent.append((other, other.send("set", [link("b", "a")])))
        for connection, _ in sent:
            connection.receive()
        errors = [connection.replies.pop(request)[0] for connection, request in sent]
        assert [error[0] for error in errors if error] == ["cycle"]


@pytest.mark.parametrize("method", WRITES)
def test_any_write_may_be_a_notification(scene, method):
    before = listing(scene)
    scene.notify(method, *CALLS[method])
    assert listing(scene) != before
    assert scene.call("info")["refused_notifications"] == 0
    assert (scene.replies, scene.notifications) == ({}, [])


def test_refused_notifications_are_all_counted_but_not_all_logged(daemon, scene):
    scene.call("set", [link("calibrated")])
    for _ in range(500):
        scene.notify("publish", [link("calibrated")])
    scene.notify("set", [link("a", "a")])
    scene.notify("set", "not frames")
    assert scene.call("info")["refused_notifications"] == 502
    assert 1 <= daemon.log().count("calibrated") < 100
    assert (scene.replies, scene.notifications) == ({}, [])


def test_unknown_notifications_and_stray_replies_are_ignored(rpc):
    rpc.notify("nvim_set_client_info", "name", {})
    rpc.socket.sendall(msgpack.packb([1, 7, None, 42]) + msgpack.packb([1, 8, "failed", None]))
    assert rpc.call("info")["refused_notifications"] == 0
    assert (rpc.replies, rpc.notifications) == ({}, [])


@pytest.mark.parametrize("options", [[], [{}], [None]], ids=["absent", "empty", "nil"])
def test_options_may_be_left_out(scene, options):
    for method in [*list(CALLS)[6:], *WRITES]:
        scene.call(method, *CALLS[method], *options)
    assert set(listing(scene)) == {"world", "j", "moving", "new"}


@pytest.mark.parametrize("method", CALLS)
def test_an_unknown_option_is_invalid_and_named(scene, method):
    refusal = refuse_write(scene, "invalid", method, *CALLS[method], {"tpyo": 1})
    assert "tpyo" in refusal.message


@pytest.mark.parametrize("method", CALLS)
def test_the_wrong_number_or_type_of_parameters_is_invalid(scene, method):
    params = CALLS[method]
    refuse_write(scene, "invalid", method, *params, {}, {})
    refuse_write(scene, "invalid", method, *params, [])
    refuse_write(scene, "invalid", method, *params, {1: 1})
    for i in range(len(params)):
        refuse_write(scene, "invalid", method, *params[:i], 1.5, *params[i + 1:])
    if params:
        refuse_write(scene, "invalid", method)


@pytest.mark.parametrize(
    "method, entry, key",
    [
        ("set", link("b", position=[1, 2, 3]), "position"),
        ("set", link("b", stamp=1), "stamp"),
        ("set", joint("b", effort=1), "effort"),
        ("set", joint("b", mimic={"joint": "j", "factor": 2}), "factor"),
        ("publish", link("b", dynamic=True), "dynamic"),
    ],
)
def test_an_unknown_key_of_a_frame_is_invalid_and_named(scene, method, entry, key):
    assert key in refuse_write(scene, "invalid", method, [entry]).message


def test_a_nil_value_means_absent(rpc):
    absent = dict.fromkeys(["rotation", "scale", "dynamic", "joint", "rest", "exact"])
    rpc.call("set", [{**link("a", x=1), "matrix": None, **absent}], {"replace": None})
    keys = "time interpolation hold max_age fixed source_time timeout format".split()
    assert rpc.call("lookup", "world", "a", dict.fromkeys(keys)) == rpc.call("lookup", "world", "a")


@pytest.mark.parametrize(
    "garbage",
    [b"\xc1", b"GET / HTTP/1.1\r\n\r\n", b"\xdd\xff\xff\xff\xff", b"\x94\0\1\xdb\xff\xff\xff\xff"]
    + [msgpack.packb(v) for v in ({}, [], [3, 1, "info", []], [0, 1], ["0", 1, "info", []])],
)
def test_bytes_that_are_not_msgpack_rpc_close_that_connection_alone(daemon, rpc, garbage):
    other = daemon.connect()
    rpc.socket.sendall(garbage)
    assert_closed(rpc)
    assert other.call("info")["protocol"] == 1


def test_a_client_that_half_closes_gets_its_answers(rpc):
    requests = [rpc.send("set", [link("a", x=1)]), rpc.send("lookup", "world", "a")]
    rpc.socket.shutdown(socket.SHUT_WR)
    assert_closed(rpc)
    assert rpc.result(requests[0]) is None
    assert rpc.result(requests[1])["translation"] == [1, 0, 0]


def test_notifications_sent_just_before_closing_are_applied(daemon, rpc):
    sender = daemon.connect()
    for i in range(20):
        sender.notify("set", [link(f"f{i}")])
    sender.close()
    wait_until(lambda: rpc.call("info")["frames"] == 21)


def test_a_message_cut_short_by_closing_is_not_applied(daemon, rpc):
    rpc.socket.sendall(msgpack.packb([2, "set", [[link("a"), link("b")]]])[:-1])
    rpc.socket.shutdown(socket.SHUT_WR)
    assert_closed(rpc)
    assert listing(daemon.connect()) == {}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_neovims_msgpack_rpc_client_writes_reads_and_subscribes(daemon):
    foreign = pytest.importorskip("pynvim.msgpack_rpc", reason="needs python3-pynvim")
    host, port = daemon.address.split(":")
    with closing(foreign.tcp_session(host, int(port))) as session:
        session.error_wrapper = lambda error: LookupError(*error)
        assert session.request("set", [link("camera", "base", x=1)]) is None
        session.request("publish", [sample("base", 1, x=2)], async_=True)
        assert session.request("lookup", "world", "camera")["translation"] == [3, 0, 0]
        with pytest.raises(LookupError, match="unknown_frame"):
            session.request("lookup", "world", "lidar")
        subscription = session.request("subscribe", "world", ["camera"])
        kind, method, (sent_for, poses) = session.next_message()
        assert (kind, method, sent_for) == ("notification", "poses", subscription)
        assert poses["camera"]["translation"] == [3, 0, 0]
