"""A disk that fails, stalls or is tampered with."""

import random
import resource
import signal
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest
from harness import wait_until
from strain import definitions, fan, query
from wire_poses import link, sample, x_of
from workload import Ledger, Shuffler, writing

FAULTS = ["full", "write", "torn", "sync"]
each_fault = pytest.mark.parametrize("fault", FAULTS)


@pytest.fixture
def rpc(rigged):
    rpc = rigged.connect()
    rpc.call("set", [link("camera", x=1), link("arm", x=2)])
    return rpc


def storage_error(rpc):
    return rpc.call("info")["storage_error"]


def after_a_kill(daemon):
    daemon.stop(signal.SIGKILL)
    daemon.start()
    return daemon.connect()


@each_fault
@pytest.mark.parametrize(
    "write", [("set", [link("camera", x=9)]), ("reparent", "camera", "arm"), ("remove", "camera")]
)
def test_a_write_that_is_not_saved_is_storage_and_is_not_applied(rpc, disk, db, fault, write):
    before = definitions(rpc)
    disk.fail(fault)
    for _ in range(2):
        assert str(db) in rpc.refused("storage", *write).message
        assert definitions(rpc) == before
    assert str(db) in storage_error(rpc)


@each_fault
def test_writes_resume_with_the_disk_and_the_refused_one_stays_out(rigged, rpc, disk, fault):
    disk.fail(fault)
    rpc.refused("storage", "set", [link("camera", x=9), link("new")])
    disk.recover()
    rpc.call("set", [link("arm", x=3)])
    assert storage_error(rpc) is None
    kept = definitions(after_a_kill(rigged))
    assert {name: e.get("translation") for name, e in kept.items()} == {
        "world": None,
        "camera": [1, 0, 0],
        "arm": [3, 0, 0],
    }


def test_a_commit_whose_sync_failed_is_undone_with_no_further_write(rigged, rpc, disk):
    disk.fail("sync")
    assert "unknown" in rpc.refused("storage", "set", [link("camera", x=9)]).message
    disk.recover()
    wait_until(lambda: storage_error(rpc) is None)
    assert x_of(after_a_kill(rigged), "camera") == 1


def test_samples_taken_while_the_disk_fails_are_saved_when_it_recovers(rigged, rpc, disk):
    disk.fail("full")
    rpc.call("publish", [sample("base", 1, x=4)])
    assert "full" in wait_until(lambda: storage_error(rpc))
    rpc.call("publish", [sample("base", 2, x=5)])
    assert x_of(rpc, "base") == 5
    disk.recover()
    wait_until(lambda: storage_error(rpc) is None)
    assert x_of(after_a_kill(rigged), "base") == 5
    assert rigged.log().count("disk is full") == rigged.log().count("works again") == 1


def test_a_shutdown_that_cannot_save_says_so(rigged, rpc, disk):
    disk.fail("write")
    rpc.call("publish", [sample("base", 1)])
    assert rigged.stop() == 1
    assert "the newest samples are not saved" in rigged.log()


def test_a_notification_that_is_not_saved_is_counted(rpc, disk):
    disk.fail("full")
    rpc.notify("set", [link("camera", x=9)])
    assert rpc.call("info")["refused_notifications"] == 1


def test_memory_and_file_agree_after_faults_at_random(rigged, rpc, disk):
    chance = random.Random(3)
    ledgers = [Ledger("first", 1), Ledger("second", 1)]
    with writing(rigged, [*ledgers, Shuffler(True), Shuffler(False)]):
        for _ in range(20):
            disk.fail(chance.choice(FAULTS))
            wait_until(lambda: storage_error(rpc))
            disk.recover()
            wait_until(lambda: storage_error(rpc) is None)
            time.sleep(chance.uniform(0, 0.03))
    for ledger in ledgers:
        ledger.check(rpc)
    before = definitions(rpc)
    rigged.restart()
    assert definitions(rigged.connect()) == before


def test_no_one_sees_a_write_before_its_sync_and_no_one_else_waits_for_it(rigged, rpc, disk):
    other = rigged.connect()
    other.call("set", [link("base", dynamic=True)])
    disk.fail("stall")
    write = rpc.send("set", [link("camera", x=9)])
    disk.wait_for_stall()
    other.call("publish", [sample("base", 1, x=4)])
    assert (x_of(other, "camera"), x_of(other, "base")) == (1, 4)
    rpc.socket.setblocking(False)
    with pytest.raises(BlockingIOError):
        rpc.receive()
    rpc.socket.setblocking(True)
    disk.recover()
    rpc.result(write)
    assert x_of(other, "camera") == 9


def test_writes_that_queue_behind_a_slow_disk_share_a_commit(rigged, rpc, disk):
    writers = [rigged.connect() for _ in range(20)]
    commits = rpc.call("info")["commits"]
    disk.fail("stall")
    requests = [writer.send("set", [link(f"f{i}")]) for i, writer in enumerate(writers)]
    disk.wait_for_stall()
    rpc.call("info")
    disk.recover()
    for writer, request in zip(writers, requests):
        writer.result(request)
    assert rpc.call("info")["commits"] - commits <= 3


def test_a_write_whose_client_vanishes_during_the_sync_is_kept_whole(rigged, rpc, disk):
    disk.fail("stall")
    rpc.send("set", [link("camera", x=9), link("arm", x=9)])
    disk.wait_for_stall()
    rpc.close()
    disk.recover()
    other = rigged.connect()
    wait_until(lambda: x_of(other, "camera") == 9)
    assert x_of(after_a_kill(rigged), "arm") == 9


def test_a_file_that_the_kernel_will_not_let_grow_is_storage(daemon):
    rpc, pid = daemon.connect(), daemon.process.pid
    usual = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (1 << 16, usual[1]))
    rpc.refused("storage", "set", fan(5000))
    assert rpc.call("info")["frames"] == 0
    resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)
    rpc.call("set", fan(5000))
    assert after_a_kill(daemon).call("info")["frames"] == 5001


@pytest.mark.parametrize("suffix", ["", "-wal"])
def test_no_write_is_acknowledged_into_a_file_that_has_gone(rigged, rpc, db, suffix):
    moved = Path(f"{db}{suffix}").rename(db.with_name("elsewhere"))
    assert "moved or deleted" in rpc.refused("storage", "set", [link("camera", x=9)]).message
    moved.rename(f"{db}{suffix}")
    rpc.call("set", [link("camera", x=8)])
    assert x_of(after_a_kill(rigged), "camera") == 8


def test_another_program_may_read_the_file_meanwhile(rpc, db):
    with closing(sqlite3.connect(db, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM frames").fetchone()
        rpc.call("set", [link("camera", x=9)])
    assert query(db, "SELECT x FROM frames WHERE name = 'camera'") == [(9,)]
