"""Fails each I/O call and each allocation in turn. Run it with -s to see how many there were."""

import itertools
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from change_log import assert_log_agrees, defined
from harness import PATIENCE, Refusal, clean_environment, wait_until
from kept_robot import KEEP, outcome, stream
from strain import RIGGED
from wire_poses import joint, link, ns, sample, x_of


def each_call(disk, what, least):
    """Chooses call 1, 2, 3 and so on, until one is not reached. The loop's body ends the fault."""
    for number in itertools.count(1):
        missed = []

        def end_fault():
            missed.append(disk.fault.exists())
            disk.recover()

        yield number, lambda: disk.fail(str(number)), end_fault
        if missed == [True]:
            print(f"\n{what}: {number - 1} calls failed in turn")
            assert number > least
            return


def start_rigged(start_daemon, db, disk, variable, **more):
    environment = clean_environment(**{variable: str(disk.fault)}, **more)
    return start_daemon(*KEEP, db=db, program=RIGGED, env=environment)


def try_call(daemon, rpc, *call):
    """Returns True if it succeeded, and None if the daemon had no memory to say so."""
    try:
        rpc.call(*call)
        return True
    except Refusal as refusal:
        assert refusal.code == "storage" or "out of memory" in refusal.message, refusal
        return False
    except ConnectionError:
        assert daemon.process.poll() is None, daemon.log()
        return None


def test_each_io_call_of_a_commit(start_daemon, db, disk):
    daemon = start_rigged(start_daemon, db, disk, "DISK_FAULT")
    daemon.connect().call("set", [link("a"), link("b")])
    x = 0
    for number, begin_fault, end_fault in each_call(disk, "a commit", 4):
        rpc = daemon.connect()
        rpc.call("set", [link("other", x=number)])
        begin_fault()
        done = try_call(daemon, rpc, "set", [link("a", x=number), link("b", x=number)])
        end_fault()
        x = number if done else x
        assert (x_of(rpc, "a"), x_of(rpc, "b")) == (x, x)
        # A commit whose sync failed may be on disk, until the next good commit has undone it.
        wait_until(lambda: not rpc.call("info")["storage_error"], "the recovery")
        daemon.stop(signal.SIGKILL)
        daemon.start()
        rpc = daemon.connect()
        assert (x_of(rpc, "a"), x_of(rpc, "b"), x_of(rpc, "other")) == (x, x, number)
        assert_log_agrees(rpc)


def test_each_io_call_of_a_migration(start_daemon, tmp_path, disk):
    def copy_of_schema_1(name):
        return shutil.copy(Path(__file__).with_name("schema_1.db"), tmp_path / f"{name}.db")

    expected = defined(start_daemon(db=copy_of_schema_1("whole")).connect())
    for number, begin_fault, end_fault in each_call(disk, "a migration", 10):
        db = copy_of_schema_1(number)
        begin_fault()
        with subprocess.Popen([RIGGED, "--db", db, "--listen", "127.0.0.1:0"], text=True,
                              env=clean_environment(DISK_FAULT=str(disk.fault)),
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            started = process.stdout.readline()
            end_fault()
            if started:
                process.terminate()
            assert process.wait(PATIENCE) == (0 if started else 1)
            assert started or str(db) in process.stderr.read()
        daemon = start_daemon(db=db)
        assert defined(daemon.connect()) == expected
        assert daemon.stop() == 0


def test_each_io_call_of_a_block_of_the_past(start_daemon, db, disk):
    daemon = start_rigged(start_daemon, db, disk, "DISK_FAULT", DISK_ONLY="-past")
    for number, begin_fault, end_fault in each_call(disk, "a block of the past", 8):
        rpc = daemon.connect()
        begin_fault()
        stream(rpc, "base", 10 * number, 10 * number + 2)
        answer = outcome(rpc, "lookup", "world", "base", {"time": ns(10 * number + 1)})
        end_fault()
        assert isinstance(answer, str) or answer["translation"][0] == 10 * number + 1
        daemon.restart()
        rpc = daemon.connect()
        for earlier in range(1, number + 1):
            assert x_of(rpc, "base", 10 * earlier + 1) == 10 * earlier + 1


def set_up_robot(rpc, number):
    """Makes new frames for each attempt, so that every attempt allocates alike."""
    arm, cup, table, base = (f"{name}{number}" for name in ("arm", "cup", "table", "base"))
    rpc.call("set", [joint(arm), link(table, x=5), link(cup, table, x=1)])
    rpc.call("set_joints", {arm: 1}, {"stamp": ns(1)})
    return {
        "set": [[link(cup, table, x=2), joint(base, parent=cup)]],
        "update": [[{"frame": cup, "translation": [3, 0, 0]}]],
        "reparent": [cup, arm, {"stamp": ns(1)}],
        "remove": [table, {"recursive": True}],
        "undo": [],
        "publish": [[sample(base, 1, parent=cup), sample(base, 1.1, parent=table)]],
        "set_joints": [{arm: 2}, {"stamp": ns(1.1)}],
    }


def state_of(rpc, number):
    frames = rpc.call("lookup_many", "world", None)
    return {name.removesuffix(str(number)): pose for name, pose in frames.items()}


@pytest.mark.parametrize(
    "method", ["set", "update", "reparent", "remove", "undo", "publish", "set_joints"]
)
def test_each_allocation_of_a_write(start_daemon, db, disk, method):
    daemon = start_rigged(start_daemon, db, disk, "MEMORY_FAULT")

    def clear(rpc):
        rpc.call("set", [link("last")], {"replace": "world"})

    rpc = daemon.connect()
    rpc.call("set", [link("last")])
    rpc.call(method, *set_up_robot(rpc, 0)[method])
    after = state_of(rpc, 0)
    for number, begin_fault, end_fault in each_call(disk, method, 1):
        clear(rpc)
        params = set_up_robot(rpc, number)[method]
        before = state_of(rpc, number)
        begin_fault()
        done = try_call(daemon, rpc, method, *params)
        end_fault()
        rpc = rpc if done is not None else daemon.connect()
        assert before != after
        allowed = {True: [after], False: [before], None: [before, after]}
        assert state_of(rpc, number) in allowed[done]
    expected = defined(rpc)
    daemon.restart()
    assert defined(daemon.connect()) == expected


def test_each_allocation_of_a_read_of_the_past(start_daemon, db, disk):
    daemon = start_rigged(start_daemon, db, disk, "MEMORY_FAULT")
    rpc = daemon.connect()
    rpc.call("set", [link("table", x=100), link("cup", "table", x=1)])
    stream(rpc, "gripper", 0, 3)
    rpc.call("reparent", "cup", "gripper", {"stamp": ns(3)})
    stream(rpc, "gripper", 3.01, 9)
    read = ("trajectory", "world", "cup", [ns(1), ns(5), ns(8.9)], {"as_of": 2})
    expected = rpc.call(*read)
    for _, begin_fault, end_fault in each_call(disk, "a read of the past", 20):
        begin_fault()
        try:
            answer = outcome(rpc, *read)
        except ConnectionError:
            answer, rpc = "limit", daemon.connect()
        end_fault()
        assert answer in (expected, "limit")
    assert not rpc.call("info")["past_failed"]
