"""What `play` does with the transforms that it has read."""

import os
import pty
import subprocess
import time
from math import inf, nan

import pytest
from harness import BIN, PATIENCE, SECOND, wait_until
from tf_files import Message, Tf

HOUR = 3600 * SECOND


def moves(seconds, frame="base", topic="/tf", also=()):
    """A message for each stamp, in which x is that stamp."""
    return [
        Message(topic, 1, [*(tf._replace(stamp=t * SECOND) for tf in also),
                           Tf(frame, "odom", t * SECOND, (t, 0, 0))])
        for t in seconds
    ]


def span(frame):
    return frame["samples"], frame["oldest"] // SECOND, frame["newest"] // SECOND


@pytest.mark.parametrize("topic", ["/tf", "/tf_static"])
@pytest.mark.parametrize("bad, cause", [
    (Tf("bad", "odom", 0, (nan, 0, 0)), "translation is not finite"),
    (Tf("bad", "odom", 0, rotation=(0, 0, 0, inf)), "rotation is not finite"),
    (Tf("bad", "odom", 0, rotation=(0, 0, 0, 0)), "length 0"),
    (Tf("bad", "/bad"), "its own parent"),
    (Tf("bad", ""), "parent's name is empty"),
    (Tf("bad\0x", "odom"), "NUL"),
    (Tf("bad" * 99, "odom"), "255"),
    (Tf("bad\x1b[2J", "odom"), "control"),
    (Tf(b"bad\xff", "odom"), "UTF-8"),
])
def test_a_bad_transform_is_told_once_and_its_message_lands(play, write, frames, topic, bad, cause):
    notice, summary = play(write(moves(range(20), topic=topic, also=[bad])))
    assert '"bad' in notice and cause in notice and "\x1b" not in notice
    assert "skipped" in summary
    assert set(frames()) == {"odom", "base"}
    assert topic == "/tf_static" or span(frames()["base"]) == (20, 0, 19)


def test_a_loop_in_one_batch_of_many_costs_only_itself(play, write, frames):
    messages = moves(range(3000), also=[Tf("arm", "base"), Tf("hand", "arm")])
    messages[1500].content.append(Tf("odom", "hand", 1500 * SECOND))
    notice, summary = play(write(messages))
    assert 'skipped "odom" at 1500' in notice and "skipped 1" in summary
    assert [frames()[name]["samples"] for name in ("base", "arm", "hand")] == [3000] * 3


def test_a_recording_of_nothing_but_bad_transforms_fails(play, write):
    assert "none of" in play(write([Message("/tf", 1, [Tf("a", "a")])]), code=1)[-1]


def test_trouble_with_many_frames_is_not_a_flood(play, write):
    bad = [Tf(f"bad{i}", "odom", 0, (nan, 0, 0)) for i in range(1000)]
    lines = play(write(moves([1], also=bad)))
    assert len(lines) == 102 and "skipped 1000" in lines[-1]


@pytest.mark.parametrize("topic", ["/tf", "/tf_static"])
def test_a_joint_stays_a_joint_at_the_cost_of_one_notice(play, write, rpc, frames, topic):
    rpc.call("set", [{"frame": "wheel", "parent": "base",
                      "joint": {"name": "axle", "type": "continuous"}}])
    notice, _ = play(write(moves(range(20), topic=topic, also=[Tf("wheel", "base")])))
    assert '"wheel" is a joint' in notice
    assert (frames()["wheel"]["kind"], frames()["base"]["parent"]) == ("joint", "odom")


@pytest.mark.parametrize("place", [0, 5, 2500])
def test_a_frame_sent_as_both_stays_static_with_one_notice(play, write, frames, place):
    messages = moves(range(3000), also=[Tf("lidar", "base")])
    messages.insert(place, Message("/tf_static", 1, [Tf("lidar", "base", 0, (0, 0, 7))]))
    notice, *overwritten, _ = play(write(messages))
    assert overwritten == [] or "was dynamic and is static" in overwritten[0]
    assert '"lidar" is sent as both static and moving' in notice
    assert (frames()["lidar"]["kind"], frames()["lidar"]["translation"]) == ("static", [0, 0, 7])
    assert frames()["base"]["samples"] == 3000


def test_a_calibration_in_the_daemon_is_not_overwritten_by_samples(play, write, rpc, frames):
    rpc.call("set", [{"frame": "lidar", "parent": "base", "translation": [0, 0, 7]}])
    notice, _ = play(write(moves(range(50), also=[Tf("lidar", "base")])))
    assert '"lidar" is static in the daemon' in notice
    assert (frames()["lidar"]["translation"], frames()["base"]["samples"]) == ([0, 0, 7], 50)


TWO_ROBOTS = moves([1, 2], topic="/a/tf") + moves([3], topic="/b/c/tf") + moves([4], "mast", "tf")


def test_namespaces_play_together_but_share_no_frame(play, write, frames):
    notice, _ = play(write(TWO_ROBOTS))
    assert '"base" comes from the namespaces /a and /b/c' in notice
    assert (span(frames()["base"]), span(frames()["mast"])) == ((2, 1, 2), (1, 4, 4))


def test_one_namespace_can_be_chosen(play, write, frames):
    play(write(TWO_ROBOTS), "--namespace", "/b/c/", "--prefix", "c/")
    play(write(TWO_ROBOTS), "--namespace", "/")
    assert set(frames()) == {"c/base", "c/odom", "mast", "odom"}
    assert '"b"' in play(write(TWO_ROBOTS), "--namespace", "b", code=1)[0]


def test_a_history_shorter_than_the_recording_is_told_once(play, write, frames):
    notice, _ = play(write(moves(range(0, 9000, 100), also=[Tf("arm", "base")])))
    assert "history of 3600 s is shorter than the recording" in notice
    assert span(frames()["base"]) == (37, 5300, 8900)


def test_playing_again_replaces_the_earlier_run(play, write, frames):
    play(write(moves([9000, 9001])))
    assert "back from 9001 to 1" in play(write(moves([1, 2, 3])))[0]
    assert span(frames()["base"]) == (3, 1, 3)


def test_the_next_part_of_a_recording_adds_to_the_last(play, write, frames):
    play(write(moves([1, 2])))
    assert len(play(write(moves([3, 4])))) == 1
    assert span(frames()["base"]) == (4, 1, 4)


def test_a_reset_within_a_recording_starts_the_history_again(play, write, frames):
    notice, _ = play(write(moves([9000, 9001, 1, 2, 3], also=[Tf("arm", "base")])))
    assert "clock went back from 9001 to 1" in notice
    assert span(frames()["base"]) == span(frames()["arm"]) == (3, 1, 3)


def test_a_stray_stamp_does_not_cost_the_history(play, write, frames):
    notice, summary = play(write(moves([9000, 0, 0, 9001, 5])))
    assert 'skipped "base" at 0' in notice and "skipped 3" in summary
    assert span(frames()["base"]) == (2, 9000, 9001)


def test_a_stray_stamp_in_the_future_does_not_either(play, write, frames):
    notice, summary = play(write(moves([100, 101, 1700000000, 102, 103])))
    assert 'skipped "base" at 1700000000' in notice and "skipped 1" in summary
    assert span(frames()["base"]) == (4, 100, 103)


@pytest.mark.parametrize("after", [[90000], [90000, 90001]])
def test_a_clock_that_leaps_ahead_is_followed(play, write, frames, after):
    assert "skipped" not in play(write(moves([1, 2, *after])))[-1]
    assert span(frames()["base"]) == (len(after), 90000, after[-1])


def test_samples_out_of_order_are_put_in_their_places(play, write, frames):
    notice, _ = play(write(moves([5, 6, 1, 2, 9, 3])))
    assert "go back" in notice
    assert span(frames()["base"]) == (6, 1, 9)


def logged_at(*times):
    return [m._replace(logged=t) for m, t in zip(moves(range(len(times))), times)]


def test_a_message_waits_for_its_log_time(playing, write, frames):
    latched = Message("/tf_static", 0, [Tf("lidar", "base")])
    with playing(write([latched, *logged_at(HOUR, HOUR + 1000, 2 * HOUR)])):
        wait_until(lambda: frames().get("base", {}).get("samples") == 2)
    assert span(frames()["base"]) == (2, 0, 1)


def test_a_jump_of_the_log_clock_is_not_waited_for(daemon, write, frames):
    done = daemon.cli("play", write(logged_at(0, 400000 * HOUR, 400000 * HOUR + 1000)))
    assert "jumps ahead" in done.stderr and frames()["base"]["samples"] == 3


def test_the_rate_scales_the_waits(daemon, write, frames):
    daemon.cli("play", write(logged_at(0, HOUR)), "--rate", 36000)
    assert frames()["base"]["samples"] == 2


def test_a_loop_starts_again_with_the_same_stamps_and_waits(playing, write, frames):
    def newest():
        return frames().get("base", {}).get("newest")

    start = time.monotonic()
    with playing(write(logged_at(0, SECOND // 2)), "--loop") as player:
        for stamp in (SECOND, 0, SECOND):
            wait_until(lambda: newest() == stamp)
        assert time.monotonic() - start >= 1
    assert len(player.lines) == 1


def test_progress_shows_on_a_terminal(daemon, write):
    ours, theirs = pty.openpty()
    command = [BIN / "frametree", "-s", daemon.address, "play", write(moves([1])), "--fast"]
    subprocess.run(command, stderr=theirs, check=True, timeout=PATIENCE)
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"%" in shown and b"\r\x1b[K" in shown


def test_losing_the_daemon_ends_the_play(daemon, play, playing, write, frames):
    with playing(write(moves([1])), "--loop", code=3) as player:
        wait_until(frames)
        assert daemon.stop() == 0
        player.wait(PATIENCE)
    assert len(play(write(moves([1])), code=3)) == 1


def test_a_read_token_is_refused_in_one_line(start_daemon, write):
    guarded = start_daemon("--token-file", write(b"the-write-token-0123", "write"),
                           "--read-token-file", write(b"the-read-token-01234", "read"))
    done = guarded.cli("play", write(moves(range(9))), "--fast", check=False,
                       env={"FRAMETREE_TOKEN": "the-read-token-01234"})
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)


def test_fast_and_a_rate_do_not_go_together(play, write):
    assert "not both" in play(write(moves([1])), "--rate", 2, code=2)[0]
