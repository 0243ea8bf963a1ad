"""Uses the flags and variables of frametreed, from the PATH."""

import os
import subprocess
from contextlib import contextmanager

from common import Rpc, expect


@contextmanager
def daemon(flags, **variables):
    with subprocess.Popen(["frametreed", *flags.split()], env={**os.environ, **variables},
                          stdout=subprocess.PIPE, text=True) as process:
        try:
            line = process.stdout.readline()
            assert line.startswith("listening on "), line
            yield Rpc(line.removeprefix("listening on ").strip())
        finally:
            process.terminate()
    assert process.returncode == 0


with daemon("--db own.db --listen unix:socket --history 2.5 --allow-anonymous --max-frames 2 "
            "--max-history-bytes 1G --max-connections 7 --max-buffer-bytes 256M --max-waits 8 "
            "--max-subscriptions 9 --max-unsent-bytes 2048K") as rpc:
    expect(rpc.call("info"), {"history": 2.5, "limits": {
        "frames": 2, "history_bytes": 2**30, "connections": 7, "buffer_bytes": 2**28, "waits": 8,
        "subscriptions": 9, "unsent_bytes": 2**21}})
    rpc.call("set", [{"frame": "a", "parent": "b", "translation": [1, 2, 3]}])
    rpc.refused("limit", "set", [{"frame": "c"}])
    subprocess.run(["frametreed", "--db", "own.db", "--backup", "copy.db"], check=True)
with daemon("", FRAMETREE_DB="copy.db", FRAMETREE_LISTEN="127.0.0.1:0", FRAMETREE_MAX_FRAMES="5") as rpc:
    expect(rpc.call("info"), {"limits": {"frames": 5}})
    expect(rpc.call("lookup", "b", "a"), {"translation": [1, 2, 3]})
