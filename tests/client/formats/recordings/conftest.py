import struct
import subprocess
from contextlib import contextmanager

import pytest
from harness import BIN, PATIENCE, clean_environment
from tf_files import EPOCH, STEP, TURN, mcap


@pytest.fixture
def daemon(start_daemon):
    return start_daemon("--history", 3600)


@pytest.fixture
def write(tmp_path):
    """Saves bytes, or messages as MCAP, under a name that gives no hint of the format."""

    def save(content, name="recording"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else mcap(content))
        return path

    return save


@pytest.fixture
def play(daemon):
    """Plays at full speed, and returns the lines of stderr."""

    def run(path, *flags, code=0, **options):
        done = daemon.cli("play", path, "--fast", *flags, check=False, **options)
        assert (done.returncode, done.stdout) == (code, ""), done.stderr
        return done.stderr.splitlines()

    return run


@pytest.fixture
def frames(rpc):
    return lambda: {entry["frame"]: entry for entry in rpc.call("frames")["frames"]}


@pytest.fixture
def playing(daemon):
    """Plays in the background, and then stops the player, which must exit with `code`."""

    @contextmanager
    def run(path, *flags, code=0, **environment):
        command = [BIN / "frametree", "-s", daemon.address, "play", path, *flags]
        player = subprocess.Popen(
            command, stderr=subprocess.PIPE, env=clean_environment(**environment))
        try:
            yield player
            player.terminate()
            player.lines = player.communicate(timeout=PATIENCE)[1].decode().splitlines()
            assert player.returncode == code, player.lines
        finally:
            player.kill()

    return run


@pytest.fixture
def driven(rpc, frames):
    """Checks that the daemon holds the first so many messages of the drive, and returns that."""

    def check():
        base, lidar = frames()["base"], frames()["lidar"]
        count = base["samples"]
        assert (lidar["kind"], lidar["translation"]) == ("static", [0, 0, 0.25])
        assert (base["oldest"], base["newest"]) == (EPOCH, EPOCH + (count - 1) * STEP)
        times = [EPOCH + i * STEP for i in range(count)]
        poses = struct.iter_unpack("<7d", rpc.call("trajectory", "odom", "base", times)["poses"])
        for i, pose in enumerate(poses):
            assert pose == pytest.approx((i, 2, 3, *TURN), abs=1e-12)
        return count

    return check
