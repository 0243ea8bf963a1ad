"""`lock` and `unlock`."""

import pytest
from change_log import revision
from wire_poses import joint, link, listing, refuse_write, sample, x_of


@pytest.fixture(autouse=True)
def robot(rpc):
    rpc.call("set", [link("base"), link("cam", "base", 1), joint("lift"), {"frame": "loose"},
                     link("cup", dynamic=True), link("other")])
    rpc.call("set", [link("cam", "base", 2)])
    rpc.call("lock", ["cam", "lift", "cup", "loose"])


@pytest.mark.parametrize("frame, write", [
    ("cam", ("set", [link("cam", "base", 3)])),
    ("cam", ("set", [{"frame": "cam"}], {"dry_run": True})),
    ("cam", ("set", [], {"replace": "base"})),
    ("cam", ("update", [link("cam", "base", 3)])),
    ("cam", ("remove", "cam")),
    ("cam", ("remove", "base", {"recursive": True})),
    ("cam", ("reparent", "cam", "other")),
    ("cam", ("undo",)),
    ("cam", ("undo", 2)),
    ("loose", ("attach", "loose", "base", {})),
    ("loose", ("publish", [sample("loose", 1)])),
    ("cup", ("publish", [sample("new", 1), sample("cup", 1, parent="base")], {"ttl": 5})),
])
def test_no_write_gets_around_a_lock_even_after_a_restart(daemon, rpc, frame, write):
    assert refuse_write(rpc, "locked", *write).details["frame"] == frame
    daemon.restart()
    assert frame in refuse_write(daemon.connect(), "locked", *write).message


def test_samples_and_the_same_definition_are_allowed(rpc):
    rpc.call("set", [link("cam", "base", 2), joint("lift"), link("cup", dynamic=True)])
    rpc.call("set", [link("base", x=5), link("lens", "cam")])
    rpc.call("set_joints", {"lift": 3})
    rpc.call("publish", [sample("cup", 1, 4)])
    assert [x_of(rpc, frame) for frame in ("lens", "lift", "cup")] == [7, 3, 4]
    rpc.call("clear_history")
    locked = {name for name, entry in listing(rpc).items() if entry.get("locked")}
    assert locked == {"cam", "lift", "cup", "loose"}


def test_locks_keep_samples_and_do_not_count_as_later_work(rpc):
    rpc.call("set_joints", {"lift": 3})
    rpc.call("unlock", ["cam", "lift"])
    refuse_write(rpc, "invalid", "undo", revision(rpc))
    rpc.call("undo")
    assert (x_of(rpc, "cam"), x_of(rpc, "lift")) == (1, 3)


def test_a_lock_is_atomic(rpc):
    refuse_write(rpc, "unknown_frame", "lock", ["base", "bsae"])
