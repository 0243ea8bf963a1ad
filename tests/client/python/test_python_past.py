"""Old definitions and old samples through the client."""

import frametree
import pytest
from wire_poses import link, ns, sample


def test_samples_come_from_all_pages_even_if_the_listing_is_cut_off(relay, monkeypatch):
    monkeypatch.setattr(frametree._remote, "_PAGE", 10)
    tree = frametree.Client(relay.address)
    tree.publish(link(frame, x=t, stamp=t) for t in range(20) for frame in "ab")
    relay.faults["samples"] = [None, "cut"]
    assert [each["stamp"] for each in tree.samples()] == sorted(2 * list(range(20)))
    assert [each["translation"][0] for each in tree.samples(["b"], from_=3, to=5)] == [3, 4, 5]
    assert [each["stamp"] for each in tree.samples(limit=13)] == sorted(2 * list(range(7)))


def test_a_copied_sample_keeps_its_age_and_its_mark(tree):
    tree.publish(sample("a", 1), age=100, imported=True)
    assert tree.frames()["a"]["imported"]
    with pytest.raises(frametree.Stale):
        tree.lookup("world", "a", max_age=99)
    tree.publish(sample("b", 1), restored=True)
    assert tree.lookup("world", "b").restored and tree.lookup("world", "a").stamp == ns(1)
