"""Restarts, late samples and wrong stamps in a recording, with the default history of 10 s."""

import json
import random

import pytest
from harness import SECOND
from tf_files import Message, Tf, mcap

MS = SECOND // 1000
DAY = 86_400_000


def run(start, stop, x=0, step=10):
    """Samples as (milliseconds, x), with both ends included."""
    return [(t, x) for t in range(start, stop + 1, step)]


@pytest.fixture
def play(daemon, tmp_path):
    def from_table(samples, *flags):
        path = tmp_path / "poses.txt"
        path.write_text("".join(f"{t / 1000:.3f} {x} 0 0 0 0 0 1\n" for t, x in samples))
        return daemon.cli("play", path, *(flags or ["--fast"]))

    return from_table


@pytest.fixture
def play_bag(daemon, tmp_path):
    def from_messages(messages):
        (tmp_path / "bag").write_bytes(mcap(messages))
        return daemon.cli("play", tmp_path / "bag", "--fast")

    return from_messages


def assert_holds(rpc, samples, frame="camera"):
    """The daemon has exactly these samples. Of two with one stamp, the last counts."""
    expected = dict(samples)
    entry, = (each for each in rpc.call("frames")["frames"] if each["frame"] == frame)
    assert (entry["samples"], entry["oldest"], entry["newest"]) == (
        len(expected), min(expected) * MS, max(expected) * MS)
    for t in sorted(expected)[::7]:
        assert rpc.call("lookup", "world", frame, {"time": t * MS})["translation"][0] == expected[t]


@pytest.mark.parametrize("before, after", [
    (run(0, 5000), run(0, 2000, 1)),
    (run(0, 5000), run(5, 5005, 1)),
    (run(0, 5000), run(3, 8003, 1)),
    (run(0, 5000), run(0, 20, 1)),
    (run(0, 5000), run(5, 3005, 1, step=100)),
    (run(3000, 8000), run(0, 1000, 1)),
    (run(0, 5000, step=1000), run(0, 1000, 1, step=1000)),
    (run(0, 5000, step=1000), run(500, 7500, 1, step=1000)),
    (run(0, 5000, step=1), run(0, 3000, 1, step=1)),
    (run(0, 5000) + run(1, 3001, 2), run(2, 1002, 1)),
    (run(0, 5000), [(t + lag, 1) for t in range(0, 3000, 10) for lag in (45, 0)]),
])
def test_a_restart_within_the_history_leaves_only_the_last_run(play, rpc, before, after):
    assert "clock went back" in play(before + after).stderr
    assert_holds(rpc, after)


def test_a_restart_is_found_when_playing_in_time(play, rpc):
    play(run(0, 5000) + run(5, 2005, 1), "--rate", 50)
    assert_holds(rpc, run(5, 2005, 1))


def shuffled(seed):
    samples = run(0, 9000, step=[10, 100, 500][seed % 3])
    random.Random(seed).shuffle(samples)
    return samples


@pytest.mark.parametrize("samples", [
    run(0, 5000) + [(1005, 1)] + run(5010, 6000),
    run(0, 5000) + [(1005, 1)],
    run(0, 5000) + run(1005, 1025, 1) + run(5010, 6000),
    run(0, 5000) + run(1005, 3005, 1) + run(5010, 6000),
    run(0, 2000) + run(4000, 6000) + run(2010, 3990, 1) + run(6010, 7000),
    run(0, 2000) + run(4000, 6000) + run(2010, 3990, 1),
    run(4000, 6000) + run(0, 3990, 1),
    run(0, 2000) + [(7000, 1)] + run(2010, 4000),
    run(0, 5000)[::-1],
    [(t + lead, lead) for t in range(0, 5000, 10) for lead in (305, 0)],
    [(t + lead, lead) for t in range(0, 5000, 10) for lead in (2005, 0)],
    *map(shuffled, range(9)),
])
def test_late_samples_and_offset_publishers_are_no_restart(play, rpc, samples):
    assert "clock went back" not in play(samples).stderr
    assert_holds(rpc, samples)


def test_a_slow_frame_restarts_with_the_others(play_bag, rpc):
    def messages(samples):
        return [Message("/tf", 1, [Tf(frame, "world", t * MS, (x, 0, 0))
                                   for frame in (["slow", "fast"] if t % 2000 < 10 else ["fast"])])
                for t, x in samples]

    play_bag(messages(run(0, 5000) + run(5, 1005, 1)))
    assert_holds(rpc, run(5, 1005, 1), "fast")
    assert_holds(rpc, [(5, 1)], "slow")


@pytest.mark.parametrize("flags", [["--fast"], ["--rate", 20]])
@pytest.mark.parametrize("ahead, copies", [(60_000, 1), (DAY // 2, 2), (DAY - 10, 1), (DAY, 1)])
def test_a_stamp_far_ahead_is_skipped_and_not_waited_for(play, rpc, flags, ahead, copies):
    done = play(run(0, 500) + [(500 + ahead, 9)] * copies + run(510, 1000), *flags)
    assert f"from 1.0 s of recording; skipped {copies}" in done.stderr
    assert_holds(rpc, run(0, 1000))


def test_a_jump_that_later_samples_confirm_is_followed_and_counts_as_time(play, rpc):
    done = play(run(0, 500) + run(60_000, 60_500, 1), "--rate", 1000)
    assert "from 60.5 s of recording" in done.stderr and "skipped" not in done.stderr
    assert_holds(rpc, run(60_000, 60_500, 1))


def test_replaced_samples_are_counted(play, rpc):
    done = play([(1000, x) for x in range(5)], "--fast", "--json")
    assert "4 were replaced" in done.stderr
    assert json.loads(done.stdout) == {"played": 5, "skipped": 0, "replaced": 4, "duration": 0}
    assert_holds(rpc, [(1000, 4)])


def test_a_repeat_is_counted_also_out_of_order_and_late_in_a_long_recording(play):
    assert "1 was replaced" in play(run(0, 9000, step=1) + [(8500, 1)]).stderr


HAND = Message("/tf", 1, [Tf("hand", "world")])


def tool(x, parent="hand"):
    return Message("/tf_static", 1, [Tf("tool", parent, 0, (x, 0, 0))])


@pytest.mark.parametrize("second, notice", [
    (tool(0.75), '"tool" changed by 0.25 m'),
    (tool(0.5, "rack"), '"tool" changed its parent from "hand" to "rack"'),
])
@pytest.mark.parametrize("in_one_play", [True, False])
def test_a_static_frame_that_changes_is_reported(play_bag, second, notice, in_one_play):
    if not in_one_play:
        play_bag([tool(0.5)])
    assert play_bag([tool(0.5)] * in_one_play + [HAND, second]).stderr.count(notice) == 1


def test_a_static_frame_that_differs_only_by_rounding_is_not(play_bag):
    play_bag([tool(0.5)])
    assert "changed" not in play_bag([tool(0.5 + 1e-9), HAND, tool(0.5)]).stderr
