"""Settings, tokens, lost connections, threads and processes."""

import contextlib
import multiprocessing
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import frametree
import msgpack
import pytest
from harness import PATIENCE, wait_until
from wire_poses import joint, link

TOKEN, READ_TOKEN = "token-that-may-write-0123456789", "token-that-may-read-0123456789"


@pytest.fixture
def guarded(start_daemon, tmp_path):
    for name, token in [("write", TOKEN), ("read", READ_TOKEN)]:
        (tmp_path / name).write_text(token + "\n")
        (tmp_path / name).chmod(0o600)
    return start_daemon("--token-file", tmp_path / "write", "--read-token-file", tmp_path / "read")


def test_the_address_is_the_argument_or_the_variable_or_the_default(monkeypatch):
    assert frametree.Client(lazy=True).address == "127.0.0.1:7311"
    monkeypatch.setenv("FRAMETREE_SERVER", "unix:from-variable")
    assert frametree.Client(lazy=True).address == "unix:from-variable"
    assert frametree.Client("unix:given", lazy=True).address == "unix:given"


@pytest.mark.parametrize("listen", ["localhost:0", "[::1]:0", "unix:{}/a b:1"])
def test_it_connects_to_each_form_of_address(start_daemon, tmp_path, listen):
    if "::1" in listen:
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            pytest.skip("no IPv6 loopback")
    with frametree.Client(start_daemon(listen=listen.format(tmp_path)).address) as tree:
        assert tree.info()["protocol"] == 1


@pytest.mark.parametrize("address", ["", "robot", ":1", "::1:80", "a:0", "a:65536", "unix:", "a:²"])
def test_a_bad_address_is_invalid(address):
    with pytest.raises(frametree.Invalid, match="HOST:PORT"):
        frametree.Client(address, lazy=True)


@pytest.mark.parametrize("timeout", [0, -1, float("nan")])
def test_a_bad_timeout_is_invalid(timeout):
    with pytest.raises(frametree.Invalid, match="timeout"):
        frametree.Client(timeout=timeout, lazy=True)


def test_the_token_is_the_argument_or_the_variable_or_the_file(guarded, monkeypatch, tmp_path):
    with pytest.raises(frametree.Denied):
        frametree.Client(guarded.address)
    monkeypatch.setenv("FRAMETREE_TOKEN_FILE", str(tmp_path / "saved"))
    for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        (tmp_path / "saved").write_text(f"\ufeff{TOKEN}\r\n", encoding=encoding)
        assert frametree.Client(guarded.address).info()["read_only"] is False
    monkeypatch.setenv("FRAMETREE_TOKEN", READ_TOKEN)
    assert frametree.Client(guarded.address).info()["read_only"] is True
    assert frametree.Client(guarded.address, token=TOKEN).info()["read_only"] is False


@pytest.mark.parametrize("content", [None, b"\n", b"\xff\xfe"])
def test_a_token_file_that_gives_no_token_is_named(monkeypatch, tmp_path, content):
    if content:
        (tmp_path / "secret").write_bytes(content)
    monkeypatch.setenv("FRAMETREE_TOKEN_FILE", str(tmp_path / "secret"))
    with pytest.raises(frametree.Invalid, match="secret"):
        frametree.Client(lazy=True)


def test_hello_changes_the_name_and_token_for_good_unless_refused(guarded):
    tree = frametree.Client(guarded.address, token=READ_TOKEN, name="first")
    with pytest.raises(frametree.Denied):
        tree.hello(token="wrong")
    assert tree.info()["read_only"] is True
    with pytest.raises(frametree.Denied):
        tree.publish(link("a"))
    assert tree.hello(token=TOKEN, name="second")["read_only"] is False
    guarded.restart()
    tree.publish(link("a"))
    assert tree.frames()["a"]["publishers"] == ["second"]
    assert tree.subscribe("world", ["a"]).get(PATIENCE).keys() == {"a"}


def test_hello_keeps_the_order_of_unconfirmed_writes(tree):
    for i in range(2000):
        tree.publish(link("a", x=i), stamp=0, confirm=False)
    tree.hello(name="renamed")
    assert tree.lookup("world", "a").translation[0] == 1999


def test_without_a_daemon_it_is_unreachable_until_there_is_one(start_daemon, tmp_path):
    address = f"unix:{tmp_path}/socket"
    with pytest.raises(frametree.Unreachable, match=address):
        frametree.Client(address)
    tree = frametree.Client(address, lazy=True)
    with pytest.raises(frametree.Unreachable):
        tree.set(link("early"))
    start_daemon(listen=address)
    assert tree.frames() == {}


@pytest.mark.parametrize("confirm", [True, False])
def test_the_first_write_after_a_restart_goes_through(daemon, tree, confirm):
    daemon.restart()
    tree.publish(link("a", x=1), confirm=confirm)
    assert tree.lookup("world", "a").translation[0] == 1


WRITES = {
    "set": [link("new")],
    "publish": [link("new")],
    "set_joints": [{"j": 1}],
    "reparent": ["a", "j"],
    "remove": ["a"],
    "clear_history": [],
}


@pytest.mark.parametrize("method", WRITES)
def test_a_write_whose_reply_is_lost_is_reported_and_never_repeated(relay, method):
    tree = frametree.Client(relay.address)
    tree.set([link("a"), joint("j")])
    relay.seen, relay.faults = [], {method: ["cut"]}
    with pytest.raises(frametree.NoReply, match="may or may not"):
        getattr(tree, method)(*WRITES[method])
    tree.info()
    assert relay.seen == [method, "hello", "info"]


def test_a_read_that_is_cut_off_is_asked_once_more(relay):
    tree = frametree.Client(relay.address)
    tree.set(link("a", x=1))
    relay.faults["lookup"] = ["cut", None, "cut", "cut"]
    assert tree.lookup("world", "a").translation[0] == 1
    with pytest.raises(frametree.NoReply):
        tree.lookup("world", "a")
    assert relay.seen.count("lookup") == 4


def test_a_listing_that_is_cut_off_starts_again(relay):
    tree = frametree.Client(relay.address)
    tree.set(link(f"f{i}") for i in range(10_000))
    relay.faults["frames"] = [None, "cut"]
    assert len(tree.frames()) == 10_001
    assert relay.seen.count("frames") == 4


@pytest.mark.serial
def test_silence_is_no_reply_and_at_hello_it_is_unreachable(relay):
    tree = frametree.Client(relay.address, timeout=0.5)
    relay.faults = {"info": ["drop"], "hello": ["drop"]}
    with pytest.raises(frametree.NoReply, match="silent"):
        tree.info()
    with pytest.raises(frametree.Unreachable, match="silent"):
        tree.set(link("a"))
    assert relay.seen == ["hello", "info", "hello"]


@pytest.mark.serial
def test_a_daemon_that_stops_reading_does_not_block_a_large_request(daemon):
    tree = frametree.Client(daemon.address, timeout=0.5)
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(frametree.NoReply):
            tree.remove("x" * (32 << 20))
    finally:
        daemon.process.send_signal(signal.SIGCONT)


@pytest.mark.serial
def test_a_reads_own_wait_comes_on_top_of_the_clients_timeout(daemon):
    with pytest.raises(frametree.Timeout):
        frametree.Client(daemon.address, timeout=0.5).lookup("world", "a", timeout=0.8)


@pytest.mark.parametrize(
    "answer",
    [b"HTTP/1.1 400 Bad Request\r\n", b"\xc1", b"\x91" * 2000, b"\x81\x90\x01", b"\xa1\xff"]
    + [msgpack.packb(reply) for reply in ([1, 1, None, {"protocol": 2}], [1, 1, "no", None])],
)
def test_a_peer_that_is_not_frametree_is_a_protocol_error(relay, answer):
    relay.faults["hello"] = [answer]
    with pytest.raises(frametree.ProtocolError):
        frametree.Client(relay.address)


@pytest.mark.parametrize(
    "code, kind",
    [
        ("storage", frametree.Storage),
        ("unknown_method", frametree.UnknownMethod),
        ("from_the_future", frametree.Refused),
    ],
)
def test_codes_that_are_hard_to_earn_have_their_class(relay, code, kind):
    relay.faults["info"] = [msgpack.packb([1, 1, [code, "why", {}], None])]
    with pytest.raises(frametree.Refused, match="why") as caught:
        frametree.Client(relay.address).info()
    assert (type(caught.value), caught.value.code) == (kind, code)


def test_a_daemon_with_no_room_for_the_connection_says_so(start_daemon):
    daemon = start_daemon("--max-connections", "1")
    with frametree.Client(daemon.address), pytest.raises(frametree.Limit):
        frametree.Client(daemon.address)


def test_the_answer_to_an_interrupted_call_is_not_taken_for_the_next_ones(tree, rpc):
    tree.set(link("b", x=2))

    def interrupt():
        wait_until(lambda: rpc.call("info")["waits"])
        signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)

    with contextlib.ExitStack() as stack, pytest.raises(KeyboardInterrupt):
        previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGUSR1, previous)
        stack.enter_context(ThreadPoolExecutor()).submit(interrupt)
        tree.lookup("world", "a", timeout=PATIENCE)
    assert tree.set(link("a", x=1)) == []
    assert tree.lookup("world", "b").translation[0] == 2


def test_one_thread_mends_what_another_waits_for(tree):
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(tree.lookup, "world", "a", timeout=PATIENCE)
        wait_until(lambda: tree.info()["waits"])
        tree.set(link("a", x=1))
        assert waiting.result().translation[0] == 1
    wait_until(lambda: tree.info()["connections"] == 1, "the thread's connection to end with it")


def test_forked_processes_each_get_their_own_answers(relay):
    tree = frametree.Client(relay.address)
    tree.set(link(f"f{i}", x=i) for i in range(3))

    def read(i):
        assert {tree.lookup("world", f"f{i}").translation[0] for _ in range(100)} == {i}
        tree.close()

    children = [multiprocessing.get_context("fork").Process(target=read, args=[i]) for i in (1, 2)]
    for child in children:
        child.start()
    for child in children:
        child.join(PATIENCE)
    assert [child.exitcode for child in children] == [0, 0]
    assert tree.lookup("world", "f0").translation[0] == 0
    assert relay.seen.count("hello") == 3


def test_closing_ends_waits_subscriptions_and_later_calls(tree, rpc):
    subscription = tree.subscribe("world", ["a"])
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(tree.lookup, "world", "a", timeout=3600)
        wait_until(lambda: rpc.call("info")["waits"])
        tree.close()
        assert isinstance(waiting.exception(PATIENCE), frametree.Unreachable)
    assert list(subscription) == []
    for call in (tree.info, tree.hello, tree.clear_history, lambda: tree.subscribe(None)):
        with pytest.raises(frametree.Unreachable, match="closed"):
            call()


def test_a_write_beyond_the_clients_patterns_is_denied_whole(start_daemon, tmp_path):
    (tmp_path / "access").write_text(f"arm {TOKEN} arm/* world\n")
    (tmp_path / "access").chmod(0o600)
    tree = frametree.Client(start_daemon("--access", tmp_path / "access").address, token=TOKEN)
    with pytest.raises(frametree.Denied) as caught:
        tree.set([link("arm/hand"), link("camera")])
    assert caught.value.details == {"frame": "camera"} and tree.frames() == {}
    assert tree.set(link("arm/hand"), report=True)["by"] == "arm"
