import subprocess
from contextlib import contextmanager

import pytest
from harness import BIN, PATIENCE, clean_environment
from tf_files import mcap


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
