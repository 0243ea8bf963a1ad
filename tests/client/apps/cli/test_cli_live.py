"""watch and top."""

import json
import os
import pty
import signal
import termios

import pytest
from command_line import failure, joint, next_line, read, running, sample
from harness import PATIENCE, SECOND, clean_environment, wait_until


def test_watch_follows_a_frame_from_before_it_exists(daemon, rpc):
    with running(daemon, "watch", "map", "cart", "--json", "--count", 2) as process:
        assert json.loads(next_line(process.stdout))["error"]["code"] == "unknown_frame"
        for x in (1, 2):
            rpc.call("publish", [sample("cart", x, x)])
            pose = json.loads(next_line(process.stdout))
            assert (pose["source"], pose["stamp"], pose["translation"]) == ("cart", x, [x, 0, 0])
        assert process.wait(PATIENCE) == 0


def test_watch_prints_poses_as_text_and_errors_apart(daemon, rpc):
    rpc.call("publish", [sample("cart", 1.5, SECOND)])
    with running(daemon, "watch", "map", "cart", "none") as process:
        assert next_line(process.stdout) == "cart  xyz 1.5 0 0  quat 0 0 0 1  stamp 1\n"
        assert "none: unknown_frame" in next_line(process.stderr)


def test_tum_lines_carry_a_pose_to_another_frame_exactly(daemon, rpc):
    rpc.call("publish", [sample("cart", 0.1 + 0.2, 1700000000000000001)])
    line = daemon.cli("watch", "map", "cart", "--tum", "-n", 1).stdout
    assert line == "1700000000.000000001 0.30000000000000004 0 0 0 0 0 1\n"
    daemon.cli("publish", "copy", "map", "-", input=line)
    assert rpc.call("lookup", "map", "copy") == rpc.call("lookup", "map", "cart")


def test_tum_never_drops_a_scale(daemon):
    daemon.cli("set", "b", "a", "--scale", 2)
    assert "scale" in failure(daemon, 1, "watch", "a", "b", "--tum")


def test_watch_outlives_a_restart(daemon):
    daemon.cli("set", "b", "a")
    with running(daemon, "watch", "a", "b") as process:
        assert "xyz 0 0 0" in next_line(process.stdout)
        daemon.restart()
        assert "trying again" in next_line(process.stderr)
        daemon.cli("set", "b", "a", "--xyz", 7, 0, 0)
        wait_until(lambda: "xyz 7 0 0" in next_line(process.stdout))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("line", ["watch a b", "top"])
def test_a_signal_ends_a_live_command_with_0(line, stop, daemon):
    daemon.cli("set", "b", "a")
    with running(daemon, *line.split()) as process:
        assert next_line(process.stdout)
        process.send_signal(stop)
        assert process.wait(PATIENCE) == 0


def test_top_flags_silent_frames_and_two_publishers(daemon, rpc):
    rpc.call("set", [joint("idle")])
    for name, frames in (("one", ["calm", "torn"]), ("two", ["torn"])):
        writer = daemon.connect()
        writer.call("hello", {"name": name})
        writer.call("publish", [sample(f, 0, t * SECOND // 10) for f in frames for t in (0, 1)])
    text = daemon.cli("top", "-n", 1, "--max-age", 1000).stdout
    assert [line.split()[0] for line in text.splitlines()[2:]] == ["torn", "idle_link", "calm"]
    assert text.startswith("3 moving, 1 silent, 1 contested\n")
    torn, idle, calm = text.splitlines()[2:]
    assert "CONTESTED" in torn and "one" in torn and "two" in torn
    assert "SILENT" in idle and "10 Hz" in calm and " ok " in calm
    rows = read(daemon, "top", "-n", 1, "--max-age", 1e-6)["frames"]
    assert {(row["frame"], row["silent"], row["contested"]) for row in rows} == {
        ("torn", True, True),
        ("idle_link", True, False),
        ("calm", True, False),
    }


def test_top_fits_its_terminal(daemon, rpc):
    rpc.call("set", [joint(f"j{i}") for i in range(10)])
    master, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (7, 80))
    xterm = clean_environment(TERM="xterm")
    with open(master, "rb", 0) as screen, running(daemon, "top", stdout=terminal, env=xterm):
        lines = [next_line(screen) for _ in range(6)]
    os.close(terminal)
    assert lines[0].startswith("\x1b[H") and lines[-1] == "and 7 more\r\n"
