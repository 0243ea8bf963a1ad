"""What the tests of the command line share."""

import json
import select
import subprocess
from contextlib import contextmanager

from harness import BIN, PATIENCE, clean_environment

PROGRAM = str(BIN / "frametree")


def nowhere(tmp_path):
    """An address at which nothing listens."""
    return f"unix:{tmp_path}/none"


def run(*arguments, code=0, **options):
    options = {"env": clean_environment(), "text": True, "stdout": subprocess.PIPE, **options}
    command = [PROGRAM, *map(str, arguments)]
    done = subprocess.run(command, stderr=subprocess.PIPE, timeout=PATIENCE, **options)
    assert done.returncode == code, done.stderr
    return done


def read(daemon, *arguments, **options):
    return json.loads(daemon.cli(*arguments, "--json", **options).stdout)


def failure(daemon, code, *arguments, **options):
    """Asserts the exit code, and returns standard error."""
    return run("-s", daemon.address, *arguments, code=code, **options).stderr


@contextmanager
def running(daemon, *arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [PROGRAM, "-s", daemon.address, *map(str, arguments)]
    options = {"env": clean_environment(), "bufsize": 0, **pipes, **options}
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def next_line(pipe):
    assert select.select([pipe], [], [], PATIENCE)[0], "no output came"
    return pipe.readline().decode()


def sample(frame, x, stamp, parent="map", **more):
    return {"frame": frame, "parent": parent, "translation": [x, 0, 0], "stamp": stamp, **more}


def joint(name, kind="revolute", parent="base"):
    return {"frame": f"{name}_link", "parent": parent, "joint": {"name": name, "type": kind}}


def frames(rpc):
    return {entry["frame"]: entry for entry in rpc.call("frames")["frames"]}
