"""Tokens, file modes, and names that try to be more than data."""

import os
import shutil
import stat
import struct
import subprocess
from pathlib import Path

import msgpack
import pytest
from harness import BIN, PATIENCE, clean_environment, wait_until
from strain import MIB, expect_close, query, run_daemon, send_until_blocked
from wire_poses import joint, link, listing, x_of

TOKEN, READ_TOKEN = "open sesame 4711", "just looking 0815"
WRITES = [
    ("set", [link("b")]),
    ("publish", [link("b")]),
    ("set_joints", {"j": 1}),
    ("reparent", "a", "j"),
    ("remove", "a"),
    ("clear_history",),
]
READS = [
    ("lookup", "world", "a"),
    ("lookup_many", None, None),
    ("trajectory", "world", "a", [0]),
    ("transform", "world", "a", []),
    ("velocity", "world", "a", {"time": 0}),
    ("frames",),
    ("info",),
    ("subscribe", "world", None),
    ("unsubscribe", 1),
    ("mirror",),
]


@pytest.fixture
def token_flags(tmp_path):
    (tmp_path / "write").write_text(TOKEN + "\n")
    (tmp_path / "read").write_text(READ_TOKEN + "\n")
    return ["--token-file", tmp_path / "write", "--read-token-file", tmp_path / "read"]


@pytest.fixture
def guarded(start_daemon, token_flags, db):
    daemon = start_daemon(*token_flags, db=db)
    greeted(daemon).call("set", [link("a", x=1), joint("j")])
    return daemon


def greeted(daemon, token=TOKEN):
    rpc = daemon.connect()
    rpc.call("hello", {"token": token})
    return rpc


def test_nothing_but_hello_is_answered_or_done_without_a_token(guarded):
    before, stranger = listing(greeted(guarded)), guarded.connect()
    for request in [*WRITES, *READS, ("hello",), ("no_such_method",)]:
        stranger.notify(*request)
        stranger.refused("denied", *request)
    assert listing(greeted(guarded)) == before


def test_the_read_token_grants_every_read_and_no_write(guarded):
    reader = greeted(guarded, READ_TOKEN)
    before = listing(reader)
    for request in WRITES:
        reader.notify(*request)
        reader.refused("denied", *request)
    for request in READS:
        reader.call(*request)
    assert listing(reader) == before and reader.call("hello")["read_only"]


def test_a_read_token_alone_lets_no_one_write(start_daemon, token_flags):
    daemon = start_daemon(*token_flags[2:])
    daemon.connect().refused("denied", "hello", {"token": ""})
    greeted(daemon, READ_TOKEN).refused("denied", "set", [link("a")])


@pytest.mark.parametrize("wrong", ["", TOKEN[:-1], TOKEN + "1", TOKEN.upper(), TOKEN * 100])
def test_a_token_that_is_nearly_right_is_denied_and_the_right_one_may_follow(guarded, wrong):
    rpc = guarded.connect()
    rpc.refused("denied", "hello", {"token": wrong})
    rpc.refused("denied", "info")
    assert rpc.call("hello", {"token": TOKEN})["read_only"] is False


@pytest.mark.parametrize("form, encoding", [
    ("{}", "utf-8"), (" \t{} \r\n\r\n", "utf-8"), ("\n{}\n", "utf-8"), ("\ufeff{}\r\n", "utf-8"),
    ("\ufeff{}\r\n", "utf-16-le"), ("\ufeff{}", "utf-16-be"),
])
def test_a_token_is_the_same_however_its_file_was_saved(start_daemon, tmp_path, form, encoding):
    (tmp_path / "token").write_bytes(form.format(TOKEN).encode(encoding))
    greeted(start_daemon("--token-file", tmp_path / "token")).call("set", [link("a")])


@pytest.mark.parametrize("content", [
    None, b"", b" \n", b"x" * 9999, TOKEN.encode("utf-16-le"), "".encode("utf-16"),
    (TOKEN + "\u0141").encode("utf-16"), (TOKEN + " " * 9999 + "x").encode("utf-16"),
])
def test_a_token_file_without_a_token_stops_the_start(tmp_path, content):
    if content is not None:
        (tmp_path / "token").write_bytes(content)
    done = run_daemon("--db", ":memory:", "--token-file", tmp_path / "token")
    assert done.returncode == 2 and str(tmp_path / "token") in done.stderr


def test_one_token_cannot_be_both(token_flags):
    done = run_daemon("--db", ":memory:", *token_flags[:3], token_flags[1])
    assert done.returncode == 2 and "the same" in done.stderr and TOKEN not in done.stderr


@pytest.mark.parametrize(
    "params",
    [{"token": TOKEN + "?"}, {"token": TOKEN + "\0"}, {"token": [TOKEN]}, {"tokn": TOKEN}, TOKEN],
)
def test_a_token_sent_wrongly_is_not_logged(guarded, params):
    rpc = guarded.connect()
    rpc.notify("hello", params)
    rpc.refused("denied", "info")
    assert "refused a notification" in guarded.log() and "sesame" not in guarded.log()


def test_no_flag_takes_a_token_or_repeats_one():
    for flags in (["--token", TOKEN], [f"--token={TOKEN}"]):
        done = run_daemon("--db", ":memory:", *flags)
        assert done.returncode == 2 and TOKEN not in done.stderr


def test_a_stranger_may_send_only_a_small_message(guarded):
    stranger = guarded.connect()
    stranger.socket.sendall(b"\x94\x00\x01\xa5hello\x91" + struct.pack(">BI", 0xDB, 5000))
    stranger.receive()
    assert stranger.replies[1][0][0] == "denied"
    expect_close(stranger)


def test_a_large_request_may_follow_hello_at_once(guarded):
    rpc = guarded.connect()
    messages = [[2, "hello", [{"token": TOKEN}]], [0, 1, "transform", ["a", "a", bytes(24000)]]]
    rpc.socket.sendall(b"".join(map(msgpack.packb, messages)))
    assert rpc.result(1)["data"] == bytes(24000)


def test_a_stranger_gets_little_memory_and_little_time(start_daemon, token_flags, tmp_path):
    daemon = start_daemon(*token_flags, listen=f"unix:{tmp_path}/socket")
    rpc, silent, deaf = greeted(daemon), daemon.connect(), daemon.connect()
    before = rpc.call("info")["buffer_bytes"]
    assert send_until_blocked(deaf, msgpack.packb([0, 1, "info", []]) * 1000) < 4 * MIB
    assert rpc.call("info")["buffer_bytes"] - before < 64 << 10
    expect_close(silent)
    wait_until(lambda: rpc.call("info")["connections"] == 1)


def test_strangers_cannot_keep_out_those_who_have_the_token(start_daemon, token_flags):
    daemon = start_daemon(*token_flags, "--max-connections", "5")
    first = greeted(daemon)
    for _ in range(20):
        daemon.connect()
    assert greeted(daemon).call("info")["connections"] == first.call("info")["connections"] <= 5


@pytest.fixture
def isolated():
    """The start of a command that runs a daemon in a network namespace with no way out."""
    enter = ["unshare", "--map-root-user", "--net"]
    if not shutil.which("unshare") or subprocess.run([*enter, "true"]).returncode != 0:
        pytest.skip("cannot make a network namespace")
    return [*enter, BIN / "frametreed"]


@pytest.mark.parametrize("address", ["0.0.0.0:0", "[::]:0", "tls:0.0.0.0:0"])
def test_a_listener_beyond_loopback_is_refused_by_default(isolated, db, address):
    command = [*isolated, "--db", db, "--listen", f"unix:{db}.socket", "--listen", address]
    done = subprocess.run(
        command, env=clean_environment(), capture_output=True, text=True, timeout=PATIENCE
    )
    assert (done.returncode, done.stdout) == (2, "") and not db.exists()
    assert "--token-file" in done.stderr and "--allow-anonymous" in done.stderr


@pytest.mark.parametrize("anonymous", [False, True])
def test_it_starts_with_a_token_or_with_consent(isolated, token_flags, anonymous):
    flags = ["--allow-anonymous"] if anonymous else token_flags[:2]
    command = [*isolated, "--db", ":memory:", "--listen", "0.0.0.0:0", *flags]
    with subprocess.Popen(command, env=clean_environment(), stdout=subprocess.PIPE) as process:
        announcement = process.stdout.readline()
        process.terminate()
    assert announcement.startswith(b"listening on 0.0.0.0:") and process.returncode == 0


def test_files_and_sockets_are_private_whatever_the_umask(start_daemon, db, tmp_path):
    daemon = start_daemon(db=db, listen=f"unix:{tmp_path}/socket", umask=0)
    daemon.connect().call("set", [link("a")])
    usual = os.umask(0)
    try:
        assert run_daemon("--db", db, "--backup", tmp_path / "copy.db").returncode == 0
    finally:
        os.umask(usual)
    shared = {path.name: stat.S_IMODE(path.stat().st_mode) & 0o077 for path in tmp_path.iterdir()}
    names = ["frames.db", "frames.db-wal", "frames.db-shm", "socket", "copy.db"]
    assert shared == dict.fromkeys(names, 0)


def test_names_are_data_in_sql_and_never_paths(start_daemon, db, tmp_path):
    names = [
        "'); DROP TABLE frames; --",
        "'; VACUUM INTO 'stolen.db'; --",
        '"?1 :name %s%n',
        "../stolen",
        "NULL",
        "1e3",
        "1000",
    ]
    daemon = start_daemon(db=db, cwd=tmp_path)
    rpc = daemon.connect()
    rpc.call("set", [joint(name) for name in names])
    rpc.call("set_joints", {name: i for i, name in enumerate(names)})
    rpc.refused("unknown_method", "backup", "stolen.db")
    daemon.restart()
    rpc = daemon.connect()
    assert [x_of(rpc, name) for name in names] == list(range(len(names)))
    assert [rpc.call("remove", name) for name in names] == [1] * len(names)
    assert query(db, "SELECT name FROM frames") == [("world",)]
    assert all(path.name.startswith("frames.db") for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    "name, shown",
    [
        ("a\nframetreed: forged", r"a\x0aframetreed: forged"),
        ("\x1b[2J\r\x07", r"\x1b[2J\x0d\x07"),
        ("\x9b2J", r"\xc2\x9b2J"),
        (b"\xff\xfe", r"\xff\xfe"),
        ("%s%n%s", "%s%n%s"),
    ],
)
def test_names_are_data_in_the_log(start_daemon, name, shown):
    daemon = start_daemon()
    rpc = daemon.connect()
    rpc.call("hello", {"name": "%n%s"})
    rpc.notify("remove", name)
    rpc.call("info")
    [line] = daemon.log().splitlines()
    assert line.isprintable() and shown in line and "from %n%s" in line


def test_a_database_may_have_any_name(start_daemon, tmp_path):
    name = "file:odd?mode=memory\x1b[2J"
    daemon = start_daemon(db=name, cwd=tmp_path)
    daemon.connect().call("set", [link("a", x=1)])
    daemon.restart()
    assert x_of(daemon.connect(), "a") == 1 and Path(tmp_path, name).exists()
    assert "\x1b" not in daemon.log()
