"""A daemon that is busy with one long write shows that it is alive, and a blocked one does not."""

import subprocess

import msgpack
import pytest
from certificates import Certificate
from harness import BIN, PATIENCE, Rpc, clean_environment, wait_until
from strain import RIGGED


def probe(address):
    connection = Rpc(address.removeprefix("tls:"))
    try:
        connection.socket.sendall(msgpack.packb([0, 0, "ping", []]))
        return connection.result(0)
    finally:
        connection.close()


@pytest.fixture
def held(tmp_path):
    yield tmp_path / "held"
    (tmp_path / "held").unlink(missing_ok=True)


@pytest.mark.parametrize("kind", ["tcp", "unix", "tls"])
def test_clients_wait_for_a_long_write(start_daemon, held, tmp_path, kind):
    robot = Certificate(tmp_path / "robot", "IP:127.0.0.1") if kind == "tls" else None
    listen = {"tcp": None, "unix": f"unix:{tmp_path}/socket", "tls": "tls:127.0.0.1:0"}[kind]
    daemon = start_daemon(*robot.flags if robot else [], listen=listen, program=RIGGED,
                          env=clean_environment(SLOW_WRITE=str(held)))
    assert probe(daemon.address) is None

    def start(*arguments):
        trust = ["--tls-ca", robot.file] if robot else []
        return subprocess.Popen([BIN / "frametree", "-s", daemon.address, *trust, *arguments],
                                env=clean_environment(), stdout=subprocess.DEVNULL)

    writer = daemon.connect(robot and robot.file)
    request = writer.send("clear_history")
    wait_until(held.exists, "the write")
    with start("set", "camera", "base", "--xyz", "1", "0", "0") as newcomer:
        try:
            assert probe(daemon.address) is None
            with pytest.raises(subprocess.TimeoutExpired):
                newcomer.wait(1.5)
        finally:
            held.unlink()
        assert newcomer.wait(PATIENCE) == 0
    assert writer.result(request) is None and writer.call("info")["frames"] == 2
    assert "plain text" not in daemon.log()


def test_a_loop_that_is_blocked_counts_as_frozen(start_daemon, held):
    daemon = start_daemon(program=RIGGED,
                          env=clean_environment(SLOW_WRITE=str(held), SLOW_WRITE_SLEEPS="1"))
    daemon.connect().send("clear_history")
    wait_until(held.exists, "the write")
    done = daemon.cli("info", check=False)
    held.unlink()
    assert done.returncode == 3 and "frozen or cut off" in done.stderr


def test_a_probe_needs_no_token(start_daemon, tmp_path):
    (tmp_path / "token").write_text("the-token-for-writes\n")
    assert probe(start_daemon("--token-file", tmp_path / "token").address) is None
