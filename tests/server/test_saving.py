"""When the newest samples are saved, and when nothing is written at all."""

import signal
import sqlite3
import time
from contextlib import closing

import pytest
from harness import SECOND, clean_environment, wait_until
from strain import RIGGED

QUICK = ("--save-interval", "0.01")


def publish(rpc, stamp, **places):
    rpc.call("publish", [{"frame": name, "parent": "world", "stamp": stamp * SECOND,
                          "translation": [x, 0, 0]} for name, x in places.items()])


def saved(db):
    """Each frame's saved stamp in seconds, and its x."""
    with closing(sqlite3.connect(db)) as file:
        return {frame: (stamp // SECOND, x)
                for frame, stamp, x in file.execute("SELECT frame, stamp, x FROM samples")}


def wait_for(db, frame, sample):
    wait_until(lambda: saved(db).get(frame) == sample, f"{frame} to be saved")


def stand_still(rpc, stamps, **places):
    for stamp in stamps:
        publish(rpc, stamp, **places)
        time.sleep(0.02)


def test_frames_that_stand_still_cause_no_writes_until_shutdown(start_daemon, db):
    daemon = start_daemon(*QUICK, db=db)
    rpc = daemon.connect()
    rpc.call("set", [{"frame": "arm", "parent": "world",
                      "joint": {"name": "elbow", "type": "revolute", "axis": [0, 0, 1]}}])
    rpc.call("set_joints", {"elbow": 0.5}, {"stamp": SECOND})
    publish(rpc, 1, base=7)
    wait_for(db, "base", (1, 7))
    wal = db.with_name(db.name + "-wal")
    before = wal.read_bytes()

    for stamp in range(2, 10):
        rpc.call("set_joints", {"elbow": 0.5}, {"stamp": stamp * SECOND})
        stand_still(rpc, [stamp], base=7)
    assert wal.read_bytes() == before

    assert daemon.stop() == 0
    assert saved(db) == {"base": (9, 7), "arm": (9, None)}


def test_a_few_still_frames_keep_the_stamp_of_one_that_moves(start_daemon, db):
    daemon = start_daemon(*QUICK, db=db)
    rpc = daemon.connect()
    stand_still(rpc, range(1, 5), base=7, hand=1)
    publish(rpc, 5, base=7, hand=2)
    wait_for(db, "hand", (5, 2))

    daemon.stop(signal.SIGKILL)
    daemon.start()
    common = {"time": "common"}
    assert daemon.connect().call("lookup", "base", "hand", common)["stamp"] == 5 * SECOND


def test_many_still_frames_are_not_written_with_one_that_moves(start_daemon, db):
    rpc = start_daemon(*QUICK, db=db).connect()
    shelves = {f"shelf{i}": i for i in range(500)}
    publish(rpc, 1, hand=1, **shelves)
    wait_for(db, "hand", (1, 1))
    publish(rpc, 2, hand=2, **{**shelves, "shelf9": -1})
    wait_for(db, "hand", (2, 2))
    assert {name for name, (stamp, _) in saved(db).items() if stamp == 2} == {"hand", "shelf9"}


@pytest.mark.parametrize("method, stamp", [("clear_history", 3), ("clear_history", 9),
                                           ("remove", 9)])
def test_the_same_pose_is_saved_again_after_it_was_dropped(start_daemon, db, method, stamp):
    rpc = start_daemon(*QUICK, db=db).connect()
    publish(rpc, 5, base=7)
    wait_for(db, "base", (5, 7))
    rpc.call(method, *(["base"] if method == "remove" else []))
    wait_for(db, "base", None)
    publish(rpc, stamp, base=7)
    wait_for(db, "base", (stamp, 7))


def test_a_long_interval_delays_samples_but_not_definitions(start_daemon, db):
    daemon = start_daemon("--save-interval", "3600", db=db)
    rpc = daemon.connect()
    publish(rpc, 1, base=1)
    rpc.call("set", [{"frame": "camera", "parent": "base"}])
    publish(rpc, 2, base=2)
    time.sleep(1.2)
    assert saved(db) == {"base": (1, 1)}
    assert daemon.stop() == 0
    assert saved(db) == {"base": (2, 2)}


def test_a_failed_disk_is_tried_again_whatever_the_interval(start_daemon, db, disk):
    environment = clean_environment(DISK_FAULT=str(disk.fault), DISK_STALLED=str(disk.stalled))
    rpc = start_daemon("--save-interval", "3600", db=db, program=RIGGED, env=environment).connect()
    publish(rpc, 1, base=1)
    disk.fail("full")
    rpc.refused("storage", "set", [{"frame": "camera", "parent": "base"}])
    publish(rpc, 2, base=2)
    disk.recover()
    wait_until(lambda: not rpc.call("info").get("storage_error"), "the retry")
    wait_for(db, "base", (2, 2))
