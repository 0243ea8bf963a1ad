"""SIGKILL at random moments. `./dev soak` runs many more rounds."""

import itertools
import os
import random
import shutil
import signal
import subprocess
import time

from change_log import assert_log_agrees
from harness import wait_until
from kept_robot import all_samples
from strain import query
from wire_poses import link, listing, x_of
from workload import Ledger, Shuffler, ancestry, writing

ROUNDS = int(os.environ.get("FRAMETREE_SOAK_ROUNDS", 5))


def assert_file_holds_a_forest(db):
    """Looks at a copy, so that recovering the original is left to the daemon."""
    copy = shutil.copy(db, db.with_name("copy.db"))
    shutil.copy(f"{db}-wal", f"{copy}-wal")
    assert query(copy, "PRAGMA integrity_check") == [("ok",)]
    parents = dict(query(copy, "SELECT name, parent FROM frames"))
    for (name,) in query(copy, "SELECT name FROM frames UNION SELECT frame FROM samples"):
        ancestry(parents, name)


def kill_while_it_starts(daemon, seconds):
    command = [*daemon.command, "--listen", daemon.address]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet, **daemon.popen) as process:
        time.sleep(seconds)
        process.kill()
    assert process.returncode == -signal.SIGKILL


def test_every_acknowledged_write_outlasts_sigkill_and_none_is_half_there(start_daemon, db):
    daemon = start_daemon("--max-log-bytes", "1M", "--keep", "24h", db=db,
                          listen=f"unix:{db}.socket")
    moments, counter = random.Random(6), itertools.count()
    published, kept, late = [], [], 0
    ledgers = [Ledger(f"ledger{depth}", depth) for depth in (1, 2, 8)]

    def publish_pair(rpc):
        x = next(counter)
        rpc.call("publish", [link("left", x=x), link("right", x=x)])

    def publish_wheel(rpc):
        """Its x is its stamp, so any instant of its past can be checked."""
        tick = next(counter) + 1
        rpc.call("publish", [link("wheel", x=tick, stamp=tick * 1000)])
        published.append((time.monotonic(), tick))

    def acknowledged():
        return sum(ledger.acknowledged for ledger in ledgers)

    publish_pair(daemon.connect())
    daemon.restart()
    for number in range(ROUNDS):
        before = acknowledged()
        published.clear()
        writers = [*ledgers, Shuffler(True), Shuffler(False), publish_pair, publish_wheel]
        with writing(daemon, writers):
            wait_until(lambda: acknowledged() > before, "a first write")
            # Samples are saved once a second, so some rounds end around then.
            time.sleep(moments.uniform(0.9, 1.2) if number % 5 == 0 else moments.uniform(0, 0.3))
            if number % 50 == 1:
                wait_until(lambda: "kept_from" in listing(daemon.connect()).get("wheel", {}))
                time.sleep(2.2)
            killed = time.monotonic()
            assert daemon.stop(signal.SIGKILL) == -signal.SIGKILL
        assert_file_holds_a_forest(db)
        if number % 2:
            kill_while_it_starts(daemon, moments.uniform(0, 0.02))
        daemon.start()
        rpc = daemon.connect()
        for ledger in ledgers:
            ledger.check(rpc)
        # Samples move the other frames too, and samples are not logged.
        assert_log_agrees(rpc, lambda name: name.startswith("ledger"))
        assert x_of(rpc, "left", target="right") == 0
        # A past that has once been read from disk must outlast every later kill.
        new = all_samples(rpc, frames=["wheel"], **{"from": (kept[-1] + 1) * 1000 if kept else 0})
        on_disk = {entry["stamp"] // 1000 for entry in new[:-1]}
        late += any(killed - at > 2 and tick not in on_disk for at, tick in published)
        kept += sorted(on_disk)[-1:]
        assert all(entry["translation"][0] * 1000 == entry["stamp"] for entry in new)
        for tick in moments.sample(kept, min(len(kept), 20)):
            assert x_of(rpc, "wheel", time=tick * 1000) == tick
        assert not rpc.call("info")["past_failed"]
    assert kept
    print(f"\n{ROUNDS} kills, {acknowledged()} acknowledged writes checked, none lost; "
          f"{late} kills lost over 2 s of the past")
