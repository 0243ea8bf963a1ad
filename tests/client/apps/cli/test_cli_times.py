"""Times as people write them, against Python's datetime."""

import random
import time
from datetime import datetime, timedelta, timezone

import pytest
from command_line import failure, frames, read, run, sample
from harness import clean_environment

BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"


@pytest.fixture
def stamps(daemon, rpc):
    """The instants that the command line makes of these words."""
    rpc.call("set", [{"frame": "a", "parent": "b"}])

    def parse(*words):
        done = run("-s", daemon.address, "trajectory", "a", "b", *words,
                   env=clean_environment(TZ=BERLIN))
        seconds = [line.split()[0].partition(".") for line in done.stdout.splitlines()]
        return [int(whole + fraction.ljust(9, "0")) for whole, _, fraction in seconds]

    return parse


def nanoseconds(moment):
    return (moment - datetime(1970, 1, 1, tzinfo=timezone.utc)) // timedelta(microseconds=1) * 1000


def test_iso_8601_agrees_with_python(stamps):
    rng = random.Random(17)
    moments = [
        datetime(1700, 1, 1, tzinfo=timezone(timedelta(minutes=15 * rng.randint(-48, 56))))
        + timedelta(microseconds=rng.randrange(550 * 365 * 86400 * 10**6)) for _ in range(300)]
    for write in (datetime.isoformat, str, lambda m: m.strftime("%Y%m%dT%H%M%S,%f%z")):
        assert stamps(*map(write, moments)) == list(map(nanoseconds, moments))


def test_short_forms_and_local_time(stamps):
    same = ["2026-07-01T22:00Z", "2026-07-02", "2026-07-02 00:00", "2026-07-02T01+03", "1782943200"]
    assert set(stamps(*same)) == {1782943200 * 10**9}
    assert stamps("2026-01-01T01:00:00.000000001") == [1767225600 * 10**9 + 1]


def test_durations_count_back_from_one_now(stamps):
    before = time.time_ns()
    now, *others = stamps("now", "90s ago", "2h ago", "1h30m ago", "1.5 days ago", "250ms ago")
    assert before <= now <= time.time_ns()
    assert [(now - other) / 1e9 for other in others] == [90, 7200, 5400, 129600, 0.25]


@pytest.mark.parametrize("text, cause", [
    ("2026-02-30T00:00Z", "exist"), ("2026-01-01T25:00Z", "exist"), ("9999-01-01", "years"),
    ("2026-10-25T02:30", "offset"), ("2026-03-29T02:30", "offset"), ("9999999w ago", "years"),
    ("90 ago", "90s ago"), ("90s", "90s ago"), ("-5s ago", "90s ago"), ("ago", "90s ago"),
    ("2026-01-01T00:00+1", "ISO"), ("12:30", "ISO"), ("2026-01-01T00:00:00.Z", "ISO"),
])
def test_a_doubtful_time_is_refused(text, cause):
    assert cause in run("lookup", "a", "b", "--time", text, code=2,
                        env=clean_environment(TZ=BERLIN)).stderr


def test_options_take_them_but_a_step_does_not(daemon, rpc):
    daemon.cli("publish", "a", "b", "--stamp", "1970-01-01T00:00:05Z")
    assert frames(rpc)["a"]["newest"] == 5 * 10**9
    assert read(daemon, "lookup", "b", "a", "--time", "1970-01-01T01:00:05+01:00")["stamp"] == 5e9
    assert "--step" in failure(daemon, 2, "trajectory", "a", "b", "--from", "2s ago", "--to", "now",
                               "--step", "1s ago")


def test_the_tree_shows_how_far_back_each_frame_goes(daemon, rpc):
    rpc.call("publish", [sample("base", 0, 10**9), sample("base", 1, 6 * 10**9)])
    assert "5 s kept" in daemon.cli("tree").stdout
