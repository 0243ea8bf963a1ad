"""Ten times the frames may cost ten times as much, and not a hundred."""

import resource
import socket
from contextlib import ExitStack
from math import inf

import msgpack
import pytest
from harness import PATIENCE, wait_until
from strain import chain, cpu_seconds, fan, peak_memory
from wire_poses import joint, link

USUAL = 2000
# Caches make linear work look worse than linear.
MOST = 40


def costs(start_daemon, db, shape, count):
    """The daemon's CPU time for each step, and the memory that it came to use."""
    daemon, spent = start_daemon(db=db), {}
    rpc, empty = daemon.connect(), peak_memory(daemon)

    def step(name, *requests):
        before = cpu_seconds(daemon)
        results = [rpc.result(sent) for sent in [rpc.send(*request) for request in requests]]
        spent[name] = cpu_seconds(daemon) - before
        return results[-1]

    frames, last, most = shape(count), f"f{count - 1}", count * 4 // 5
    step("set leaves first", ("set", frames[::-1]))
    step("replace", ("set", frames[:most], {"replace": "world"}))
    step("set one by one", *(("set", [frame]) for frame in frames[most:]))
    spent["memory"] = peak_memory(daemon) - empty
    daemon.restart()
    spent["start"] = cpu_seconds(daemon)
    rpc = daemon.connect()
    assert step("remove", ("remove", "world", {"recursive": True})) == count + 1

    # With no file, so that the saving of samples is not charged to whichever step it falls in.
    daemon = start_daemon()
    rpc = daemon.connect()
    step("set joints", ("set", [joint(frame["frame"], parent=frame["parent"]) for frame in frames]))
    step("drive", ("set_joints", {frame["frame"]: 1 for frame in frames}, {"stamp": 0}))
    step("set dynamic", ("set", shape(count, dynamic=True)))
    step("publish", *(("publish", frames, {"stamp": stamp}) for stamp in (0, 2)))
    for time in ("latest", "common", 1):
        poses = step(f"all at {time}", ("lookup_many", last, None, {"time": time}))
        assert poses["world"]["translation"] == [-count if shape is chain else -1, 0, 0]
    step("list", ("frames", {"limit": 100_000}))
    spent["memory with samples"] = peak_memory(daemon) - empty
    return spent


@pytest.mark.parametrize("shape", [chain, fan])
def test_time_and_memory_are_linear(start_daemon, tmp_path, shape):
    best = {}
    # A busy machine can blur one measurement, but quadratic work shows in all.
    for attempt in range(3):
        usual = costs(start_daemon, tmp_path / f"usual{attempt}.db", shape, USUAL)
        large = costs(start_daemon, tmp_path / f"large{attempt}.db", shape, 10 * USUAL)
        best = {name: min(large[name] / usual[name], best.get(name, inf)) for name in usual}
        if max(best.values()) < MOST:
            break
    assert {name: ratio for name, ratio in best.items() if ratio >= MOST} == {}


def test_10000_connections_are_all_served(start_daemon):
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < 10_200:
        pytest.skip("this process may not open 10,000 files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    daemon = start_daemon("--max-connections", "10000")
    first = daemon.connect()
    first.call("set", [link("camera", x=1)])
    host, port = daemon.address.rsplit(":", 1)
    request = msgpack.packb([0, 1, "lookup", ["world", "camera"]])
    with ExitStack() as stack:
        others = [stack.enter_context(socket.create_connection((host, int(port)), PATIENCE))
                  for _ in range(9999)]
        for each in others:
            each.sendall(request)
        assert all(msgpack.unpackb(each.recv(200))[3]["translation"][0] == 1 for each in others)
        assert first.call("info")["connections"] == 10_000
        daemon.connect().refused("limit", "ping")
        print(f"\n10,000 connections: at most {peak_memory(daemon) >> 20} MiB")
    wait_until(lambda: first.call("info")["connections"] == 1, "the connections to close")
