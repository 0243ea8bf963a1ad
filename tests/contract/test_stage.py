"""A `set` in several messages, and `replace` of several trees: each is one write."""

import signal

from harness import wait_until
from wire_poses import link, listing, x_of


def test_staged_frames_appear_together_with_the_set(daemon):
    rpc, other = daemon.connect(), daemon.connect()
    rpc.call("stage", [link("c", "b", 1)])
    rpc.call("stage", [link("b", "a", 2)], {"staged": 1})
    assert other.call("info")["frames"] == 0
    change = rpc.call("set", [link("a", x=4)], {"staged": 2, "report": True})
    assert change["revision"] == 1 and change["after"].keys() == {"world", "a", "b", "c"}
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert x_of(daemon.connect(), "c") == 7


def test_a_fault_in_any_part_changes_nothing(rpc):
    rpc.call("stage", [link("a", "b")])
    rpc.refused("cycle", "set", [link("b", "a")], {"staged": 1})
    rpc.call("stage", [link("a")])
    rpc.refused("invalid", "set", [link("a")], {"staged": 1})
    for fault in [{"frame": "b", "colour": 1}, link("b" * 256)]:
        rpc.call("stage", [link("a")])
        rpc.notify("stage", [fault], {"staged": 1})
        assert "refused or lost" in rpc.refused("invalid", "set", [], {"staged": 2}).message
    assert rpc.call("info")["frames"] == 0


def test_staged_frames_belong_to_one_connection_and_one_set(daemon):
    rpc = daemon.connect()
    rpc.call("stage", [link("a")])
    daemon.connect().refused("invalid", "set", [], {"staged": 1})
    rpc.call("set", [link("b")])
    rpc.refused("invalid", "set", [], {"staged": 1})
    rpc.call("stage", [link("c")])
    rpc.call("stage", [link("d")])
    rpc.call("set", [], {"staged": 1})
    assert listing(rpc).keys() == {"world", "b", "d"}


def test_all_connections_share_the_limit_and_a_closed_one_gives_its_part_back(start_daemon):
    daemon = start_daemon("--max-frames", "5")
    first, second = daemon.connect(), daemon.connect()
    frames = [link(name) for name in "abc"]
    first.call("stage", frames)
    assert "--max-frames" in second.refused("limit", "stage", frames).message
    first.close()
    wait_until(lambda: second.call("info")["connections"] == 1)
    second.call("stage", frames)


def test_replace_takes_several_trees_in_any_nesting(rpc):
    frames = [link("a1", "a"), link("a2", "a1"), link("a3", "a2"), link("b1", "b"), link("c1", "c")]
    for tops in (["a", "a2", "b"], ["b", "a2", "a", "a"]):
        rpc.call("set", frames)
        assert sorted(rpc.call("set", [link("b2", "b")], {"replace": tops})) == ["a3", "b1"]
        assert listing(rpc).keys() == {"a", "a1", "a2", "b", "b2", "c", "c1"}


def test_replace_removes_nothing_if_one_of_its_trees_cannot_go(rpc):
    rpc.call("set", [link("a1", "a"), link("b1", "b")])
    rpc.call("lock", "b1")
    rpc.refused("locked", "set", [link("a2", "a")], {"replace": ["a", "b"]})
    rpc.refused("unknown_frame", "set", [], {"replace": ["a", "c"]})
    for wrong in ([], ["a", 1]):
        rpc.refused("invalid", "set", [], {"replace": wrong})
    assert listing(rpc).keys() == {"a", "a1", "b", "b1"}
