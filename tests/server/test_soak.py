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
from strain import query
from wire_poses import link, x_of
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
    daemon = start_daemon("--max-log-bytes", "1M", db=db, listen=f"unix:{db}.socket")
    moments, counter = random.Random(6), itertools.count()
    ledgers = [Ledger(f"ledger{depth}", depth) for depth in (1, 2, 8)]

    def publish_pair(rpc):
        x = next(counter)
        rpc.call("publish", [link("left", x=x), link("right", x=x)])

    def acknowledged():
        return sum(ledger.acknowledged for ledger in ledgers)

    publish_pair(daemon.connect())
    daemon.restart()
    for number in range(ROUNDS):
        before = acknowledged()
        with writing(daemon, [*ledgers, Shuffler(True), Shuffler(False), publish_pair]):
            wait_until(lambda: acknowledged() > before, "a first write")
            # Samples are saved once a second, so some rounds end around then.
            time.sleep(moments.uniform(0.9, 1.2) if number % 5 == 0 else moments.uniform(0, 0.3))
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
    print(f"\n{ROUNDS} kills, {acknowledged()} acknowledged writes checked, none lost")
