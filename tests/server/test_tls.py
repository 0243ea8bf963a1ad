"""TLS, with Python's ssl module and the command line as clients."""

import socket
import ssl
import struct
import subprocess

import pytest
from certificates import Certificate, openssl
from harness import BIN, PATIENCE, clean_environment, wait_until
from strain import run_daemon
from wire_poses import link, x_of

NAMES = "DNS:localhost,IP:127.0.0.1"
ANY_PORT = "tls:127.0.0.1:0"


@pytest.fixture
def ca(tmp_path):
    return Certificate(tmp_path / "ca")


@pytest.fixture
def robot(tmp_path, ca):
    return Certificate(tmp_path / "robot", NAMES, ca)


@pytest.fixture
def secure(start_daemon, robot):
    return start_daemon(*robot.flags, listen=ANY_PORT)


def port_of(daemon):
    return int(daemon.address.rsplit(":", 1)[1])


def test_python_and_the_command_line_see_each_others_writes(secure, ca):
    assert secure.address.startswith("tls:127.0.0.1:")
    rpc = secure.connect(ca.file)
    rpc.call("set", [link("a", x=2)])
    assert "xyz 2 0 0" in secure.cli("--tls-ca", ca.file, "world", "a").stdout
    secure.address = f"tls:localhost:{port_of(secure)}"
    secure.cli("set", "b", "a", "--xyz", 1, 0, 0, env=clean_environment(FRAMETREE_TLS_CA=ca.file))
    assert x_of(rpc, "b") == 3


def test_large_messages_and_a_slow_reader_lose_nothing(secure, ca):
    rpc = secure.connect(ca.file)
    rpc.call("set", [link("a", x=0)])
    points = struct.pack("<300000d", *range(1, 300001))
    asked = [rpc.send("transform", "world", "a", points) for _ in range(4)]
    last = rpc.send("info")
    assert [rpc.result(each)["data"] == points for each in asked] == [True] * 4
    assert rpc.result(last)["frames"] == 2


def test_many_handshakes_at_once_all_finish(secure, ca):
    context = ssl.create_default_context(cafile=ca.file)
    peers = [context.wrap_socket(socket.create_connection(("127.0.0.1", port_of(secure))),
                                 server_hostname="localhost", do_handshake_on_connect=False)
             for _ in range(60)]
    for peer in peers:
        peer.setblocking(False)
        try:
            peer.do_handshake()
        except ssl.SSLWantReadError:
            pass
    for peer in peers:
        peer.settimeout(PATIENCE)
        peer.do_handshake()
    rpc = secure.connect(ca.file)
    assert rpc.call("info")["connections"] == 61
    for peer in peers:
        peer.close()
    wait_until(lambda: rpc.call("info")["connections"] == 1)


def test_both_sides_end_tls_properly(secure, ca):
    rpc = secure.connect(ca.file)
    rpc.call("info")
    with rpc.socket.unwrap() as plain:
        assert plain.recv(1) == b""
    rpc = secure.connect(ca.file)
    rpc.socket.sendall(b"GET / HTTP/1.1\r\n")
    assert rpc.socket.recv(1) == b""


@pytest.mark.parametrize("names, days, trusted, says", [
    ("DNS:elsewhere.test", 2, True, "IP address mismatch"),
    ("DNS:127.0.0.1", 2, True, "IP address mismatch"),
    (NAMES, -1, True, "expired"),
    (NAMES, 2, False, "issuer"),
])
def test_a_bad_certificate_is_refused_before_anything_is_sent(
        start_daemon, tmp_path, ca, names, days, trusted, says):
    issuer = ca if trusted else Certificate(tmp_path / "other")
    daemon = start_daemon(*Certificate(tmp_path / "robot", names, issuer, days).flags,
                          "--listen", "127.0.0.1:0", listen=ANY_PORT)
    done = daemon.cli("--tls-ca", ca.file, "set", "a", "world", check=False)
    assert done.returncode == 3 and "not accepted" in done.stderr and says in done.stderr
    wait_until(lambda: "TLS failed" in daemon.log())
    daemon.address = daemon.addresses[0]
    assert daemon.connect().call("info")["frames"] == 0


def test_the_host_name_is_verified(start_daemon, tmp_path, ca):
    daemon = start_daemon(*Certificate(tmp_path / "robot", "IP:127.0.0.1", ca).flags,
                          listen=ANY_PORT)
    daemon.address = f"tls:localhost:{port_of(daemon)}"
    assert "ostname mismatch" in daemon.cli("--tls-ca", ca.file, "info", check=False).stderr


def test_without_a_ca_file_only_the_systems_certificates_count(secure, ca, tmp_path):
    assert "FRAMETREE_TLS_CA" in secure.cli("info", check=False).stderr
    system = clean_environment(SSL_CERT_FILE=ca.file)
    secure.cli("info", env=system)
    other = Certificate(tmp_path / "other")
    assert secure.cli("--tls-ca", other.file, "info", env=system, check=False).returncode == 3


def test_a_chain_is_presented_and_files_may_come_from_windows(start_daemon, tmp_path, ca):
    middle = Certificate(tmp_path / "middle", issuer=ca)
    robot = Certificate(tmp_path / "robot", NAMES, middle)
    robot.file.write_text(robot.file.read_text() + middle.file.read_text())
    for path, encoding in (robot.file, "utf-8-sig"), (robot.key, "utf-16"), (ca.file, "utf-16"):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    start_daemon(*robot.flags, listen=ANY_PORT).cli("--tls-ca", ca.file, "info")


def test_the_wrong_kind_of_address_is_explained(secure, ca, daemon):
    address, secure.address = secure.address, secure.address.removeprefix("tls:")
    assert "needs TLS" in secure.cli("info", check=False).stderr
    secure.connect().refused("invalid", "set", [link("a")])
    secure.address = address
    assert secure.connect(ca.file).call("info")["frames"] == 0
    daemon.address = "tls:" + daemon.address
    assert "serve TLS" in daemon.cli("--tls-ca", ca.file, "info", check=False).stderr


def test_a_damaged_record_closes_only_its_connection(secure, ca):
    good, bad = secure.connect(ca.file), secure.connect(ca.file)
    socket.socket.sendall(bad.socket, b"\x17\x03\x03\x00\x20" + bytes(32))
    with pytest.raises(ssl.SSLError):
        bad.receive()
    assert good.call("info")["frames"] == 0


def test_bad_settings_stop_the_start(tmp_path, ca, robot):
    locked, cut = tmp_path / "locked", tmp_path / "cut"
    openssl("pkey", "-in", robot.key, "-aes128", "-passout", "pass:secret", "-out", locked)
    cut.write_text(robot.file.read_text() + ca.file.read_text()[:200])
    for flags, says in [
        (["--listen", ANY_PORT], "needs --tls-cert"),
        (["--listen", "127.0.0.1:0", *robot.flags], "--listen tls:"),
        (["--listen", "tls:7311", *robot.flags], "not an address"),
        *((["--listen", ANY_PORT, "--tls-cert", file, "--tls-key", key], says)
          for file, key, says in [
              (robot.file, ca.key, "not the key of"), (robot.key, robot.key, "no certificate"),
              (robot.file, robot.file, "no private key"), (robot.file, locked, "passphrase"),
              (cut, robot.key, "damaged"), (tmp_path / "none", robot.key, "No such file")]),
    ]:
        done = run_daemon("--db", ":memory:", *flags)
        assert done.returncode == 2 and says in done.stderr, flags


def test_the_viewer_connects(secure, ca):
    command = [BIN / "frametree", "-s", secure.address, "--tls-ca", ca.file, "view", "--listen",
               "127.0.0.1:0"]
    rpc = secure.connect(ca.file)
    with subprocess.Popen(command, env=clean_environment(), stdout=subprocess.PIPE) as viewer:
        try:
            assert b"viewing at" in viewer.stdout.readline()
            wait_until(lambda: rpc.call("info")["connections"] > 1)
        finally:
            viewer.terminate()
    assert "TLS failed" not in secure.log()
