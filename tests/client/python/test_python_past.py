"""Old definitions and old samples through the client."""

import asyncio

import frametree
import pytest
from kept_robot import KEEP
from wire_poses import link, ns, sample

ORIGIN = [[0, 0, 0]]
# Each read of the camera at 1 s, and how to take the x coordinate or the speed from its result.
READS = {
    "lookup": (["camera"], {"time": ns(1)}, lambda pose: pose.translation[0]),
    "lookup_many": ([["camera"]], {"time": ns(1)}, lambda poses: poses["camera"].translation[0]),
    "trajectory": (["camera", [ns(1)]], {}, lambda poses: poses[0, 0]),
    "trajectory_with_flags": (["camera", [ns(1)]], {}, lambda result: result.poses[0, 0]),
    "transform": (["camera", ORIGIN], {"times": [ns(1)]}, lambda result: result.data[0, 0]),
    "velocity": (["camera"], {"time": ns(1)}, lambda result: result.linear[0]),
}


def read_all(kind, address, **more):
    """Makes each of READS through a new object of this class."""
    async def read_async():
        async with kind(address) as client:
            return [await call(client) for call in calls]

    calls = [lambda client, name=name, given=given, options=options:
             getattr(client, name)("world", *given, **options, **more)
             for name, (given, options, _) in READS.items()]
    if kind is frametree.AsyncClient:
        results = asyncio.run(read_async())
    else:
        with kind(address) as client:
            results = [call(client) for call in calls]
    return [take(result) for result, (_, _, take) in zip(results, READS.values())]


def drive(tree):
    """The base moves at 10 m/s for 4 s, with the camera 1 m ahead. Returns the revision."""
    for tenth in range(41):
        tree.publish(link("base", x=tenth), stamp=tenth * 10**8)
    return tree.set(link("camera", "base", x=1), report=True)["revision"]


@pytest.mark.parametrize("kind", [frametree.Client, frametree.AsyncClient, frametree.Mirror])
def test_every_read_takes_as_of(daemon, tree, kind, request):
    if kind is frametree.Mirror:
        request.getfixturevalue("native")
    revision = drive(tree)
    tree.set(link("camera", "world", x=2))
    assert read_all(kind, daemon.address) == pytest.approx([2] * 5 + [0])
    assert read_all(kind, daemon.address, as_of=revision) == pytest.approx([11] * 5 + [10])


@pytest.mark.parametrize("kind", [frametree.Client, frametree.AsyncClient])
def test_every_read_reaches_the_past_on_disk(start_daemon, tmp_path, kind):
    daemon = start_daemon(*KEEP, db=tmp_path / "kept.db")
    with frametree.Client(daemon.address) as tree:
        revision = drive(tree)
        tree.set(link("camera", "base", x=2))
    daemon.restart()
    assert read_all(kind, daemon.address) == pytest.approx([12] * 5 + [10])
    assert read_all(kind, daemon.address, as_of=revision) == pytest.approx([11] * 5 + [10])
    with frametree.Client(daemon.address) as tree:
        base = tree.frames()["base"]
        assert (base["kept_from"], base["oldest"]) == (0, ns(4))
        assert [each["translation"][0] for each in tree.samples(["base"])] == list(range(41))
        with pytest.raises(frametree.TooOld):
            tree.lookup("world", "camera", time=-1)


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
