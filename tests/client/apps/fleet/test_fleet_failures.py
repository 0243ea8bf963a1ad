"""Restarts, partitions, duplicate owners, and messages that no real owner sends."""

import json
import re
import signal
import struct
import time

import pytest
from fleet_parts import NatsClient, converge, move, port_of, reserve_port
from harness import SECOND, wait_until


def change(owner, value):
    """Adds a frame, removes one and moves the robot."""
    owner.call("set", [{"frame": f"tool{value}", "parent": "finger"}], {"replace": "finger"})
    move(owner, value)


def is_fresh(follower, max_age=20):
    return isinstance(follower.lookup("r1/map", "r1/finger", max_age=max_age), dict)


@pytest.mark.parametrize("part", ["r1", "hub"])
def test_a_killed_fleet_program_catches_up(r1, hub, part):
    change(r1, 1)
    converge(hub, r1)
    program = {"r1": r1, "hub": hub}[part].fleet
    program.stop(signal.SIGKILL)
    change(r1, 2)
    program.start()
    converge(hub, r1)
    assert is_fresh(hub) and "error" not in hub.fleet.log() + r1.fleet.log()


def test_a_restarted_follower_keeps_its_mount_and_gets_the_poses_again(r1, hub):
    converge(hub, r1)
    hub.call("set", [{"frame": "r1/map", "parent": "site", "translation": [100, 0, 0]}])
    hub.daemon.stop(signal.SIGKILL)
    change(r1, 2)
    hub.start_daemon()
    wait_until(lambda: is_fresh(hub) and "r1/tool2" in hub.frames())
    wait_until(lambda: hub.lookup("site", "r1/base")["translation"] == [102, 0, 0])


def test_the_saved_pose_of_a_restarted_owner_is_not_fresh(r1, hub):
    converge(hub, r1)
    r1.daemon.stop()
    r1.fleet.says("waiting for the daemon")
    r1.start_daemon()
    converge(hub, r1)
    assert not is_fresh(hub, 1e6)
    change(r1, 2)
    converge(hub, r1)
    assert is_fresh(hub)


def test_work_goes_on_without_the_broker_and_an_empty_one_is_filled_again(
        start_owner, broker, r1, hub):
    converge(hub, r1)
    broker.stop(signal.SIGKILL)
    broker.erase()
    change(r1, 2)
    assert r1.lookup("map", "base")["translation"] == [2, 0, 0]
    early = start_owner(broker, "early", "--follow", "r1")
    early.fleet.says("waiting for the broker")
    broker.start()
    converge(hub, r1)
    converge(early, r1)
    broker.wait_for_stored("r1")
    r1.fleet.stop()
    late = start_owner(broker, "late", "--follow", "r1")
    wait_until(lambda: "r1/tool2" in late.frames())


def test_a_stream_is_not_read_while_it_holds_nothing(start_owner, broker):
    """nats-server 2.9.10 crashes on a read from a stream that it is still creating."""
    observer = NatsClient(broker)
    made = observer.request("$JS.API.STREAM.CREATE.ft_r1", b'{"name": "ft_r1"}')
    assert "error" not in json.loads(made)
    for request in "INFO", "MSG.GET":
        observer.subscribe(f"$JS.API.STREAM.{request}.ft_r1")
    start_owner(broker, "hub", "--follow", "r1")
    assert [observer.receive()[0] for _ in range(2)] == ["$JS.API.STREAM.INFO.ft_r1"] * 2


def test_a_broker_without_jetstream_still_serves_late_joiners(start_owner, start_broker):
    broker = start_broker(jetstream=False)
    r1 = start_owner(broker, "r1", robot=True)
    r1.fleet.says("JetStream is not storing")
    converge(start_owner(broker, "hub", "--follow", "r1"), r1)


def test_a_cut_off_owner_is_named_and_comes_back(start_owner, broker, link, hub):
    r1, r2 = start_owner(link, "r1", robot=True), start_owner(broker, "r2")
    r2.call("set", [{"frame": "dock", "parent": "map"}])
    converge(hub, r1)
    link.is_cut = True
    change(r1, 2)
    hub.fleet.says("'r1' is silent")
    assert not is_fresh(hub, 1)
    assert "silent_owner: r1: " in hub.daemon.cli("check", check=False).stdout
    assert json.loads(hub.daemon.cli("check", "--json", check=False).stdout)[
        "silent_owners"] == ["r1"]
    r1.fleet.says("lost the broker")
    change(r1, 3)
    link.is_cut = False
    converge(hub, r1)
    wait_until(lambda: move(r1, 4) or hub.daemon.cli("check", check=False).returncode == 0)


def test_poses_that_the_network_held_back_are_not_fresh(start_owner, link, hub):
    r1 = start_owner(link, "r1", robot=True)
    converge(hub, r1)
    link.is_cut = True
    for value in range(1, 10):
        move(r1, value)
        time.sleep(0.02)
    time.sleep(1.2)
    link.is_cut = False
    wait_until(lambda: hub.lookup("r1/map", "r1/base")["translation"][0] == 9)
    assert hub.lookup("r1/map", "r1/base", max_age=0.7) == "stale"


def test_a_second_owner_of_a_name_stops(start_owner, broker, r1, hub):
    converge(hub, r1)
    second = start_owner(broker, "r1")
    assert second.fleet.wait() == 1
    assert "another live owner has the name 'r1'" in second.fleet.log()
    r1.fleet.says("another live owner has the name 'r1'")
    change(r1, 2)
    converge(hub, r1)


def test_of_two_owners_that_meet_after_a_partition_the_later_stops(start_owner, broker, link, hub):
    first = start_owner(link, "r1", robot=True)
    converge(hub, first)
    link.is_cut = True
    second = start_owner(broker, "r1")
    second.call("set", [{"frame": "other", "parent": "map"}])
    converge(hub, second)
    link.is_cut = False
    assert second.fleet.wait() == 1
    converge(hub, first)


@pytest.mark.parametrize("at_first", [2, 3])
def test_a_cluster_that_loses_its_leader(start_owner, start_broker, at_first):
    """A stream that was made before the third server came must get its replicas later."""
    holders = [reserve_port() for _ in range(3)]
    routes = [f"nats://127.0.0.1:{port_of(holder)}" for holder in holders]
    config = 'server_name: n{}, cluster {{ name: site, listen: "{}", routes: {} }}'

    def start_nodes(numbers):
        return {f"n{i}": start_broker(config.format(i, routes[i][7:], json.dumps(routes)))
                for i in numbers}

    nodes = start_nodes(range(at_first))
    urls = ",".join(node.url for node in nodes.values())
    r1, hub = start_owner(urls, "r1", robot=True), start_owner(urls, "hub", "--follow", "r1")
    converge(hub, r1)
    wait_until(lambda: any(node.stream("r1") for node in nodes.values()), "the stream")
    nodes.update(start_nodes(range(at_first, 3)))
    for node in nodes.values():
        node.wait_for_stored("r1")

    leader = wait_until(lambda: nodes["n0"].stream("r1")["cluster"].get("leader"))
    nodes.pop(leader).stop(signal.SIGKILL)
    change(r1, 2)
    converge(hub, r1)
    converge(start_owner(urls, "late", "--follow", "r1"), r1)


class HandMadeOwner:
    """Speaks the wire format from Python. It has one joint."""

    def __init__(self, broker):
        self.nats = NatsClient(broker)
        self.snapshot = (
            struct.pack("<I", 2) + b"base\0\3\0" + b"arm\0\2\0base\0\0\0" +
            struct.pack("<7d", 0, 0, 0, 0, 0, 0, 1) + b"lift\0\0\2\0\0" +
            struct.pack("<7d", 0, 0, 0, 0, 1, 1, 0))
        self.digest = 0xcbf29ce484222325
        for byte in self.snapshot:
            self.digest = (self.digest ^ byte) * 0x100000001b3 % 2**64

    def send(self, word, body, version=1):
        header = struct.pack("<BQQd", version, 7, self.digest, time.monotonic() + 12345)
        self.nats.publish(f"ft.r1.{word}", header + body)

    def send_all(self, offset, stamp, position):
        self.send("beat", struct.pack("<BddQ", 1, time.time() + offset, 0, 0))
        self.send("defs.0", struct.pack("<HH", 0, 1) + self.snapshot)
        self.send("live", self.sample(stamp, position))

    def sample(self, stamp, position, frame=1):
        return struct.pack("<BBqdHHBd", 1, 0, stamp, 0, 1, frame, 0, position)


def test_a_clock_offset_is_reported_and_stamps_are_left_alone(broker, hub):
    owner, stamp = HandMadeOwner(broker), time.time_ns() - 7200 * SECOND
    wait_until(lambda: owner.send_all(-7200, stamp, 2) or "r1/arm" in hub.frames())
    wait_until(lambda: hub.lookup("r1/base", "r1/arm")["stamp"] == stamp)
    assert hub.lookup("r1/base", "r1/arm", max_age=60)["translation"] == [0, 0, 2]
    offset = re.search(r"'r1' is live; its clock offset is (\S+) s", hub.fleet.log())[1]
    assert float(offset) == pytest.approx(-7200, abs=5)


def test_an_offset_that_rounds_to_zero_has_no_minus_sign(r1, hub):
    """On one machine the offset is the network's delay, which counts as negative."""
    hub.fleet.says("'r1' is live; its clock offset is")
    assert "-0.000" not in hub.fleet.log()


def test_damaged_messages_are_reported_and_change_nothing(broker, hub):
    owner = HandMadeOwner(broker)
    wait_until(lambda: owner.send_all(0, 1, 1) or "r1/arm" in hub.frames())
    owner.send("live", owner.sample(2, 5), version=2)
    for bad in (owner.sample(3, float("nan")), owner.sample(4, 5)[:-1], owner.sample(5, 5, frame=0),
                owner.sample(6, 5) + owner.sample(6, 5, frame=9)):
        owner.send("live", bad)
    owner.nats.publish("ft.r1.defs.0", b"")
    owner.send("live", owner.sample(7, 2))
    wait_until(lambda: hub.frames()["r1/arm"]["newest"] == 7)
    assert hub.frames()["r1/arm"]["samples"] <= 2
    assert "messages from 'r1' that are damaged" in hub.fleet.log()
