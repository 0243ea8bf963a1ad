"""The file of the past: its size, kills, faults, damage and backups."""

import random
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import BIN, clean_environment, wait_until
from kept_robot import KEEP, outcome, stream, wait_for_growth
from strain import RIGGED, query
from wire_poses import joint, link, listing, ns, sample, x_of


def past_of(db):
    return Path(f"{db}-past")


def space_of(db):
    return sum(path.stat().st_size for path in db.parent.glob(f"{db.name}-past*"))


def info(rpc):
    return rpc.call("info")


@pytest.mark.parametrize("moving, most_bytes", [(True, 12), (False, 1)])
def test_a_joints_sample_takes_few_bytes(start_daemon, db, moving, most_bytes):
    daemon = start_daemon(*KEEP, db=db)
    rpc, rng = daemon.connect(), random.Random(1)
    names = [f"joint{number}" for number in range(30)]
    rpc.call("set", [joint(name) for name in names])
    for tick in range(6000):
        positions = {name: rng.uniform(-3, 3) if moving else 0.7 for name in names}
        rpc.notify("set_joints", positions, {"stamp": ns(tick / 1000) + rng.randrange(50_000)})
    rpc.call("ping")
    daemon.stop()
    assert query(past_of(db), "SELECT sum(count) FROM blocks") == [(180_000,)]
    assert space_of(db) < most_bytes * 180_000


def test_keep_bytes_bounds_the_space_and_the_oldest_goes_first(start_daemon, db):
    rpc = start_daemon(*KEEP, "--keep-bytes", "512K", db=db).connect()
    rng = random.Random(2)
    for second in range(0, 400, 20):
        rpc.call("publish", [{**sample("base", second + t / 100), "translation": [
            second + t / 100, rng.random(), rng.random()]} for t in range(2000)])
        assert x_of(rpc, "base", second + 1) == second + 1
        assert space_of(db) <= 512 << 10
    oldest = rpc.refused("too_old", "lookup", "world", "base", {"time": ns(1)}).details["oldest"]
    assert oldest == listing(rpc)["base"]["kept_from"] and ns(200) < oldest < ns(380)
    assert not info(rpc)["past_failed"]


def test_a_kill_loses_only_the_last_moments(start_daemon, db):
    daemon = start_daemon(*KEEP, db=db)
    rpc = daemon.connect()
    wait_for_growth(rpc, lambda: stream(rpc, "base", 0, 30))
    stream(rpc, "base", 30.01, 31)
    daemon.stop(signal.SIGKILL)
    daemon.start()
    rpc = daemon.connect()
    assert x_of(rpc, "base", 0.5) == 0.5 and not info(rpc)["past_failed"]
    stream(rpc, "base", 32, 35)
    assert x_of(rpc, "base", 33) == 33


@pytest.mark.parametrize("fault", ["full", "write", "torn", "sync"])
def test_a_failing_file_costs_only_the_past_until_it_recovers(start_daemon, db, disk, fault):
    environment = clean_environment(DISK_FAULT=str(disk.fault), DISK_ONLY="-past")
    daemon = start_daemon(*KEEP, db=db, program=RIGGED, env=environment)
    rpc = daemon.connect()
    stream(rpc, "base", 0, 5)
    assert x_of(rpc, "base", 4) == 4
    disk.fail(fault)
    stream(rpc, "base", 5.01, 10)
    assert outcome(rpc, "lookup", "world", "base", {"time": ns(7)}) == "gap"
    assert info(rpc)["past_failed"] and "-past" in info(rpc)["storage_error"]
    rpc.call("set", [link("camera", "base", x=100)])
    assert [x_of(rpc, "camera", t) for t in (1, 10)] == [101, 110]
    disk.recover()
    wait_until(lambda: not info(rpc)["past_failed"], "the recovery")
    assert x_of(rpc, "base", 7) == 7 and not info(rpc)["storage_error"]


def test_a_stalled_file_holds_up_nothing_else(start_daemon, db, disk):
    environment = clean_environment(DISK_FAULT=str(disk.fault), DISK_STALLED=str(disk.stalled),
                                    DISK_ONLY="-past")
    rpc = start_daemon(*KEEP, db=db, program=RIGGED, env=environment).connect()
    stream(rpc, "base", 0, 5)
    assert x_of(rpc, "base", 4) == 4
    disk.fail("stall")
    stream(rpc, "base", 5.01, 10)
    disk.wait_for_stall()
    rpc.call("set", [link("camera", "base", x=100)])
    assert [x_of(rpc, "camera", t) for t in (1, 10)] == [101, 110]
    disk.recover()


@pytest.fixture
def recorded(start_daemon, db):
    """A daemon that has stopped, with a past."""
    daemon = start_daemon(*KEEP, db=db)
    rpc = daemon.connect()
    rpc.call("set", [link("camera", "base", x=100)])
    stream(rpc, "base", 0, 100)
    assert daemon.stop() == 0
    return daemon


@pytest.mark.parametrize("damage", [lambda data: b"junk" * 5000, lambda data: data[:9000]])
def test_a_damaged_file_is_set_aside(recorded, db, damage):
    damaged = damage(past_of(db).read_bytes())
    past_of(db).write_bytes(damaged)
    recorded.start()
    rpc = recorded.connect()
    assert info(rpc)["past_failed"] and ".damaged" in info(rpc)["storage_error"]
    assert Path(f"{db}-past.damaged").read_bytes() == damaged
    stream(rpc, "base", 200, 205)
    assert x_of(rpc, "camera", 201) == 301


def test_a_file_that_is_deleted_under_the_daemon_is_started_again(recorded, db):
    recorded.start()
    rpc = recorded.connect()
    assert x_of(rpc, "base", 1) == 1
    past_of(db).unlink()
    stream(rpc, "base", 101, 102)
    assert "deleted" in wait_until(lambda: info(rpc)["storage_error"])
    stream(rpc, "base", 102.01, 105)
    assert x_of(rpc, "base", 103) == 103
    recorded.restart()
    assert x_of(recorded.connect(), "camera", 103) == 203


def test_flipped_bits_never_give_a_wrong_pose(recorded, db):
    whole, rng, outcomes = past_of(db).read_bytes(), random.Random(3), set()
    for _ in range(25):
        data = bytearray(whole)
        for _ in range(3):
            data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        for path in db.parent.glob("*-past*"):
            path.unlink()
        past_of(db).write_bytes(data)
        recorded.start()
        rpc = recorded.connect()
        for seconds in range(1, 100, 9):
            answer = outcome(rpc, "lookup", "world", "base", {"time": ns(seconds + 0.005)})
            if not isinstance(answer, str):
                assert answer["translation"] == pytest.approx([seconds + 0.005, 0, 0], abs=1e-12)
            outcomes.add(answer if isinstance(answer, str) else "right")
            assert answer != "storage" or info(rpc)["past_failed"]
        assert x_of(rpc, "camera", target="base") == 100
        assert recorded.stop() == 0
    assert {"right", "storage"} <= outcomes


def test_another_programs_file_is_left_alone(start_daemon, db):
    query(past_of(db), "CREATE TABLE notes (text)")
    before = past_of(db).read_bytes()
    daemon = start_daemon(*KEEP, db=db)
    rpc = daemon.connect()
    stream(rpc, "base", 0, 2)
    assert x_of(rpc, "base", 2) == 2 and "another program" in info(rpc)["storage_error"]
    assert daemon.stop() == 0 and past_of(db).read_bytes() == before


def test_a_backup_has_the_past_while_the_daemon_writes(recorded, start_daemon, db):
    recorded.start()
    stream(recorded.connect(), "base", 101, 103)
    copy = db.with_name("copy.db")
    subprocess.run([BIN / "frametreed", "--db", db, "--backup", copy], check=True, timeout=30,
                   env=clean_environment())
    assert x_of(start_daemon(*KEEP, db=copy).connect(), "camera", 50) == 150


def test_an_idle_daemon_writes_nothing(recorded, db):
    recorded.start()
    assert x_of(recorded.connect(), "base", 1) == 1
    time.sleep(0.3)
    before = space_of(db)
    time.sleep(1.3)
    assert space_of(db) == before
