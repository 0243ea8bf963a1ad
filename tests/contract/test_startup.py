"""Addresses, flags, the choice of database, and signals."""

import re
import shutil
import signal
import socket
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import pytest
from harness import BIN, PATIENCE, Rpc, clean_environment
from wire_poses import link, listing, sample, x_of

ANY_PORT = ("--listen", "127.0.0.1:0")


def run(*flags):
    """Runs a daemon that is expected to end by itself."""
    command = [BIN / "frametreed", *flags]
    return subprocess.run(
        command, env=clean_environment(), capture_output=True, text=True, timeout=PATIENCE
    )


@contextmanager
def running(*flags, before=(), **variables):
    """A daemon with exactly these flags and variables. Its log is `.log` afterwards."""
    environment = {k: v for k, v in clean_environment(**variables).items() if v is not None}
    command = ["timeout", str(PATIENCE), *before, BIN / "frametreed", *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()
            process.log = process.communicate()[1]


def announced(process):
    line = process.stdout.readline()
    assert line.startswith("listening on "), line
    return line.removeprefix("listening on ").rstrip("\n")


def assert_refuses_to_start(done, naming):
    assert done.returncode > 0
    assert done.stdout == ""
    assert str(naming) in done.stderr


def test_port_zero_is_announced_as_the_real_port(start_daemon):
    daemon = start_daemon(listen="127.0.0.1:0")
    assert re.fullmatch(r"127\.0\.0\.1:[1-9]\d*", daemon.address)
    assert daemon.connect().call("info")["protocol"] == 1


def test_the_default_address_is_port_7311_on_loopback():
    isolated = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    if not shutil.which("unshare") or subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("needs `ip` and a network namespace of its own")
    with running("--db", ":memory:", before=isolated) as process:
        assert announced(process) == "127.0.0.1:7311"


def test_it_listens_on_ipv6(start_daemon):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("no IPv6 loopback")
    daemon = start_daemon(listen="[::1]:0")
    assert re.fullmatch(r"\[::1\]:[1-9]\d*", daemon.address)
    assert daemon.connect().call("info")["protocol"] == 1


def test_it_listens_on_a_host_name(start_daemon):
    assert start_daemon(listen="localhost:0").connect().call("info")["protocol"] == 1


def test_every_listener_is_announced_and_serves_the_same_tree(start_daemon, tmp_path):
    daemon = start_daemon("--listen", f"unix:{tmp_path}/socket")
    assert daemon.addresses[0] == f"unix:{tmp_path}/socket"
    with closing(Rpc(daemon.addresses[0])) as local:
        local.call("set", [link("a", x=1)])
    assert x_of(daemon.connect(), "a") == 1


def test_a_unix_socket_left_by_a_crash_is_taken_over(start_daemon, tmp_path):
    daemon = start_daemon(listen=f"unix:{tmp_path}/socket")
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert daemon.connect().call("info")["frames"] == 0


@pytest.mark.parametrize("listen", ["127.0.0.1:0", "unix:{}/socket"])
def test_an_address_in_use_is_refused_and_its_owner_lives_on(start_daemon, tmp_path, listen):
    first = start_daemon(listen=listen.format(tmp_path))
    assert_refuses_to_start(run("--db", ":memory:", "--listen", first.address), first.address)
    assert first.connect().call("info")["protocol"] == 1


def test_a_socket_path_too_long_is_refused_rather_than_cut(tmp_path):
    assert_refuses_to_start(run("--db", ":memory:", "--listen", f"unix:{tmp_path}/{'s' * 120}"), "")
    assert list(tmp_path.iterdir()) == []


def test_a_file_in_the_sockets_place_is_left_alone(tmp_path):
    path = tmp_path / "notes"
    path.write_text("keep me")
    assert_refuses_to_start(run("--db", ":memory:", "--listen", f"unix:{path}"), path)
    assert path.read_text() == "keep me"


@pytest.mark.parametrize(
    "flags, naming",
    [
        (["--listen", "127.0.0.1"], "127.0.0.1"),
        (["--listen", "127.0.0.1:65536"], "65536"),
        (["--listen", "unix:"], "unix:"),
        (["--history", "soon"], "history"),
        (["--history", "-1"], "history"),
        (["--history", "nan"], "history"),
        (["--histroy", "5"], "histroy"),
    ],
)
def test_a_bad_flag_is_named(flags, naming):
    assert_refuses_to_start(run("--db", ":memory:", *ANY_PORT, *flags), naming)


def test_help_lists_every_flag():
    done = run("--help")
    assert done.returncode == 0
    flags = """db listen history token-file read-token-file allow-anonymous backup max-frames
        max-history-bytes max-connections max-buffer-bytes max-waits max-subscriptions
        max-unsent-bytes max-log-bytes version"""
    assert [flag for flag in flags.split() if f"--{flag}" not in done.stdout] == []


def test_version_agrees_with_info(rpc):
    done = run("--version")
    assert done.returncode == 0
    assert rpc.call("info")["version"] in done.stdout.split()


def test_standard_output_holds_only_the_announcement(daemon, rpc):
    rpc.notify("remove", "nothing")
    rpc.call("info")
    daemon.process.terminate()
    assert daemon.process.wait(PATIENCE) == 0
    assert daemon.process.stdout.read() == b""
    assert "nothing" in daemon.log()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_saves_and_exits_with_zero(daemon, rpc, number):
    rpc.call("publish", [sample("a", 1, x=5)])
    assert daemon.stop(number) == 0
    daemon.start()
    assert x_of(daemon.connect(), "a") == 5


def test_a_memory_database_keeps_nothing(start_daemon, tmp_path):
    daemon = start_daemon(db=":memory:", cwd=tmp_path)
    daemon.connect().call("set", [link("a")])
    daemon.restart()
    assert listing(daemon.connect()) == {}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("xdg, folder", [("state", "state"), (None, ".local/state")])
def test_the_default_database_is_in_the_state_directory_and_in_the_log(tmp_path, xdg, folder):
    variables = {"HOME": str(tmp_path), "XDG_STATE_HOME": xdg and str(tmp_path / xdg)}
    with running(*ANY_PORT, **variables) as process:
        announced(process)
    files = [path for path in (tmp_path / folder).rglob("*") if path.is_file()]
    named = [path for path in files if str(path) in process.log]
    assert len(named) == 1 and named[0].read_bytes().startswith(b"SQLite format 3")


def test_a_database_in_use_is_refused(daemon, rpc, tmp_path):
    rpc.call("set", [link("a", x=1)])
    assert_refuses_to_start(run("--db", tmp_path / "frames.db", *ANY_PORT), "frames.db")
    rpc.call("set", [link("b", "a", x=1)])
    daemon.restart()
    assert x_of(daemon.connect(), "b") == 2


def write_foreign_database(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript("CREATE TABLE frames (film); INSERT INTO frames VALUES (24);")


@pytest.mark.parametrize("write", [write_foreign_database, lambda p: p.write_text("notes\n" * 200)])
def test_a_file_that_is_not_its_database_is_refused_and_untouched(tmp_path, write):
    path = tmp_path / "other.db"
    write(path)
    before = path.read_bytes()
    assert_refuses_to_start(run("--db", path, *ANY_PORT), path)
    assert path.read_bytes() == before


def test_variables_stand_in_for_flags(tmp_path):
    addresses = [f"unix:{tmp_path}/one", f"unix:{tmp_path}/two"]
    variables = {
        "FRAMETREE_DB": str(tmp_path / "from-variable.db"),
        "FRAMETREE_LISTEN": ",".join(addresses),
        "FRAMETREE_HISTORY": "2.5",
        "FRAMETREE_MAX_FRAMES": "77",
    }
    with running(**variables) as process:
        assert [announced(process), announced(process)] == addresses
        with closing(Rpc(addresses[1])) as rpc:
            info = rpc.call("info")
    assert (info["history"], info["limits"]["frames"]) == (2.5, 77)
    assert (tmp_path / "from-variable.db").exists()


def test_a_flag_wins_over_its_variable(start_daemon, tmp_path):
    variables = {"FRAMETREE_HISTORY": "2", "FRAMETREE_LISTEN": f"unix:{tmp_path}/socket"}
    daemon = start_daemon("--history", "3", env=clean_environment(**variables))
    assert daemon.connect().call("info")["history"] == 3
    assert list(tmp_path.iterdir()) == []


def test_a_backup_is_a_database_that_a_daemon_starts_on(start_daemon, daemon, rpc, tmp_path):
    rpc.call("set", [link("a", x=4)])
    assert daemon.stop() == 0
    done = run("--db", tmp_path / "frames.db", "--backup", tmp_path / "copy.db")
    assert done.returncode == 0, done.stderr
    assert x_of(start_daemon(db=tmp_path / "copy.db").connect(), "a") == 4
