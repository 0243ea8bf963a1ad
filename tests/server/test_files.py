"""Which files the daemon opens, how it migrates them, and how it copies them."""

import math
import shutil
import signal
import time
from pathlib import Path

import pytest
from harness import clean_environment, wait_until
from strain import RIGGED, definitions, fan, query, run_daemon
from wire_poses import assert_close, link, listing, x_of
from workload import Ledger, writing

# Written by version 1.0.0. It is never made again: every later version must open it as it is.
SCHEMA_1 = Path(__file__).with_name("schema_1.db")
ADD_A_TABLE = "CREATE TABLE notes (frame TEXT); INSERT INTO notes SELECT name FROM frames"


@pytest.fixture
def old(db):
    return Path(shutil.copy(SCHEMA_1, db))


def contents(folder):
    """SQLite's -shm file is an index that any reader rebuilds."""
    files = [path for path in folder.iterdir() if not path.name.endswith("-shm")]
    return {path.name: path.read_bytes() for path in files}


def assert_refused_untouched(path, reason, **options):
    before = contents(path.parent)
    done = run_daemon("--db", path, **options)
    assert (done.returncode, done.stdout) == (1, "")
    assert str(path) in done.stderr and reason in done.stderr
    assert contents(path.parent) == before


def test_a_database_of_schema_1_opens_with_all_that_it_holds(start_daemon, old):
    assert query(old, "PRAGMA user_version") == [(1,)]
    rpc = start_daemon(db=old).connect()
    frames = listing(rpc)
    assert {name: (entry["parent"], entry["kind"]) for name, entry in frames.items()} == {
        "map": (None, "root"),
        "base": ("map", "dynamic"),
        "caméra": ("base", "static"),
        "model": ("map", "static"),
        "skew": ("map", "static"),
        "arm": ("base", "joint"),
        "finger": ("arm", "joint"),
        "cup": ("arm", "dynamic"),
        "tray": ("base", "dynamic"),
        "idle": ("map", "dynamic"),
    }
    assert rpc.call("lookup", "map", "base") == {
        "stamp": 1700000000123456789,
        "translation": [1, 2, 0.1],
        "rotation": [0, 0, 0.6, 0.8],
        "restored": True,
    }
    assert frames["caméra"]["rotation"] == [0.5, -0.5, 0.5, 0.5]
    assert frames["model"]["scale"] == [2, 3, -4]
    assert frames["skew"]["matrix"] == [[1, 0.5, 0, 7], [0, 1, 0.25, 8], [0, 0, 1, 9], [0, 0, 0, 1]]
    shoulder = {"name": "shoulder", "type": "revolute", "axis": [0, 0, 1], "lower": -2, "upper": 3}
    assert frames["arm"]["joint"] == shoulder
    assert frames["finger"]["joint"]["mimic"] == {"joint": "shoulder", "multiplier": 2, "offset": 1}
    assert_close(rpc.call("lookup", "base", "arm")["rotation"], [0, 0, math.sin(1), math.cos(1)])
    assert x_of(rpc, "finger", target="arm") == 5
    assert (frames["cup"]["rest"], frames["base"]["rest"]) == ("static", "none")
    assert rpc.call("lookup", "map", "idle")["at_rest"] and x_of(rpc, "idle", target="map") == 6
    rpc.call("clear_history")
    rpc.refused("no_data", "lookup", "base", "tray")  # its rest pose was set under "map"


def test_a_new_file_has_the_same_schema_as_a_migrated_one(start_daemon, old, tmp_path):
    paths = [old, tmp_path / "new.db"]
    assert [start_daemon(db=path).stop() for path in paths] == [0, 0]
    migrated, new = (query(path, "SELECT sql FROM sqlite_schema ORDER BY name") for path in paths)
    assert migrated == new


def test_a_migration_runs_once_and_keeps_the_frames(start_daemon, old):
    daemon = start_daemon(db=old)
    before = definitions(daemon.connect())
    daemon.stop()
    [(version,)] = query(old, "PRAGMA user_version")
    daemon = start_daemon(db=old, program=RIGGED, env=clean_environment(FUTURE_STEP=ADD_A_TABLE))
    daemon.restart()
    assert definitions(daemon.connect()) == before
    assert query(old, "PRAGMA user_version") == [(version + 1,)]
    assert query(old, "SELECT count(*) FROM notes") == [(len(before),)]


@pytest.mark.parametrize(
    "ending, reason",
    [("DROP TABLE absent", "cannot migrate"), ("DELETE FROM frames WHERE name = 'map'", "missing")],
)
def test_a_migration_that_fails_or_does_not_load_changes_nothing(old, ending, reason):
    assert_refused_untouched(old, reason, program=RIGGED, FUTURE_STEP=f"{ADD_A_TABLE}; {ending}")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=["in_file", "in_log"])
def test_a_newer_schema_is_refused(start_daemon, old, ending):
    future = clean_environment(FUTURE_STEP=ADD_A_TABLE)
    start_daemon(db=old, program=RIGGED, env=future).stop(ending)
    assert_refused_untouched(old, "newer frametree")


def test_another_programs_database_is_refused_even_with_our_tables(old):
    query(old, "PRAGMA application_id = 7")
    assert_refused_untouched(old, "another program")


@pytest.mark.parametrize("size", [50, 4096, 6000])
def test_a_file_cut_short_is_refused(old, size):
    old.write_bytes(old.read_bytes()[:size])
    assert_refused_untouched(old, "corrupt")


def spoil_page(path, page):
    with path.open("r+b") as file:
        file.seek(page * 4096 + (0 if page else 100))
        file.write(b"\xa5" * 2000)


@pytest.mark.parametrize("page", range(3))
def test_a_spoilt_page_is_refused(old, page):
    spoil_page(old, page)
    assert_refused_untouched(old, "corrupt")


def test_the_log_of_a_corrupt_file_is_kept_too(start_daemon, old):
    daemon = start_daemon(db=old)
    daemon.connect().call("set", [link("late", "map")])
    daemon.stop(signal.SIGKILL)
    spoil_page(old, 2)
    assert_refused_untouched(old, "corrupt")


@pytest.mark.parametrize(
    "edit, reason",
    [
        ("UPDATE frames SET parent = 'finger' WHERE name = 'base'", "loop"),
        ("UPDATE frames SET parent = 'nowhere' WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET x = NULL WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET x = '1,5' WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET sx = NULL WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET qw = 3 WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET kind = 'floating' WHERE name = 'model'", "'model'"),
        ("UPDATE frames SET mimic = 'nothing' WHERE name = 'finger'", "'finger'"),
        ("UPDATE samples SET position = 9e999 WHERE frame = 'arm'", "'arm'"),
        ("UPDATE samples SET stamp = 1.5 WHERE frame = 'base'", "'base'"),
        ("UPDATE samples SET frame = 'model' WHERE frame = 'base'", "'model'"),
        ("ALTER TABLE frames DROP COLUMN sz", "columns"),
        ("DROP TABLE samples", "samples"),
    ],
)
def test_rows_that_make_no_tree_are_refused(old, edit, reason):
    query(old, edit)
    assert_refused_untouched(old, reason)


def test_a_file_in_use_is_refused_under_any_name(daemon, rpc, db):
    rpc.call("set", [link("a")])
    db.with_name("alias.db").symlink_to(db)
    assert_refused_untouched(db.with_name("alias.db"), "in use")


def test_a_file_with_more_frames_than_the_limit_opens_and_can_shrink(start_daemon, old):
    rpc = start_daemon("--max-frames", "3", db=old).connect()
    rpc.refused("limit", "set", [link("more", "map")])
    assert rpc.call("remove", "model") == 1


def test_a_backup_made_during_writes_holds_one_whole_state(start_daemon, daemon, db, tmp_path):
    ledger, states = Ledger("ledger", 1), []

    def write_and_remember(rpc):
        ledger(rpc)
        states.append(ledger.states[0])

    copies = []
    with writing(daemon, [write_and_remember]):
        for i in range(4):
            wait_until(lambda: len(states) > i)
            copies.append((tmp_path / f"copy{i}.db", len(states) - 1))
            assert run_daemon("--db", db, "--backup", copies[-1][0]).returncode == 0
            time.sleep(0.02)
    assert sorted(tmp_path.glob("copy*")) == [copy for copy, _ in copies]
    for copy, acknowledged in copies:
        ledger.states = states[acknowledged:]
        ledger.check(start_daemon(db=copy).connect())


def test_a_backup_after_a_crash_holds_what_was_only_in_the_log(daemon, rpc, db, tmp_path):
    rpc.call("set", fan(10))
    daemon.stop(signal.SIGKILL)
    assert run_daemon("--db", db, "--backup", tmp_path / "copy.db").returncode == 0
    assert query(tmp_path / "copy.db", "SELECT count(*) FROM frames") == [(11,)]


def test_a_backup_replaces_no_file(old):
    done = run_daemon("--db", old, "--backup", old)
    assert done.returncode == 1 and "exists already" in done.stderr
    assert old.read_bytes() == SCHEMA_1.read_bytes()


@pytest.mark.parametrize(
    "spoil", [Path.unlink, lambda p: p.write_text(""), lambda p: spoil_page(p, 1)]
)
def test_a_backup_of_no_sound_database_fails_and_leaves_no_copy(old, tmp_path, spoil):
    spoil(old)
    done = run_daemon("--db", old, "--backup", tmp_path / "copy.db")
    assert done.returncode == 1 and str(old) in done.stderr
    assert not list(tmp_path.glob("copy*"))


@pytest.mark.parametrize("fault", ["full", "sync"])
def test_a_backup_that_cannot_be_written_leaves_no_part_behind(old, disk, tmp_path, fault):
    disk.fail(fault)
    flags = ("--db", old, "--backup", tmp_path / "copy.db")
    done = run_daemon(*flags, program=RIGGED, DISK_FAULT=str(disk.fault))
    assert done.returncode == 1 and "cannot write the backup" in done.stderr
    assert not list(tmp_path.glob("copy*"))
