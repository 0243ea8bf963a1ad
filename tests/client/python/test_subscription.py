"""Subscriptions as iterators."""

import signal
from concurrent.futures import ThreadPoolExecutor

import frametree
import pytest
from harness import PATIENCE, wait_until
from wire_poses import SHEAR, link, ns, sample


def brief(update):
    """Each source's x, or its error code."""
    return {
        source: answer.code if isinstance(answer, frametree.Error) else answer.translation[0]
        for source, answer in update.items()
    }


def test_it_yields_all_sources_and_then_those_that_change(tree):
    tree.set(link("a", x=1))
    updates = []
    with tree.subscribe("world", ["a", "b"]) as subscription:
        for update in subscription:
            updates.append(brief(update))
            tree.set(link("b", x=2))
            if len(updates) == 2:
                tree.unsubscribe(subscription)
    assert updates == [{"a": 1, "b": "unknown_frame"}, {"b": 2}]
    wait_until(lambda: tree.info()["subscriptions"] == 0)


@pytest.mark.parametrize("timeout", [0, 0.01])
def test_get_gives_none_while_nothing_changes(tree, timeout):
    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    assert subscription.get(timeout) is None
    tree.set(link("a", x=1))
    assert brief(wait_until(lambda: subscription.get(timeout))) == {"a": 1}


def test_the_options_reach_the_daemon(tree):
    tree.publish([sample("a", 0), sample("a", 4, x=4), sample("b", 1, parent="a")])
    tree.set(link("skew", "b", matrix=SHEAR))
    pose = next(tree.subscribe("world", ["skew"], time="common", format="matrix"))["skew"]
    assert (pose.stamp, pose.matrix[0, 3]) == (ns(1), 2)
    with pytest.raises(frametree.Invalid, match="max_rate"):
        tree.subscribe("world", ["a"], max_rate=-1)
    with pytest.raises(frametree.Invalid, match="timeout"):
        tree.subscribe("world", ["a"]).get(float("nan"))


def test_a_reader_that_fell_behind_gets_the_newest_state_at_once(tree):
    subscription = tree.subscribe("world", ["a", "b"])
    for i in range(100):
        tree.publish(sample("b" if i == 50 else "a", 0, x=i))
    tree.info()
    assert brief(next(subscription)) == {"a": 99, "b": 50}


def test_another_thread_can_end_the_iteration(tree):
    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(list, subscription)
        wait_until(reading.running)
        subscription.close()
        assert reading.result(PATIENCE) == []


def test_one_that_is_dropped_ends_by_itself(tree):
    for _ in tree.subscribe("world", ["a"]):
        assert tree.info()["subscriptions"] == 1
        break
    wait_until(lambda: tree.info()["subscriptions"] == 0)


def test_sources_are_unreachable_while_the_daemon_is_away_and_then_return(daemon, tree):
    tree.set(link("a", x=1))
    subscription = tree.subscribe("world", ["a", "b"])
    first = brief(next(subscription))
    daemon.stop(signal.SIGKILL)
    assert brief(next(subscription)) == {"a": "unreachable", "b": "unreachable"}
    assert subscription.get(0.3) is None
    daemon.start()
    assert brief(subscription.get(PATIENCE)) == first
    tree.set(link("b", x=2))
    assert brief(next(subscription)) == {"b": 2}


def test_a_whole_tree_subscription_tells_of_frames_that_went_meanwhile(daemon, tree):
    tree.set([link("kept", x=1), link("goes"), link("went")])
    subscription = tree.subscribe("world")
    next(subscription)
    tree.remove("went")
    assert brief(next(subscription)) == {"went": "unknown_frame"}
    daemon.restart()
    tree.remove("goes")
    assert brief(next(subscription)) == dict.fromkeys(["world", "kept", "goes"], "unreachable")
    assert brief(next(subscription)) == {"world": 0, "kept": 1, "goes": "unknown_frame"}


def test_a_refusal_on_the_way_back_is_raised(daemon, tree, tmp_path):
    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    (tmp_path / "token").write_text("a-token-that-the-client-lacks")
    daemon.command += ["--token-file", tmp_path / "token"]
    daemon.restart()
    assert brief(next(subscription)) == {"a": "unreachable"}
    with pytest.raises(frametree.Denied):
        subscription.get(PATIENCE)
