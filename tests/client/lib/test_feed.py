"""The daemon sends the messages that docs/reference/mirror.md describes."""

import struct
from unittest.mock import ANY

import msgpack


def update(rpc):
    """The `changes` since the last call."""
    assert rpc.call("mirror_sync") is None
    messages, rpc.notifications = rpc.notifications, []
    assert {method for method, _ in messages} <= {"changes"}
    return [params[0] for _, params in messages]


def sample(x, stamp, parent="world"):
    return {"frame": "cart", "parent": parent, "translation": [x, 0, 0], "stamp": stamp}


def row(x, stamp):
    return struct.pack("<q7d", stamp, x, 0, 0, 0, 0, 0, 1)


def test_a_snapshot_has_definitions_and_a_change_only_the_new_samples(rpc):
    rpc.call("publish", [sample(1, 10), sample(2, 20)])
    assert rpc.call("mirror") is None
    [snapshot] = update(rpc)
    entries = {entry["link"]["frame"]: entry for entry in snapshot["frames"]}
    assert snapshot["reset"] is True and set(entries) == {"world", "cart"}
    assert entries["cart"]["link"]["parent"] == "world"
    assert entries["cart"]["samples"] == row(1, 10) + row(2, 20)

    rpc.call("publish", [sample(3, 15)])
    [change] = update(rpc)
    assert change["clock"] > snapshot["clock"] and "reset" not in change
    assert change["frames"] == [
        {"frame": "cart", "oldest": 10, "from": 15, "samples": row(3, 15) + row(2, 20), "age": ANY,
         "arrival_age": ANY, "gap_threshold": ANY}
    ]
    assert update(rpc) == []


def test_samples_under_other_parents_name_them(rpc):
    rpc.call("publish", [sample(1, 10, "dock"), sample(1, 20, "dock"), sample(1, 30)])
    rpc.call("mirror", {"frames": ["cart"]})
    entries = {entry["link"]["frame"]: entry for entry in update(rpc)[0]["frames"]}
    assert set(entries) == {"cart", "dock", "world"}
    assert entries["cart"]["parents"] == ["dock", None, "world"]
    assert entries["cart"]["scales"] == struct.pack("<9d", *[1] * 9)


def test_a_removal_does_not_hold_back_the_frames_that_changed_with_it(start_daemon):
    rpc = start_daemon().connect()
    rpc.call("set", [{"frame": "old"}])
    rpc.call("mirror")
    update(rpc)
    rpc.socket.sendall(
        msgpack.packb([2, "set", [[{"frame": "new"}]]]) + msgpack.packb([2, "remove", ["old"]])
    )
    changes = update(rpc)
    assert [name for each in changes for name in each.get("removed", [])] == ["old"]
    assert [entry for each in changes for entry in each["frames"]] == [{"link": ANY}]
    assert not any(each.get("more") for each in changes)


def test_a_connection_feeds_one_mirror_and_a_refused_one_does_not_count(rpc):
    rpc.refused("invalid", "mirror_sync")
    rpc.refused("invalid", "mirror", {"frames": [""]})
    rpc.call("mirror")
    rpc.refused("limit", "mirror")
