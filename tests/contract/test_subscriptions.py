"""`subscribe`, `unsubscribe` and the `poses` notification."""

import random
import socket
import time

import pytest
from harness import wait_until
from strain import chain
from wire_poses import SHEAR, joint, link, listing, ns, sample


@pytest.fixture
def writer(daemon):
    return daemon.connect()


def brief(poses):
    """Each source's x, or its error code."""
    return {s: p["error"][0] if "error" in p else p["translation"][0] for s, p in poses.items()}


class Feed:
    """A connection's only subscription."""

    def __init__(self, rpc, target, sources, **options):
        self.rpc, self.id = rpc, rpc.call("subscribe", target, sources, options)
        self.state, self.count = {}, 0

    def next(self):
        method, (subscription, poses) = self.rpc.notification()
        assert (method, subscription) == ("poses", self.id)
        self.state.update(poses)
        self.count += 1
        return poses

    def until(self, **expected):
        while not expected.items() <= brief(self.state).items():
            self.next()

    def assert_quiet(self):
        self.rpc.call("info")
        self.rpc.call("info")  # by now, anything due in the same turn of the loop has been sent
        assert self.rpc.notifications == []


def test_the_reply_comes_first_and_then_all_sources(rpc):
    rpc.call("set", [link("a", x=1), link("b", x=2), {"frame": "island"}])
    sources = ["/a", "b", "island", "later"]
    feed = Feed(rpc, "world", sources)
    assert type(feed.id) is int and rpc.notifications == []
    assert feed.next() == rpc.call("lookup_many", "world", sources)
    feed.assert_quiet()


def test_only_the_sources_whose_answer_changed_are_sent(rpc, writer):
    writer.call("set", [link("a"), link("b"), link("tip", "a", x=10)])
    feed = Feed(rpc, "world", ["a", "b", "tip"])
    feed.next()
    writer.call("set", [link("a", x=1), link("b")])
    assert brief(feed.next()) == {"a": 1, "tip": 11}


def test_a_write_that_changes_no_answer_sends_nothing(rpc, writer):
    writer.call("publish", [sample("a", 2, x=1)])
    feed = Feed(rpc, "world", ["a"])
    feed.next()
    writer.call("publish", [sample("other", 1), sample("world", 1, parent="above")])
    writer.call("publish", [sample("a", 1, x=9), sample("a", 2, x=1)])
    writer.refused("cycle", "publish", [sample("a", 3), sample("b", 3, parent="b")])
    feed.assert_quiet()


def test_a_new_stamp_alone_is_a_change(rpc, writer):
    writer.call("publish", [sample("a", 1)])
    feed = Feed(rpc, "world", ["a"])
    feed.next()
    writer.call("publish", [sample("a", 2)])
    assert feed.next()["a"]["stamp"] == ns(2)


def test_a_source_is_followed_through_its_whole_life(rpc, writer):
    feed = Feed(rpc, "world", ["cup"])
    assert brief(feed.next()) == {"cup": "unknown_frame"}
    for expected, *write in [
        ("disconnected", "set", [link("cup", "tray", x=1), joint("hand")]),
        (3, "publish", [sample("tray", 1, x=2)]),
        ("no_data", "clear_history"),
        (5, "publish", [sample("tray", 1, x=4)]),
        (5, "reparent", "cup", "hand"),
        (15, "set_joints", {"hand": 10}),
        ("unknown_frame", "remove", "hand", {"recursive": True}),
        ("sheared", "set", [link("cup", matrix=SHEAR)]),
        ("unknown_frame", "set", [], {"replace": "world"}),
    ]:
        writer.call(*write)
        assert brief(feed.next()) == {"cup": expected}


def test_a_move_of_the_target_changes_every_source(rpc, writer):
    writer.call("set", [link("a", x=1), link("b", x=2), joint("leader")])
    writer.call("set", [joint("eye", mimic={"joint": "leader"})])
    feed = Feed(rpc, "eye", ["a", "b"])
    feed.next()
    writer.call("set_joints", {"leader": 10})
    assert brief(feed.next()) == {"a": -9, "b": -8}


def test_a_nil_target_follows_the_root(rpc, writer):
    writer.call("set", [link("a", x=1)])
    feed = Feed(rpc, None, ["a"])
    assert feed.next()["a"]["root"] == "world"
    writer.call("set", [link("world", "earth")])
    assert feed.next()["a"]["root"] == "earth"


@pytest.mark.parametrize("target", ["world", None])
def test_nil_sources_follow_frames_as_they_come_and_go(rpc, writer, target):
    writer.call("set", [link("a", x=1), {"frame": "island"}])
    feed = Feed(rpc, target, None)
    assert feed.next() == writer.call("lookup_many", target, None)
    writer.call("publish", [link("b", "a", x=1)])
    assert brief(feed.next()) == {"b": 2}
    writer.call("remove", "b")
    assert brief(feed.next()) == {"b": "unknown_frame"}
    writer.call("set", [link("a", x=3)])
    assert brief(feed.next()) == {"a": 3}


def test_common_time_and_the_matrix_format(rpc, writer):
    writer.call("publish", [sample("a", 0), sample("a", 4, x=4), sample("b", 1, parent="a")])
    feed = Feed(rpc, "world", ["b"], time="common", format="matrix")
    assert feed.next()["b"]["matrix"][0] == [1, 0, 0, 1]
    writer.call("publish", [sample("a", 1, x=9)])  # late, but the common time rests on it
    assert feed.next()["b"]["matrix"][0] == [1, 0, 0, 9]
    writer.call("publish", [sample("b", 5, parent="a")])
    assert feed.next() == rpc.call(
        "lookup_many", "world", ["b"], {"time": "common", "format": "matrix"}
    )


@pytest.mark.parametrize(
    "options",
    [{"time": 5}, {"max_rate": -1}, {"max_rate": "fast"}, {"timeout": 1}, {"max_age": 1}],
)
def test_a_bad_option_is_invalid(rpc, options):
    rpc.refused("invalid", "subscribe", "world", ["a"], options)
    assert rpc.call("info")["subscriptions"] == 0


def test_max_rate_skips_states_but_ends_on_the_newest(rpc, writer):
    start = time.monotonic()
    feed = Feed(rpc, "world", ["a", "b"], max_rate=10)
    for i in range(200):
        writer.call("publish", [sample("b" if i == 100 else "a", i / 1000, x=i)])
        time.sleep(0.001)
    feed.until(a=199, b=100)
    assert feed.count <= 2 + 10 * (time.monotonic() - start)


def test_a_slow_reader_skips_states_ends_on_the_newest_and_slows_nobody(start_daemon, tmp_path):
    daemon = start_daemon(listen=f"unix:{tmp_path}/socket")
    writer, names = daemon.connect(), [f"{i:0200}" for i in range(100)]
    writer.call("set", [link(name, "base") for name in names])
    slow, prompt = Feed(daemon.connect(), "world", names), Feed(daemon.connect(), "world", ["base"])
    for i in range(1000):
        writer.call("publish", [sample("base", i / 1000, x=i)])
        prompt.until(base=i)
    slow.until(**dict.fromkeys(names, 999))
    assert slow.count < 500


def test_unsubscribe_ends_that_subscription_alone(rpc, writer):
    ended, kept = Feed(rpc, "world", ["a"]), Feed(rpc, "world", ["a"])
    assert ended.id != kept.id
    ended.next(), kept.next()
    assert rpc.call("unsubscribe", ended.id) is None
    writer.call("set", [link("a", x=1)])
    assert brief(kept.next()) == {"a": 1}
    kept.assert_quiet()


def test_nothing_held_back_by_max_rate_follows_unsubscribe(rpc):
    feed = Feed(rpc, "world", ["a"], max_rate=20)
    feed.next()
    rpc.notify("publish", [link("a")])
    rpc.call("unsubscribe", feed.id)
    rpc.notifications.clear()
    time.sleep(0.1)
    feed.assert_quiet()


def test_an_id_that_is_not_this_connections_is_invalid(rpc, writer):
    feed = Feed(rpc, "world", ["a"])
    writer.refused("invalid", "unsubscribe", feed.id)
    rpc.call("unsubscribe", feed.id)
    for bad in (feed.id, -1, "1", None):
        rpc.refused("invalid", "unsubscribe", bad)


@pytest.mark.parametrize("leave", [lambda s: s.close(), lambda s: s.shutdown(socket.SHUT_WR)])
def test_subscriptions_end_with_their_connection(rpc, writer, leave):
    Feed(rpc, "world", ["a"], max_rate=100)
    writer.call("publish", [link("a")])
    leave(rpc.socket)
    writer.call("publish", [link("a")])
    wait_until(lambda: writer.call("info")["subscriptions"] == 0)


def test_subscriptions_too_wide_to_file_frame_by_frame_still_hear_their_writes(rpc, writer):
    writer.call("set", chain(100_000))
    ids = [rpc.call("subscribe", "world", ["f99999"]) for _ in range(4)]
    assert sorted(rpc.notification()[1][0] for _ in ids) == ids
    writer.call("set", [link("f5", "f4", x=2)])
    heard = {subscription: brief(poses) for _, (subscription, poses) in
             (rpc.notification() for _ in ids)}
    assert heard == dict.fromkeys(ids, {"f99999": 100_001})


@pytest.mark.parametrize("when", ["latest", "common"])
@pytest.mark.parametrize("listed", [True, False], ids=["listed", "whole tree"])
def test_after_each_random_write_the_feed_agrees_with_lookup_many(start_daemon, when, listed):
    daemon, rng, names = start_daemon(), random.Random(11), list("abcdef")
    sources = names if listed else None
    writer, feed = daemon.connect(), Feed(daemon.connect(), "a", sources, time=when)
    for step in range(500):
        frame, parent = rng.sample(names, 2)
        writes = 4 * [("publish", [sample(frame, step / 100 - rng.random(), step, parent)])] + [
            ("set", [link(frame, parent, x=step, dynamic=rng.random() < 0.5)]),
            ("set", [{"frame": frame}]),
            ("reparent", frame, parent),
            ("remove", frame),
            ("clear_history", {"frames": [frame]}),
        ]
        writer.notify(*rng.choice(writes))
        if listed or "a" in listing(writer):
            feed.until(**brief(writer.call("lookup_many", "a", sources, {"time": when})))
    assert feed.count > 50
