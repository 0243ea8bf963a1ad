"""The log of changes on disk: restarts, its bound, failing disks, and the migration to it."""

import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from change_log import assert_log_agrees, changes, defined, revision
from harness import PATIENCE, clean_environment, wait_until
from strain import RIGGED, fan, query, run_daemon
from wire_poses import link, listing, refuse_write, x_of


def test_the_log_outlasts_a_restart_and_is_in_a_backup(start_daemon, daemon, rpc, db, tmp_path):
    rpc.call("set", [link("a"), link("b"), link("c")], {"note": "first"})
    rpc.call("set", [link("a", x=1)])
    rpc.call("remove", "b")
    log = changes(rpc)
    assert run_daemon("--db", db, "--backup", tmp_path / "copy.db").returncode == 0
    daemon.restart()
    for rpc in (daemon.connect(), start_daemon(db=tmp_path / "copy.db").connect()):
        assert changes(rpc) == log
        for frame in "ab":
            refuse_write(rpc, "conflict", "set", [link(frame, x=5)], {"if_revision": 1})
        rpc.call("set", [link("c", x=5)], {"if_revision": 1})
        assert rpc.call("undo", 2)["revision"] == 5
        assert_log_agrees(rpc)


def test_the_log_is_bound_in_bytes_and_never_hides_a_conflict(start_daemon, db):
    daemon = start_daemon("--max-log-bytes", "4K", db=db)
    rpc = daemon.connect()
    rpc.call("set", [link("still"), link("moved"), link("gone")])
    rpc.call("set", [link("moved", x=1)])
    rpc.call("remove", "gone")
    for request in [rpc.send("set", [link("busy", x=x)]) for x in range(50)]:
        rpc.result(request)
    log = changes(rpc)
    assert 10 < len(log) < 20 and log[0]["revision"] == 53
    rpc.call("set", [link("busy")])
    assert query(db, "SELECT sum(length(change)) <= 4096 FROM log") == [(1,)]
    daemon.restart()
    rpc = daemon.connect()
    assert_log_agrees(rpc)
    refuse_write(rpc, "limit", "undo", 2)
    for frame in ("moved", "gone"):
        refuse_write(rpc, "conflict", "set", [link(frame, x=5)], {"if_revision": 1})
    rpc.call("set", [link("still", x=5)], {"if_revision": 1})


def test_a_change_that_is_too_large_is_logged_without_definitions(start_daemon, db):
    daemon = start_daemon("--max-log-bytes", "4K", db=db)
    rpc = daemon.connect()
    rpc.call("set", [link("cam")])
    assert len(rpc.call("set", fan(100), {"report": True})["after"]) == 100
    rpc.call("remove", [entry["frame"] for entry in fan(100)])
    daemon.restart()
    rpc = daemon.connect()
    assert [(c.get("omitted"), len(c["after"])) for c in changes(rpc, frame="cam")] == [
        (100, 0), (100, 0), (None, 1)]
    refuse_write(rpc, "limit", "undo")
    refuse_write(rpc, "conflict", "set", fan(1), {"if_revision": 1})


@pytest.mark.parametrize("bound", ["200", "1M"])
@pytest.mark.parametrize("fault", ["full", "sync"])
def test_a_failed_commit_leaves_no_change(start_daemon, db, disk, fault, bound):
    environment = clean_environment(DISK_FAULT=str(disk.fault))
    daemon = start_daemon("--max-log-bytes", bound, db=db, program=RIGGED, env=environment)
    rpc = daemon.connect()
    rpc.call("set", [{"frame": "a"}])
    log = changes(rpc)
    disk.fail(fault)
    rpc.refused("storage", "lock", "a")
    rpc.refused("storage", "set", [link("b")])
    assert changes(rpc) == log
    disk.recover()
    wait_until(lambda: rpc.call("info")["storage_error"] is None, "the disk")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    rpc = daemon.connect()
    assert changes(rpc) == log
    assert rpc.call("remove", "a", {"report": True})["revision"] == 2


def test_the_log_is_read_while_the_disk_stalls_and_shows_only_what_is_saved(rigged, disk):
    writer, reader = rigged.connect(), rigged.connect()
    writer.call("set", [link("a")])
    disk.fail("stall")
    request = writer.send("set", [link("a", x=1)])
    disk.wait_for_stall()
    assert (len(changes(reader)), revision(reader), x_of(reader, "a")) == (1, 1, 0)
    disk.recover()
    writer.result(request)
    assert (len(changes(reader)), revision(reader), x_of(reader, "a")) == (2, 2, 1)


@pytest.mark.parametrize("change", ["x'00'", "substr(change, 1, 40)", "x''"])
def test_a_damaged_change_is_refused(daemon, rpc, db, change):
    rpc.call("set", [link("a")])
    daemon.stop()
    query(db, f"UPDATE log SET change = {change}")
    done = run_daemon("--db", db)
    assert done.returncode == 1 and "revision 1 of the log" in done.stderr


def test_the_migration_survives_a_kill_at_each_write_and_sync(start_daemon, tmp_path):
    def copy_of_schema_1(name):
        return shutil.copy(Path(__file__).with_name("schema_1.db"), tmp_path / f"{name}.db")

    expected = defined(start_daemon(db=copy_of_schema_1("whole")).connect())
    for step in range(1, 100):
        db = copy_of_schema_1(step)
        command = [RIGGED, "--db", db, "--listen", "127.0.0.1:0"]
        with subprocess.Popen(command, env=clean_environment(DISK_KILL_AT=str(step)),
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            started = process.stdout.readline()
            process.terminate()
            assert process.wait(PATIENCE) in (0, -signal.SIGKILL)
        daemon = start_daemon(db=db)
        rpc = daemon.connect()
        assert (defined(rpc), revision(rpc)) == (expected, 0)
        assert rpc.call("lock", "map")["revision"] == 1
        assert daemon.stop() == 0
        if started and process.returncode == 0:
            break
    assert 3 < step < 99


def wakeups(daemon):
    tasks = Path(f"/proc/{daemon.process.pid}/task").glob("*/status")
    return sum(int(re.search(r"\nvoluntary_ctxt_switches:\s*(\d+)", task.read_text())[1])
               for task in tasks)


def test_5000_expiring_frames_write_nothing_and_leave_nothing(daemon, rpc, db):
    rpc.call("set", [link("camera")])

    def disk_state():
        files = [db, Path(f"{db}-wal")]
        return rpc.call("info")["commits"], [(f.stat().st_mtime_ns, f.read_bytes()) for f in files]

    before, end, tick = disk_state(), time.monotonic() + 1.3, 0
    while time.monotonic() < end:
        objects = [link(f"object{100 * tick + i}", ("camera", "lidar")[i % 2]) for i in range(5000)]
        rpc.call("publish", objects, {"ttl": 0.2})
        tick += 1
        time.sleep(1 / 100)
    wait_until(lambda: rpc.call("info")["frames"] == 2, "the objects to go")
    assert disk_state() == before
    assert rpc.call("info")["history_bytes"] == 0 and listing(rpc).keys() == {"world", "camera"}

    def sleeps():
        count = wakeups(daemon)
        time.sleep(0.2)
        return wakeups(daemon) == count

    wait_until(sleeps, "the daemon to sleep")
