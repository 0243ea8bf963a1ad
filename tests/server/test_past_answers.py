"""Answers from the disk equal those of a daemon that has the whole day in memory."""

import pytest
from harness import Daemon
from kept_robot import DAY, KEEP, all_samples, live_a_day, outcome, random_reads
from wire_poses import ns


@pytest.fixture(scope="module")
def daemons(tmp_path_factory):
    memory = Daemon("--history", "1000")
    kept = Daemon(*KEEP, db=tmp_path_factory.mktemp("past") / "frames.db")
    writer = kept.connect()
    # A read of what is not on disk yet forces a commit, so the day is spread over many blocks.
    live_a_day([memory.connect(), writer], 1, lambda: writer.call("samples", {"limit": 10**6}))
    yield memory, kept
    assert (memory.stop(), kept.stop()) == (0, 0), kept.log()


def assert_same_reads(memory, kept, reads):
    expected, actual = memory.connect(), kept.connect()
    answered = 0
    for read in reads:
        wanted = outcome(expected, *read)
        assert outcome(actual, *read) == wanted, read
        answered += not isinstance(wanted, str)
    assert answered > 300


def test_every_kind_of_read_gives_the_same_bits_and_flags(daemons):
    assert_same_reads(*daemons, random_reads(2, 800))


@pytest.mark.parametrize(
    "options",
    [{}, {"limit": 37, "from": ns(4.2), "to": ns(8.5)}, {"frames": ["cup", "elbow"], "limit": 50}],
)
def test_samples_lists_the_same(daemons, options):
    expected, actual = (all_samples(daemon.connect(), **options) for daemon in daemons)
    assert len(expected) > 1000 and actual == expected


def test_the_same_after_a_restart(daemons):
    memory, kept = daemons
    kept.restart()
    # "latest" is now a restored sample. The frames are also loaded in another order, which changes
    # how a lookup of all of them rounds.
    timed = [read for read in random_reads(3, 800)
             if ("time" in read[-1] or "fixed" not in read[-1]) and read[2] is not None]
    last = ("lookup", "base", "gripper", {"time": ns(DAY), "strict": True})
    assert_same_reads(memory, kept, [*timed, last, (*last[:3], {"time": ns(DAY)})])
    assert all_samples(kept.connect()) == all_samples(memory.connect())
    mixed = {"fixed": "map", "source_time": ns(1)}
    assert kept.connect().call("lookup", "gripper", "cup", mixed)["restored"]
