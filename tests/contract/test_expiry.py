"""Frames that `publish` makes with a `ttl`."""

import time

import pytest
from change_log import assert_log_agrees, changes, revision
from harness import wait_until
from wire_poses import link, listing, refuse_write, x_of

BRIEF, LONG = {"ttl": 0.05}, {"ttl": 600}


def wait_for_frames(rpc, *names):
    wait_until(lambda: listing(rpc).keys() == set(names), f"the frames {names}")


def let_a_brief_frame_expire(rpc):
    rpc.call("publish", [link("marker")], {"ttl": 0.1})
    wait_until(lambda: "marker" not in listing(rpc), "the marker to go")


@pytest.fixture(autouse=True)
def world(rpc):
    rpc.call("set", [link("hand", x=1)])


def test_a_subscriber_sees_it_go_without_any_other_request(rpc):
    rpc.call("subscribe", "world", ["box"])
    rpc.notification()
    sent = time.monotonic()
    rpc.call("publish", [link("box")], {"ttl": 0.2})
    while "error" not in rpc.notification()[1][1]["box"]:
        pass
    assert time.monotonic() - sent >= 0.2
    assert (revision(rpc), rpc.call("info")["history_bytes"]) == (1, 0)


def test_each_sample_starts_the_time_again(rpc):
    rpc.call("publish", [link("box")], {"ttl": 0.6})
    time.sleep(0.2)
    sent = time.monotonic()
    rpc.call("publish", [link("box")])
    wait_for_frames(rpc, "world", "hand")
    assert time.monotonic() - sent >= 0.6


def test_a_later_ttl_replaces_the_first_and_leaves_other_frames_alone(rpc):
    rpc.call("publish", [link("base")])
    rpc.call("publish", [link("box")], LONG)
    assert listing(rpc)["box"]["expires"] and "expires" not in listing(rpc)["base"]
    rpc.call("publish", [link("box"), link("base")], BRIEF)
    wait_for_frames(rpc, "world", "hand", "base")


def test_children_and_invented_parents_go_with_it(rpc):
    rpc.call("publish", [link("box", "camera"), link("lid", "box")], LONG)
    rpc.call("publish", [link("box", "camera")], BRIEF)
    wait_for_frames(rpc, "world", "hand")


@pytest.mark.parametrize("write", [
    ("set", [link("grip", "box")]), ("publish", [link("grip", "box")]), ("lock", "box"),
    ("reparent", "hand", "box"), ("update", [link("hand", "box")]),
    ("publish", [link("base", "box")], LONG),
])
def test_nothing_that_stays_can_depend_on_it(rpc, write):
    rpc.call("publish", [link("base")])
    rpc.call("publish", [link("box")], LONG)
    refuse_write(rpc, "conflict", *write)


@pytest.mark.parametrize("write, kept", [
    (("set", [link("lens", "camera")]), {"camera", "lens"}),
    (("publish", [link("lens", "camera")]), {"camera", "lens"}),
    (("publish", [link("camera")]), {"camera"}),
    (("set", [{"frame": "camera"}]), {"camera"}),
    (("attach", "camera", "hand", {}), {"camera"}),
    (("set", [link("box", "camera", dynamic=True, rest="none")]), {"camera", "box"}),
    (("reparent", "box", "camera"), set()),
])
def test_what_is_made_to_stay_is_saved_with_its_parent(daemon, rpc, write, kept):
    rpc.call("publish", [link("box", "camera")], LONG)
    rpc.call(*write)
    assert {name for name, entry in listing(rpc).items() if "expires" not in entry} == {
        "world", "hand", *kept}
    daemon.restart()
    assert listing(daemon.connect()).keys() == {"world", "hand", *kept}
    if write[0] != "publish":
        assert_log_agrees(daemon.connect())


def test_a_grasped_frame_waits_for_its_next_sample(rpc):
    rpc.call("publish", [link("box", x=3)], LONG)
    commits = rpc.call("info")["commits"]
    rpc.call("reparent", "box", "hand", {"stamp": time.time_ns() + 10**9, "time": "latest"})
    rpc.call("publish", [link("box", stamp=time.time_ns() - 10**9)], BRIEF)
    let_a_brief_frame_expire(rpc)
    assert x_of(rpc, "box", target="hand") == 2
    rpc.call("publish", [link("box", stamp=time.time_ns() + 2 * 10**9)])
    wait_for_frames(rpc, "world", "hand")
    assert (len(changes(rpc)), rpc.call("info")["commits"]) == (1, commits)


def test_removing_it_is_not_logged(rpc):
    rpc.call("publish", [link("box", "hand")], LONG)
    change = rpc.call("remove", "hand", {"recursive": True, "report": True})
    assert (change["result"], list(change["before"])) == (2, ["hand"])


@pytest.mark.parametrize("ttl", [0, -1, 1e10, "1"])
def test_a_bad_ttl_is_refused(rpc, ttl):
    refuse_write(rpc, "invalid", "publish", [link("box")], {"ttl": ttl})
