"""For tests that put the daemon under strain: what it uses, and what it leaves on disk."""

import ctypes
import re
import resource
import sqlite3
import subprocess
import time
from contextlib import closing, suppress
from pathlib import Path

from harness import BIN, BUILD, PATIENCE, clean_environment
from wire_poses import link, listing

MIB = 1 << 20
RIGGED = BUILD / "tests" / "bin" / "frametreed_rigged"
# A sanitizer maps terabytes and holds on to freed memory, so its figures say nothing.
SANITIZED = (BIN / "frametreed").exists() and b"__asan_init" in (BIN / "frametreed").read_bytes()


def run_daemon(*flags, program=BIN / "frametreed", **variables):
    """Runs one that is expected to end by itself."""
    command = [program, "--listen", "127.0.0.1:0", *flags]
    environment = clean_environment(**variables)
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=PATIENCE
    )


def cpu_seconds(daemon):
    clock = ctypes.c_int()
    assert ctypes.CDLL(None).clock_getcpuclockid(daemon.process.pid, ctypes.byref(clock)) == 0
    return time.clock_gettime(clock.value)


def peak_memory(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) << 10


def assert_peak_below(daemon, size):
    assert SANITIZED or peak_memory(daemon) < size


def cap_memory(daemon, size):
    if not SANITIZED:
        resource.prlimit(daemon.process.pid, resource.RLIMIT_DATA, (size, size))
    return daemon


def expect_close(rpc):
    """Reads to the end of the stream. One that stays open fails with a timeout."""
    with suppress(ConnectionError):
        while rpc.socket.recv(MIB):
            pass


def send_until_blocked(rpc, data, most=256 * MIB):
    """Repeats the data until the daemon stops taking it. Returns how many bytes went."""
    sent = 0
    rpc.socket.settimeout(0.3)
    with suppress(TimeoutError, ConnectionError):
        while sent < most:
            sent += rpc.socket.send(memoryview(data)[sent % len(data):])
    rpc.socket.settimeout(PATIENCE)
    return sent


def chain(count, **keys):
    return [link(f"f{i}", f"f{i - 1}" if i else "world", 1, **keys) for i in range(count)]


def fan(count, **keys):
    return [link(f"f{i}", "world", 1, **keys) for i in range(count)]


def definitions(rpc):
    """What a restart must keep of each frame, its newest stamp included."""
    passing = ("samples", "oldest", "rate", "publishers", "restored", "warnings", "evidence")
    return {
        name: {key: value for key, value in entry.items() if key not in passing}
        for name, entry in listing(rpc).items()
        if "expires" not in entry
    }


def query(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(sql).fetchall()
