"""Frames that are copies from elsewhere, and samples that are old when they arrive."""

import pytest

JOINT = {"frame": "arm", "parent": "base", "joint": {"name": "elbow", "type": "revolute"}}
COPIES = [{**frame, "imported": True} for frame in
          [{"frame": "map"}, {"frame": "base", "parent": "map", "dynamic": True}, JOINT,
           {"frame": "tool", "parent": "arm"}]]
WRITES = {
    "base": lambda rpc, **options: rpc.call("publish", [{"frame": "base"}], options),
    "arm": lambda rpc, **options: rpc.call("set_joints", {"elbow": 1}, options),
}


def listing(rpc):
    return {entry["frame"]: entry for entry in rpc.call("frames")["frames"]}


def imported(rpc):
    return {name for name, entry in listing(rpc).items() if entry.get("imported")}


def test_the_mark_is_saved_and_the_samples_are_not(daemon, rpc):
    rpc.call("set", COPIES)
    rpc.call("publish", [{"frame": "own", "parent": "map"}])
    rpc.call("publish", [{"frame": "box", "parent": "shelf"}], {"imported": True})
    for write in WRITES.values():
        write(rpc)
    daemon.restart()
    rpc = daemon.connect()
    assert imported(rpc) == {"map", "base", "arm", "tool", "box", "shelf"}
    assert [name for name, entry in listing(rpc).items() if entry.get("samples")] == ["own"]


@pytest.mark.parametrize("frame, write", [
    ("map", ["set", [{"frame": "map"}]]),
    ("map", ["publish", [{"frame": "map", "parent": "site"}]]),
    ("arm", ["set", [JOINT]]),
    ("tool", ["update", [{"frame": "tool", "translation": [1, 0, 0]}]]),
    ("tool", ["reparent", "tool", "base"]),
])
def test_a_local_definition_ends_the_mark(rpc, frame, write):
    rpc.call("set", COPIES)
    rpc.call(*write)
    assert imported(rpc) == {"map", "base", "arm", "tool"} - {frame}


def test_undo_and_an_export_bring_the_mark_back(daemon, rpc, tmp_path):
    rpc.call("set", COPIES)
    (tmp_path / "all.json").write_text(daemon.cli("export").stdout)
    rpc.call("set", [JOINT])
    rpc.call("undo", rpc.call("info")["revision"])
    assert len(imported(rpc)) == 4
    rpc.call("remove", "map", {"recursive": True})
    daemon.cli("load", tmp_path / "all.json")
    assert len(imported(rpc)) == 4


def test_a_bare_undo_passes_over_imports(rpc):
    rpc.call("set", [{"frame": "imported", "parent": "site"}])
    rpc.call("set", COPIES)
    rpc.call("set", [{"frame": "tool", "imported": True}])
    rpc.call("remove", "tool")
    assert set(rpc.call("undo")["after"]) == {"imported", "site"}
    rpc.call("remove", "map", {"recursive": True})
    rpc.call("undo")
    assert set(listing(rpc)) == {"map", "base", "arm"}
    rpc.call("undo")
    assert listing(rpc) == {}


@pytest.mark.parametrize("frame", WRITES)
def test_the_age_of_a_sample_counts(rpc, frame):
    rpc.call("set", COPIES)
    parent = listing(rpc)[frame]["parent"]
    for stamp in range(3):  # the later ones take the fast paths
        WRITES[frame](rpc, stamp=stamp, age=1e6)
        rpc.refused("stale", "lookup", parent, frame, {"max_age": 1e6 - 1})
        assert rpc.call("lookup", parent, frame, {"max_age": 1e6 + 100})["stamp"] == stamp
    WRITES[frame](rpc, stamp=3)
    assert rpc.call("lookup", parent, frame, {"max_age": 100})["stamp"] == 3
    for age in -1, 2e9, 1e300:
        rpc.refused("invalid", "set_joints", {}, {"age": age})


@pytest.mark.parametrize("frame", WRITES)
def test_a_sample_of_unknown_age_is_always_stale(rpc, frame):
    rpc.call("set", COPIES)
    parent = listing(rpc)[frame]["parent"]
    WRITES[frame](rpc, stamp=100, restored=True)
    assert rpc.call("lookup", parent, frame)["restored"]
    rpc.refused("stale", "lookup", parent, frame, {"max_age": 1e9})
    WRITES[frame](rpc, stamp=5)
    assert rpc.call("lookup", parent, frame, {"max_age": 100, "strict": True})["stamp"] == 5
    WRITES[frame](rpc, stamp=6, restored=True)
    rpc.refused("stale", "lookup", parent, frame, {"max_age": 1e9})
