"""The script behind `./dev demo --fleet`."""

import os
import signal
import subprocess
from contextlib import suppress

import pytest
from command_line import next_line, run
from harness import BIN, PATIENCE, ROOT, clean_environment, wait_until


def test_the_demo_shows_moving_robots_and_leaves_nothing_behind(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    environment = clean_environment(PATH=f"{BIN}:{os.environ['PATH']}", TMPDIR=str(folder))
    with subprocess.Popen([ROOT / "docs/examples/fleet.sh"], env=environment, bufsize=0,
                          stdout=subprocess.PIPE, start_new_session=True) as demo:
        try:
            wait_until(lambda: "frametree watch" in next_line(demo.stdout), "the last step")
            (socket,) = folder.glob("*/hub.socket")
            lines = run("-s", f"unix:{socket}", "watch", "r1/camera", "r3/tool", "--tum", "-n", 3)
            assert len({line.split(" ", 1)[1] for line in lines.stdout.splitlines()}) == 3
            demo.terminate()
            assert demo.wait(PATIENCE) == 0
            with pytest.raises(ProcessLookupError):
                os.killpg(demo.pid, 0)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(demo.pid, signal.SIGKILL)
    assert list(folder.iterdir()) == []
