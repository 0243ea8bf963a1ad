"""Clients that are slow, greedy, many or gone, and what the others see meanwhile.

Fairness is judged by the order of events and by the daemon's CPU time, never by the wall clock."""

import os
import resource
import signal
import socket
import struct
import subprocess
import time
from contextlib import suppress

import msgpack
import pytest
from harness import BIN, Refusal, Rpc, clean_environment, wait_until
from strain import MIB, assert_peak_below, chain, cpu_seconds, fan, query
from wire_poses import link, sample, x_of
from workload import writing

COSTLY = ("trajectory", "world", "f999", bytes(8 * 500))


def descriptors(daemon):
    return len(os.listdir(f"/proc/{daemon.process.pid}/fd"))


def assert_idle(daemon):
    before = cpu_seconds(daemon)
    time.sleep(0.3)
    assert cpu_seconds(daemon) - before < 0.03


def test_others_are_served_between_the_bytes_of_a_slow_message(daemon, rpc):
    slow = daemon.connect()
    for byte in msgpack.packb([0, 1, "set", [[link("a", x=1)]]]):
        assert rpc.call("info")["frames"] == 0
        slow.socket.sendall(bytes([byte]))
    slow.result(1)
    assert x_of(rpc, "a") == 1


@pytest.mark.serial
def test_a_byte_costs_no_more_at_the_end_of_a_long_message(daemon, rpc):
    def cost_of_bytes_after(count):
        slow = daemon.connect()
        slow.socket.sendall(b"\x94\x00\x01\xa3set" + struct.pack(">BI", 0xDD, 10**7) + bytes(count))
        before = cpu_seconds(daemon)
        for _ in range(500):
            slow.socket.sendall(b"\x00")
            rpc.call("info")
        return cpu_seconds(daemon) - before

    assert cost_of_bytes_after(2 * MIB) < 20 * cost_of_bytes_after(0)


@pytest.mark.serial
def test_a_flood_of_costly_requests_takes_turns_with_others(daemon, rpc):
    rpc.call("set", chain(1000))
    flood = daemon.connect()
    for i in range(1, 21):
        flood.socket.sendall(msgpack.packb([2, "publish", [[sample("progress", i, x=i)]]]))
        flood.socket.sendall(msgpack.packb([0, 1, COSTLY[0], COSTLY[1:]]) * 5)
    seen = [x_of(rpc, "progress", timeout=30)]
    while seen[-1] < 20:
        seen.append(x_of(rpc, "progress"))
    assert len(set(seen)) >= 4


def test_a_flood_that_waits_in_the_socket_is_not_served_all_at_once(daemon, rpc):
    rpc.call("set", [*chain(1000), link("marker", dynamic=True)])
    flood = daemon.connect()
    flood.call("info")
    daemon.process.send_signal(signal.SIGSTOP)
    for _ in range(10):
        flood.send(*COSTLY)
    flood.notify("publish", [sample("marker", 1, x=1)])
    request = rpc.send("lookup", "world", "marker")
    daemon.process.send_signal(signal.SIGCONT)
    assert rpc.result(request)["at_rest"]


@pytest.mark.parametrize("flooding", ["set", "publish"])
def test_floods_of_writes_starve_no_other_kind_of_write(daemon, rpc, flooding):
    def flood(own):
        for i in range(200):
            own.notify(flooding, [link(f"{flooding}{id(own)}", f"parent{i % 2}", i)])

    with writing(daemon, [flood, flood]):
        for i in range(10):
            rpc.call("set", [link("calibration", x=i)])
            rpc.call("publish", [link(f"new{i}", "calibration")])
            assert x_of(rpc, f"new{i}") == i
    assert_peak_below(daemon, 32 * MIB)


@pytest.mark.serial
def test_costly_waits_that_end_together_take_turns_with_others(daemon, rpc):
    rpc.call("set", chain(1000))
    rpc.call("publish", [sample("tip", 0, parent="f999")])
    greedy, count = daemon.connect(), 100
    for _ in range(count):
        greedy.send("trajectory", "world", "tip", [0] * 200 + [1], {"timeout": 99})
    greedy.call("info")
    greedy.socket.shutdown(socket.SHUT_WR)  # which gives them all one deadline
    seen = [count]
    while seen[-1] > 0:
        seen.append(rpc.call("info")["waits"])
    assert len(set(seen)) >= 5


@pytest.mark.parametrize("listed", [True, False], ids=["listed", "whole tree"])
@pytest.mark.serial
def test_wide_subscriptions_add_nothing_to_samples_off_their_paths(daemon, rpc, listed):
    def cost():
        before = cpu_seconds(daemon)
        for _ in range(200):
            rpc.call("publish", [link("cart", "yard")])
        return cpu_seconds(daemon) - before

    frames = fan(3000)
    sources = [each["frame"] for each in frames] if listed else None
    rpc.call("set", frames)
    usual = cost()
    for _ in range(10):
        subscriber = daemon.connect()
        subscriber.call("subscribe", "world", sources)
        subscriber.notification()
    assert min(cost() for _ in range(3)) < 10 * usual


@pytest.mark.serial
def test_subscribers_to_everything_add_little_to_a_large_write(daemon, rpc):
    rpc.call("set", [{"frame": "alone"}, *fan(20_000, dynamic=True)])

    def cost(stamp):
        before = cpu_seconds(daemon)
        rpc.call("publish", fan(20_000), {"stamp": stamp})
        return cpu_seconds(daemon) - before

    usual = cost(1)
    for _ in range(4):
        subscriber = daemon.connect()
        for _ in range(1000):
            subscriber.send("subscribe", "alone", None, {"max_rate": 0.001})
        while len(subscriber.notifications) < 1000:
            subscriber.receive()
    assert cost(2) < 5 * usual


def test_a_subscriber_that_never_reads_costs_little_and_ends_on_the_newest(daemon, rpc):
    rpc.call("publish", fan(1000), {"stamp": 0})
    deaf = daemon.connect()
    deaf.call("subscribe", "world", None)
    for stamp in range(1, 301):
        rpc.call("publish", fan(1000), {"stamp": stamp})
    assert rpc.call("info")["buffer_bytes"] < 2 * MIB
    while deaf.notification()[1][1]["f0"]["stamp"] != 300:
        pass


def test_a_client_that_half_closes_and_never_reads_leaves_the_daemon_idle(daemon, rpc):
    rpc.call("set", fan(1000))
    deaf = daemon.connect()
    deaf.socket.sendall(msgpack.packb([0, 1, "frames", []]) * 200)
    deaf.socket.shutdown(socket.SHUT_WR)
    wait_until(lambda: rpc.call("info")["buffer_bytes"] > 2 * MIB)
    wait_until(lambda: cpu_seconds(daemon) == (time.sleep(0.05) or cpu_seconds(daemon)), "rest")
    for _ in range(200):
        assert len(deaf.result(1)["frames"]) == 1001


def test_clients_that_vanish_with_requests_in_flight_leave_nothing_behind(daemon, rpc):
    rpc.call("set", fan(500))
    before = descriptors(daemon)
    requests = [
        ("lookup", "world", "absent", {"timeout": 999}),
        ("subscribe", "world", None),
        ("mirror",),
        ("frames",),
        ("set", [link("f0", x=2)]),
        ("publish", [link("moving", "f0")]),
        ("clear_history",),
    ]
    for i in range(140):
        client = Rpc(daemon.address)
        for request in (requests * 2)[i % 7:][: 1 + i % 5]:
            client.send(*request)
        client.socket.sendall(b"\x94\x00")
        if i % 2:  # with a reset
            client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        client.close()
    wait_until(lambda: rpc.call("info")["connections"] == 1 and descriptors(daemon) == before)
    info = rpc.call("info")
    assert (info["waits"], info["subscriptions"]) == (0, 0) and info["buffer_bytes"] < MIB // 4


def test_a_thousand_connections_write_wait_and_are_told(daemon, rpc):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    clients = [daemon.connect() for _ in range(1000)]
    for i, client in enumerate(clients):
        client.send("set", [link(f"f{i}", x=i)])
        client.send("lookup", f"f{i}", "goal", {"timeout": 99})
    wait_until(lambda: rpc.call("info")["waits"] == 1000)
    rpc.call("set", [link("goal", x=1000)])
    assert [client.result(2)["translation"][0] for client in clients] == list(range(1000, 0, -1))
    assert_peak_below(daemon, 64 * MIB)


def test_running_out_of_descriptors_is_explained_and_survived(daemon, rpc):
    rpc.call("info")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (40, 40))
    with pytest.raises(Refusal, match="limit: .*file descriptors"):
        for _ in range(40):
            daemon.connect().call("info")
    for _ in range(100):
        daemon.connect()
    rpc.call("set", [link("a")])
    assert_idle(daemon)
    while len(daemon.connections) > 1:
        daemon.connections.pop().close()

    def is_answered():
        with suppress(ConnectionError, Refusal):
            return daemon.connect().call("info")

    assert wait_until(is_answered)["frames"] == 2


def test_saving_needs_no_spare_descriptor(daemon, rpc):
    rpc.call("info")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (descriptors(daemon),) * 2)
    rpc.call("set", fan(20_000))
    daemon.restart()
    assert daemon.connect().call("info")["frames"] == 20_001


def test_a_log_that_no_one_reads_stops_nothing():
    unread, log = os.pipe()
    command = [BIN / "frametreed", "--db", ":memory:", "--listen", "127.0.0.1:0"]
    streams = {"stdout": subprocess.PIPE, "stderr": log, "text": True}
    with subprocess.Popen(command, env=clean_environment(), **streams) as process:
        try:
            rpc = Rpc(process.stdout.readline().split()[-1])
            os.set_blocking(log, False)
            with suppress(BlockingIOError):
                while True:
                    os.write(log, bytes(4096))
            os.set_blocking(log, True)
            rpc.notify("remove", "absent")
            assert rpc.call("info")["refused_notifications"] == 1
        finally:
            process.kill()
    os.close(unread)
    os.close(log)


def test_a_daemon_started_without_standard_streams_works_and_exits_cleanly(db):
    address = f"unix:{db}.socket"
    command = ["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh", BIN / "frametreed", "--db", db]

    def connect():
        with suppress(OSError):
            return Rpc(address)

    with subprocess.Popen([*command, "--listen", address], env=clean_environment()) as process:
        try:
            wait_until(connect).call("set", [link("a")])
        finally:
            process.terminate()
    assert process.returncode == 0 and query(db, "SELECT count(*) FROM frames") == [(2,)]
