"""Revisions, the log, `undo`, `if_revision` and `dry_run`."""

import random
import time

import pytest
from change_log import assert_log_agrees, changes, defined, revision
from harness import Refusal
from wire_poses import SHEAR, joint, link, listing, refuse_write, sample, turn, x_of


@pytest.fixture(params=["file", "memory"])
def rpc(request, start_daemon, tmp_path):
    db = tmp_path / "frames.db" if request.param == "file" else ":memory:"
    return start_daemon(db=db).connect()


def test_a_change_says_who_did_what_and_when(rpc):
    rpc.call("hello", {"name": "calibrator"})
    rpc.call("set", [link("cam", x=1)])
    early = time.time_ns()
    assert rpc.call("set", [link("cam", x=2)], {"note": "zweiter Versuch\nµ"}) is None
    second, first = changes(rpc)
    assert early <= second.pop("time") <= time.time_ns()
    at = [{**link("cam", x=x), "rotation": [0, 0, 0, 1]} for x in range(3)]
    assert second == {"revision": 2, "by": "calibrator", "note": "zweiter Versuch\nµ",
                      "method": "set", "before": {"cam": at[1]}, "after": {"cam": at[2]}}
    assert first["before"] == {"cam": None, "world": None} and first["note"] is None
    assert first["after"]["world"] == {"frame": "world", "parent": None}


def test_only_a_changed_definition_gets_a_revision(rpc):
    rpc.call("set", [link("cam"), joint("lift")])
    assert rpc.call("set", [link("cam")], {"report": True})["revision"] is None
    rpc.call("reparent", "cam", "world")
    rpc.call("publish", [sample("cup", 1, parent="table"), sample("cup", 2)])
    rpc.call("set_joints", {"lift": 1})
    rpc.call("clear_history", {"frames": ["lift"]})
    rpc.refused("cycle", "set", [link("world", "cam")])
    assert rpc.call("unlock", "cam")["revision"] is None and revision(rpc) == 1
    # The cup's past names the table, but its definition does not.
    assert list(rpc.call("remove", "table", {"report": True})["after"]) == ["table"]


def test_bad_notes_are_refused(rpc):
    refuse_write(rpc, "limit", "set", [link("a")], {"note": "x" * 1025})
    refuse_write(rpc, "invalid", "set", [link("a")], {"note": b"\xff"})


def test_pages_and_the_filter(rpc):
    for x in range(7):
        rpc.call("set", [link("cam" if x % 2 else "camera", x=x), link("other", x=x)])
    assert [change["revision"] for change in changes(rpc, limit=2)] == [7, 6, 5, 4, 3, 2, 1]
    only = changes(rpc, frame="/cam", limit=1)
    assert [(c["revision"], list(c["after"])) for c in only] == [(r, ["cam"]) for r in (6, 4, 2)]
    assert changes(rpc, frame="set") == []


@pytest.mark.parametrize("write, result", [
    (("set", [link("b", x=5)], {"replace": "world"}), ["a"]),
    (("remove", ["a", "b", "a"], {}), 2),
    (("reparent", "b", "world", {}), None),
])
def test_a_dry_run_reports_what_the_write_then_does(rpc, write, result):
    rpc.call("set", [link("a", x=1), link("b", "a")])
    *call, options = write
    before, commits = listing(rpc), rpc.call("info")["commits"]
    dry = rpc.call(*call, {**options, "dry_run": True})
    assert (listing(rpc), revision(rpc), rpc.call("info")["commits"]) == (before, 1, commits)
    real = rpc.call(*call, {**options, "report": True})
    assert (dry["revision"], real["revision"], real["result"]) == (None, 2, result)
    assert {**dry, "revision": 2, "time": real["time"]} == real


def test_undo_brings_a_subtree_back_and_keeps_later_work(rpc):
    rpc.call("set", [link("arm", matrix=SHEAR), joint("lift", parent="arm", lower=-1),
                     joint("twin", parent="lift", mimic={"joint": "lift", "multiplier": 2}),
                     link("cup", "arm", 3, dynamic=True, rotation=turn(1))])
    before = defined(rpc)
    rpc.call("remove", "arm", {"recursive": True})
    rpc.call("set", [link("later")])
    assert rpc.call("undo", 2, {"note": "oops"})["revision"] == 4
    assert defined(rpc) == {**before, "later": defined(rpc)["later"]}
    rpc.call("set_joints", {"lift": 1})
    assert x_of(rpc, "twin", target="lift") == 2
    rpc.call("undo")
    assert defined(rpc).keys() == {"world", "later"}
    rpc.call("undo", {"note": "again"})
    assert defined(rpc).keys() == {*before, "later"}
    assert_log_agrees(rpc)


def test_undo_keeps_a_joints_samples(rpc):
    rpc.call("set", [joint("lift")])
    rpc.call("update", [{"frame": "lift", "translation": [10, 0, 0]}])
    rpc.call("set_joints", {"lift": 2})
    rpc.call("undo")
    assert x_of(rpc, "lift") == 2


def test_undo_keeps_a_rest_pose_under_its_own_parent(rpc):
    rpc.call("set", [link("cup", x=4, dynamic=True), link("hand")])
    rpc.call("publish", [sample("cup", 1, parent="hand")])
    rpc.call("remove", "cup")
    rpc.call("undo")
    rpc.refused("no_data", "lookup", "hand", "cup")
    rpc.call("publish", [sample("cup", 2)])
    rpc.call("clear_history")
    assert x_of(rpc, "cup") == 4


@pytest.mark.parametrize("later", [
    [("set", [link("b", "a", 9)])],
    [("set", [link("b", "a", 9)]), ("undo",)],
    [("remove", "b")],
    [("set", [link("child", "new")])],
    [("set", [link("gone")]), ("remove", "gone")],
    [("publish", [sample("gone", 1)])],
    [("publish", [sample("gone", 1)], {"ttl": 60})],
    [("remove", "old_parent")],
])
def test_undo_refuses_to_overwrite_later_work(rpc, later):
    rpc.call("set", [link("a"), link("gone", "a"), link("old_parent"), link("b", "old_parent")])
    rpc.call("set", [link("b", "a", 1), link("new", "a")], {"replace": "a"})
    for write in later:
        rpc.call(*write)
    refuse_write(rpc, "conflict", "undo", 2)


def test_undo_needs_a_change(rpc):
    for params in [(), (0,), (1,), ("1",)]:
        rpc.refused("invalid", "undo", *params)


def test_if_revision_looks_only_at_the_frames_that_would_change(rpc):
    rpc.call("set", [link("a"), link("b"), link("c")])
    rpc.call("set", [link("b", x=1)])
    rpc.call("remove", "c")
    since = {"if_revision": 1}
    for write in [("set", [link("b", x=2)]), ("set", [link("c")]), ("remove", "b"),
                  ("set", [link("d", "c")]), ("update", [link("b", x=3)]), ("lock", "b")]:
        assert refuse_write(rpc, "conflict", *write, since).details["frame"] in "bc"
    rpc.call("set", [link("a", x=1), link("b", x=1), link("d")], since)
    refuse_write(rpc, "conflict", "set", [link("a", x=2)], {"if_revision": 0})
    refuse_write(rpc, "conflict", "set", [link("a", x=2)], {"if_revision": 99})


def test_if_revision_sees_what_publish_made_and_a_retry_succeeds(rpc):
    rpc.call("set", [link("a")])
    since = {"if_revision": revision(rpc)}
    rpc.call("publish", [sample("base", 1)])
    revision(rpc)
    refuse_write(rpc, "conflict", "set", [link("base")], since)
    rpc.call("set", [link("base")], {"if_revision": revision(rpc)})


def test_pipelined_edits_see_each_other(rpc):
    rpc.call("set", [link("a")])
    sent = [rpc.send("set", [link("a", x=1)], {"if_revision": 1, "report": True}),
            rpc.send("set", [link("a", x=2)], {"if_revision": 1}),
            rpc.send("undo"), rpc.send("lock", "a"), rpc.send("remove", "a")]
    outcomes = []
    for request in sent:
        try:
            outcomes.append(rpc.result(request)["revision"])
        except Refusal as refusal:
            outcomes.append(refusal.code)
    assert outcomes == [2, "conflict", 3, 4, "locked"]
    assert_log_agrees(rpc)


def test_the_log_explains_the_tree_after_random_edits(rpc):
    rng = random.Random(16)
    for _ in range(40):
        sent = []
        for _ in range(rng.choice([1, 20])):
            a, b = rng.sample("abcdefgh", 2)
            write = rng.choice([
                ("set", [link(a, b, rng.randrange(3))], {"replace": rng.choice([None, b])}),
                ("set", [joint(a, parent=b)], {}), ("remove", [a, b], {"recursive": True}),
                ("reparent", a, b, {}), ("update", [{"frame": a, "rotation": turn(1)}], {}),
                ("attach", a, b, {"translation": [1, 2, 3]}, {}), ("lock", a, {}),
                ("unlock", [a, b], {}), ("undo", None, {}), ("undo", rng.randrange(1, 60), {}),
            ])
            sent.append(rpc.send(*write[:-1], {**write[-1], "dry_run": rng.random() < 0.2}))
        for request in sent:
            try:
                rpc.result(request)
            except Refusal as refusal:
                assert refusal.code != "storage"
    assert revision(rpc) > 50
    assert_log_agrees(rpc)
