"""Heavy reads run in worker processes. The tests stop a worker, so that none depends on timing."""

import os
import resource
import signal
import socket
import struct
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from harness import SECOND, Refusal, wait_until
from strain import MIB, chain, expect_close, fan
from wire_poses import joint, link, sample, x_of

LINKS = 40
INSTANTS = 50_000
TIMES = np.linspace(0, 3 * SECOND, INSTANTS, dtype="<i8")
TIP = f"f{LINKS - 1}"
TRAJECTORY = ("trajectory", "world", TIP, TIMES.tobytes(), {"interpolation": "cubic"})


def state_of(pid):
    """The state and the parent of a process, or None if it has gone."""
    with suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return state, int(parent)
    return None


def workers(daemon):
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return {pid for pid in pids if (state_of(pid) or "  ")[1] == daemon.process.pid}


def stop_worker(daemon, known=frozenset()):
    """Waits for a new worker, and stops it once it has closed the daemon's descriptors."""
    pid = wait_until(lambda: workers(daemon) - known, "a worker").pop()
    wait_until(lambda: os.getpriority(os.PRIO_PROCESS, pid) == min(19, os.nice(0) + 5))
    os.kill(pid, signal.SIGSTOP)
    return pid


def moving_chain(rpc):
    """Each link is at x = t."""
    for second in range(4):
        frames = [link(f"f{i}", f"f{i - 1}" if i else "world", second) for i in range(LINKS)]
        rpc.call("publish", frames, {"stamp": second * SECOND})
    return rpc


def assert_whole_trajectory(result):
    poses = np.frombuffer(result["poses"]).reshape(-1, 7)
    np.testing.assert_allclose(poses[:, 0], LINKS * TIMES / SECOND, atol=1e-6)


@pytest.fixture
def rpc(daemon):
    return moving_chain(daemon.connect())


def test_others_read_and_write_during_a_heavy_read_which_sees_none_of_it(daemon, rpc):
    heavy = rpc.send(*TRAJECTORY)
    worker, other = stop_worker(daemon), daemon.connect()
    other.call("publish", [sample(TIP, 2, x=100)])
    other.call("remove", "f5", {"recursive": True})
    assert x_of(other, "f4") == 15
    os.kill(worker, signal.SIGCONT)
    assert_whole_trajectory(rpc.result(heavy))
    wait_until(lambda: not workers(daemon), "the worker to be reaped")


def test_later_requests_of_the_connection_wait_their_turn(daemon, rpc):
    sent = [rpc.send(*TRAJECTORY), rpc.send("remove", TIP), rpc.send("lookup", "world", "f0")]
    worker = stop_worker(daemon)
    assert x_of(daemon.connect(), TIP) == 3 * LINKS
    os.kill(worker, signal.SIGCONT)
    while len(rpc.replies) < 3:
        rpc.receive()
    assert list(rpc.replies) == sent
    assert_whole_trajectory(rpc.result(sent[0]))


def test_only_four_run_at_once(daemon, rpc):
    clients, stopped = [daemon.connect() for _ in range(5)], set()
    for client in clients[:4]:
        client.send(*TRAJECTORY)
        stopped.add(stop_worker(daemon, stopped))
    last = clients[4].send(*TRAJECTORY)
    for _ in range(50):
        rpc.call("info")
    assert workers(daemon) == stopped
    clients[0].close()
    assert_whole_trajectory(clients[4].result(last))


@pytest.mark.parametrize("how", ["tcp", "reset", "unix"])
def test_a_read_stops_when_its_client_has_gone(start_daemon, tmp_path, how):
    daemon = start_daemon(listen=f"unix:{tmp_path}/socket" if how == "unix" else None)
    rpc = moving_chain(daemon.connect())
    rpc.send(*TRAJECTORY)
    stop_worker(daemon)
    if how == "reset":
        rpc.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    rpc.close()
    wait_until(lambda: not workers(daemon), "the worker to end")
    assert daemon.connect().call("info")["connections"] == 1


def test_a_client_that_has_only_stopped_sending_gets_its_replies(daemon, rpc):
    heavy, light = rpc.send(*TRAJECTORY), rpc.send("lookup", "world", "f0")
    worker = stop_worker(daemon)
    rpc.socket.shutdown(socket.SHUT_WR)
    assert rpc.socket.recv(16, socket.MSG_PEEK) == b"\x94"
    os.kill(worker, signal.SIGCONT)
    assert_whole_trajectory(rpc.result(heavy))
    assert rpc.result(light)["translation"] == [3, 0, 0]
    expect_close(rpc)


def test_a_worker_that_is_killed_gives_limit(daemon, rpc):
    heavy = rpc.send(*TRAJECTORY)
    os.kill(stop_worker(daemon), signal.SIGKILL)
    with pytest.raises(Refusal, match="limit.*has ended"):
        rpc.result(heavy)
    assert x_of(rpc, "f0") == 3


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_the_daemon(daemon, rpc, how):
    rpc.send(*TRAJECTORY)
    worker = stop_worker(daemon)
    assert daemon.stop(how) == (0 if how == signal.SIGTERM else -how)
    wait_until(lambda: (state_of(worker) or "Z")[0] == "Z", "the worker to end")
    daemon.start()


def test_without_a_worker_the_daemon_answers_by_itself(daemon, rpc):
    other = daemon.connect()
    other.call("info")
    before = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, before[1]))
    assert_whole_trajectory(rpc.call(*TRAJECTORY))
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, before)
    assert "cannot start a process" in daemon.log()


def test_a_heavy_read_gives_the_same_errors_and_can_wait(daemon, rpc):
    times = np.linspace(0, 4 * SECOND, INSTANTS, dtype="<i8").tobytes()
    assert rpc.refused("too_new", "trajectory", "world", "f3", times).details["newest"] == 3e9
    late = rpc.refused("timeout", "trajectory", "world", "f3", times, {"timeout": 0.05})
    assert late.details["cause"] == "too_new"
    waiting = rpc.send("trajectory", "world", "f3", times, {"timeout": 30})
    assert rpc.call("info")["waits"] == 1
    daemon.connect().call("publish", [link(f"f{i}", None, 4) for i in range(4)],
                          {"stamp": 4 * SECOND})
    assert np.frombuffer(rpc.result(waiting)["poses"])[-7] == 16


def test_a_large_cloud_can_wait_for_its_frame(daemon, rpc):
    cloud = np.arange(900_000, dtype=float)
    waiting = rpc.send("transform", "world", "lidar", cloud.tobytes(), {"timeout": 30})
    assert rpc.call("info")["buffer_bytes"] >= cloud.nbytes
    rpc.call("set", [link("lidar", x=1)])
    assert (np.frombuffer(rpc.result(waiting)["data"]) == cloud + [1, 0, 0] * 300_000).all()
    wait_until(lambda: rpc.call("info")["buffer_bytes"] < MIB)


def test_a_heavy_subscription_sends_only_what_has_changed(daemon):
    rpc, writer = daemon.connect(), daemon.connect()
    writer.call("set", fan(20_000))
    rpc.call("subscribe", "world", None)

    def update():
        return rpc.notification()[1][1]

    assert len(update()) == 20_001
    writer.call("set", [link("f7", x=5)])
    assert {name: pose["translation"] for name, pose in update().items()} == {"f7": [5, 0, 0]}
    writer.call("set", fan(3), {"replace": "world"})
    gone = update()
    assert gone.keys() == {f"f{i}" for i in range(3, 20_000)}
    assert {pose["error"][0] for pose in gone.values()} == {"unknown_frame"}
    writer.call("set", [link("f2", x=6), link("f9", x=1)])
    assert update().keys() == {"f2", "f9"}


def test_unsubscribing_stops_the_worker(daemon):
    rpc = daemon.connect()
    for second in range(2):
        frames = [{**frame, "stamp": second * SECOND - i} for i, frame in enumerate(chain(5000))]
        rpc.call("publish", frames)
    subscription = rpc.call("subscribe", "world", None, {"time": "common"})
    stop_worker(daemon)
    rpc.call("unsubscribe", subscription)
    wait_until(lambda: not workers(daemon), "the worker to end")
    assert rpc.call("info")["subscriptions"] == 0 and not rpc.notifications


def child_faults(daemon):
    """It grows with each worker that has been reaped."""
    return int(Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()[8])


def test_heavy_reads_of_every_kind_leave_the_loop_and_light_ones_do_not(daemon):
    rpc = daemon.connect()
    rpc.call("set", [*chain(50_000), joint("wheel")])
    for second, position in enumerate((0, 1e5)):
        rpc.call("set_joints", {"wheel": position}, {"stamp": second * SECOND})
    wait_until(lambda: not workers(daemon))
    before = child_faults(daemon)
    rpc.call("lookup", "f49990", "f49999")
    rpc.call("lookup_many", "world", ["f1", "f2"])
    rpc.call("trajectory", "world", "wheel", list(range(100)))
    rpc.call("transform", "world", "f9", bytes(24 * 10_000))
    assert not workers(daemon) and child_faults(daemon) == before
    for request in [
        ("lookup", "world", "f49999"),
        ("lookup_many", "world", None),
        ("lookup_many", "f49999", ["f1"]),
        ("transform", "world", "f9", bytes(24 * 500_000)),
        ("velocity", "world", "wheel", {"window": 1}),
        ("frames",),
        ("log",),
    ]:
        rpc.call(*request)
        before = wait_until(lambda: (now := child_faults(daemon)) > before and now, request[0])


def test_a_message_that_needs_more_memory_than_the_limit_is_refused(start_daemon):
    rpc = start_daemon("--max-buffer-bytes", "16M").connect()
    rpc.call("set", [link("a")])
    for request in [("transform", "world", "a", [[0, 0, 0]] * 500_000), ("set", [{}] * 100_000)]:
        assert "--max-buffer-bytes" in rpc.refused("limit", *request).message
    assert len(rpc.call("transform", "world", "a", [[0, 0, 0]] * 50_000)["data"]) == 50_000


def test_a_large_message_gets_the_errors_of_a_small_one(rpc):
    padding = [0] * 100_000
    assert "did you mean 'lookup'" in rpc.refused("unknown_method", "lookp", padding).message
    rpc.refused("invalid", padding, padding)
    rpc.refused("invalid", "set", padding)
    assert x_of(rpc, "f0") == 3
