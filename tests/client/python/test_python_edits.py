"""The log, undo, locks and small edits through the client."""

import frametree
import pytest
from harness import wait_until
from wire_poses import link


def x_of(tree, frame):
    return tree.lookup("world", frame).translation[0]


def test_the_log_has_every_change_and_undo_takes_one_back(tree):
    tree.set([link("a", x=1), link("b")])
    change = tree.set(link("a", x=2), note="measured", report=True)
    tree.update({"frame": "b", "translation": [5, 0, 0]})
    assert [c["revision"] for c in tree.log()] == [3, 2, 1]
    assert [c["note"] for c in tree.log("a", limit=1)] == ["measured"]
    assert tree.undo(change["revision"])["after"]["a"]["translation"] == [1, 0, 0]
    assert (x_of(tree, "a"), x_of(tree, "b")) == (1, 5)
    tree.undo()
    assert x_of(tree, "a") == 2


def test_the_log_is_read_page_after_page(tree, monkeypatch):
    monkeypatch.setattr(frametree._remote, "_PAGE", 10)
    for x in range(25):
        tree.set(link("a", x=x))
    assert [change["revision"] for change in tree.log()] == list(range(25, 0, -1))
    assert len(tree.log(limit=22)) == 22


def test_a_dry_run_a_revision_and_a_lock_each_stop_a_write(tree):
    tree.set([link("a", x=1), link("b")])
    assert tree.remove(["a", "b"], dry_run=True)["after"] == {"a": None, "b": None}
    with pytest.raises(frametree.Conflict):
        tree.set(link("a", x=2), if_revision=0)
    tree.lock("a")
    with pytest.raises(frametree.Locked) as caught:
        tree.remove(["a", "b"])
    assert caught.value.details == {"frame": "a"} and x_of(tree, "a") == 1
    tree.unlock(["a"])
    assert tree.remove(["a", "b"], if_revision=tree.info()["revision"]) == 2


def test_attach_gives_the_named_frame_its_pose(tree):
    tree.set([link("hand"), link("optical", "camera", x=1)])
    tree.attach("optical", "hand", frametree.Pose(translation=[3, 0, 0]))
    assert (x_of(tree, "optical"), x_of(tree, "camera")) == (3, 2)


def test_a_frame_with_a_ttl_goes(tree):
    tree.publish(link("box"), ttl=0.01)
    wait_until(lambda: "box" not in tree.frames())


def test_a_float_instant_says_how_to_send_one(tree):
    with pytest.raises(frametree.Invalid, match="nanoseconds.*JavaScript.*BigInt"):
        tree.lookup("a", "b", time=1.5e18)
