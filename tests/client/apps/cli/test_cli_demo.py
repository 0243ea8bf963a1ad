"""The scripts behind `./dev demo`."""

import os
import re
import signal
import subprocess
from contextlib import contextmanager, suppress

import pytest
from command_line import frames, next_line, nowhere, run
from harness import BIN, PATIENCE, ROOT, clean_environment, wait_until

EXAMPLES = ROOT / "docs" / "examples"
STOPS = {
    "SIGTERM": lambda process: process.terminate(),
    "Ctrl-C": lambda process: os.killpg(process.pid, signal.SIGINT),
}


@contextmanager
def script(name, *arguments, **variables):
    """Runs it in a process group of its own, which must be empty once it has ended."""
    with subprocess.Popen(
        [EXAMPLES / name, *arguments],
        env=clean_environment(PATH=f"{BIN}:{os.environ['PATH']}", **variables),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
        # As at a terminal, even where the tests run in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
            process.wait(PATIENCE)
            with pytest.raises(ProcessLookupError):
                os.killpg(process.pid, 0)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_the_demo_shows_a_pose_that_survives_a_restart(tmp_path):
    folder = tmp_path / "a b"
    folder.mkdir()
    with script("demo.sh", TMPDIR=str(folder), FRAMETREE_SERVER=nowhere(tmp_path)) as demo:
        text, errors = (stream.decode() for stream in demo.communicate(timeout=PATIENCE))
    assert demo.returncode == 0, errors
    before, after = re.findall(r"^tool  in base .*", text, re.M)
    assert after == before + "  (restored)" and "at rest" not in before
    assert "elbow = 1.134464014" in text and text.endswith("The pose survived the restart.\n")
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize("stop", STOPS)
def test_the_demo_with_a_view_keeps_moving_and_leaves_nothing_behind(stop, tmp_path):
    with script("demo.sh", "--view", "--listen", "127.0.0.1:0", TMPDIR=str(tmp_path)) as demo:
        wait_until(lambda: " http://127.0.0.1:" in next_line(demo.stdout), "the page's address")
        (socket,) = tmp_path.glob("*/socket")
        lines = run("-s", f"unix:{socket}", "watch", "base", "tool", "--tum", "-n", 3).stdout
        assert len({line.split(" ", 1)[1] for line in lines.splitlines()}) == 3
        STOPS[stop](demo)
    assert list(tmp_path.iterdir()) == []


def test_the_demo_ends_if_the_viewer_cannot_start(tmp_path):
    with script("demo.sh", "--view", "--lisen", TMPDIR=str(tmp_path)) as demo:
        assert b"--listen" in demo.communicate(timeout=PATIENCE)[1]
    assert demo.returncode == 2 and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("stop", STOPS)
def test_the_wave_drives_every_joint_until_it_is_stopped(stop, daemon, rpc):
    daemon.cli("load", EXAMPLES / "arm.urdf")
    with script("wave.sh", "-s", daemon.address) as wave:
        wait_until(lambda: frames(rpc)["turret"]["samples"] > 2)
        STOPS[stop](wave)
    assert wave.returncode == 0
    joints = [frame for frame in frames(rpc).values() if frame["kind"] == "joint"]
    assert [frame["publishers"] for frame in joints] == [["wave"]] * 8


def test_the_wave_fails_without_a_daemon(tmp_path):
    with script("wave.sh", "-s", nowhere(tmp_path)) as wave:
        assert wave.wait(PATIENCE) == 3
