"""Accounts, credentials files and TLS."""

import base64
import binascii
import json
import os
import time

import pytest
from certificates import Certificate
from fleet_parts import PROGRAM, NatsClient, Process, converge, move
from harness import ROOT, clean_environment, wait_until

ACCOUNTS = ROOT / "docs/examples/fleet-accounts.conf"


def test_with_the_manuals_accounts_one_robot_cannot_write_as_another(start_broker, start_owner):
    users = "r1", "r2", "hub"
    broker = start_broker(ACCOUNTS.read_text(),
                          **{f"{user.upper()}_PASSWORD": f"secret-{user}" for user in users})
    url = {user: f"nats://{user}:secret-{user}@127.0.0.1:{broker.port}" for user in users}
    hub = start_owner(url["hub"], "hub", "--follow", "*")
    hub.fleet.says("connected to the broker")

    # The name r1 is free, so only the account stands in the way.
    misnamed = start_owner(url["r2"], "r1", robot=True)
    misnamed.call("set", [{"frame": "wrong", "parent": "map"}])
    broker.wait_for_stored("r1")
    r2 = start_owner(url["r2"], "r2", robot=True)
    converge(hub, r2)
    assert [name for name in hub.frames() if name.startswith("r1/")] == []

    r1 = start_owner(url["r1"], "r1", "--follow", "r2", robot=True)
    move(misnamed, 9)
    converge(hub, r1)
    converge(r1, r2)  # as a late joiner, through the other account's stream
    assert misnamed.fleet.stop() == 0 and r1.fleet.stop() == 0
    assert "error" not in r1.fleet.log() and "secret" not in r1.fleet.log()

    for subject in "ft-api.r1.STREAM.DELETE.ft_r1", "$JS.API.STREAM.DELETE.ft_r1":
        NatsClient(broker, user="r2", **{"pass": "secret-r2"}).request(subject)
    late = start_owner(url["hub"], "late", "--follow", "r1")
    wait_until(lambda: "r1/camera" in late.frames())
    assert "r1/wrong" not in late.frames()

    start_owner(broker, "anonymous").fleet.says("Authorization Violation")


class Key:
    """An NKey, whose kind is O for an operator, A for an account or U for a user."""

    def __init__(self, kind):
        ed25519 = pytest.importorskip("cryptography.hazmat.primitives.asymmetric.ed25519")
        from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
        seed, code = os.urandom(32), ord(kind) - ord("A")
        self.private = ed25519.Ed25519PrivateKey.from_private_bytes(seed)
        public = self.private.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)
        self.public = self.encode(bytes([code << 3]) + public)
        self.seed = self.encode(((ord("S") - ord("A")) << 11 | code << 6).to_bytes(2, "big") + seed)

    @staticmethod
    def encode(raw):
        checksum = binascii.crc_hqx(raw, 0).to_bytes(2, "little")
        return base64.b32encode(raw + checksum).decode().rstrip("=")

    def issue(self, subject, kind, **claims):
        def text(raw):
            return base64.urlsafe_b64encode(raw).decode().rstrip("=")
        body = {"iat": int(time.time()), "iss": self.public, "sub": subject.public, "name": kind,
                "nats": {"type": kind, "version": 2, **claims}}
        signed = ".".join(text(json.dumps(part).encode())
                          for part in ({"typ": "JWT", "alg": "ed25519-nkey"}, body))
        return f"{signed}.{text(self.private.sign(signed.encode()))}"


def test_credentials_files(start_broker, start_owner, tmp_path):
    operator, system, account = Key("O"), Key("A"), Key("A")
    unlimited = dict.fromkeys(["subs", "data", "payload"], -1)
    limits = {**unlimited, **dict.fromkeys(["conn", "disk_storage", "streams", "consumer"], -1)}
    broker = start_broker(f"""
        operator: "{operator.issue(operator, "operator")}"
        system_account: {system.public}
        resolver: MEMORY
        resolver_preload: {{
            {system.public}: "{operator.issue(system, "account")}"
            {account.public}: "{operator.issue(account, "account", limits=limits)}"
        }}""")

    def credentials(name, issuer, newline="\n", encoding="utf-8"):
        user = Key("U")
        (tmp_path / name).write_text(newline.join([
            "-----BEGIN NATS USER JWT-----", issuer.issue(user, "user", **unlimited),
            "------END NATS USER JWT------", "", "-----BEGIN USER NKEY SEED-----", user.seed,
            "------END USER NKEY SEED------", ""]), encoding)
        return "--creds", tmp_path / name

    r1 = start_owner(broker, "r1", *credentials("r1", account), robot=True)
    broker.wait_for_stored("r1")
    from_windows = credentials("hub", account, "\r\n", "utf-16")
    converge(start_owner(broker, "hub", "--follow", "r1", *from_windows), r1)
    start_owner(broker, "r2", *credentials("r2", Key("A"))).fleet.says("Authorization Violation")


@pytest.mark.parametrize("name, cause", [
    ("empty", "there is nothing in the file"), ("absent", "cannot read the file"),
    (".", "cannot read the file")])
def test_an_unusable_credentials_file_is_refused_with_the_cause(broker, tmp_path, name, cause):
    (tmp_path / "empty").touch()
    program = Process([PROGRAM, "-s", f"unix:{tmp_path}/daemon", "--nats", broker.url,
                       "--name", "r1", "--creds", tmp_path / name])
    program.start()
    assert program.wait() == 2 and cause in program.log()


def assert_refuses_to_connect(owner):
    owner.fleet.says("waiting for the broker")
    assert "connected to the broker" not in owner.fleet.log()


def test_tls_with_client_certificates(start_broker, start_owner, tmp_path):
    server, client = (Certificate(tmp_path / name, "IP:127.0.0.1") for name in ("server", "client"))
    broker = start_broker(f"""tls {{ cert_file: "{server.file}", key_file: "{server.key}",
                                     ca_file: "{client.file}", verify: true, timeout: 20 }}""")
    url, login = f"tls://127.0.0.1:{broker.port}", client.flags
    r1 = start_owner(url, "r1", "--tls-ca", server.file, *login, robot=True)
    converge(start_owner(url, "hub", "--follow", "r1", "--tls-ca", server.file, *login), r1)
    assert_refuses_to_connect(start_owner(url, "no-certificate", "--tls-ca", server.file))
    assert_refuses_to_connect(start_owner(url, "other-ca", "--tls-ca", client.file, *login))
    assert_refuses_to_connect(start_owner(url, "no-ca", *login))


def test_tls_checks_the_name_of_the_broker(start_broker, start_owner, tmp_path):
    server = Certificate(tmp_path / "server", "DNS:other.invalid")
    broker = start_broker(f'tls {{ cert_file: "{server.file}", key_file: "{server.key}" }}')
    url = f"tls://127.0.0.1:{broker.port}"
    assert_refuses_to_connect(start_owner(url, "r1", "--tls-ca", server.file))


def test_a_tls_url_never_falls_back_to_plain_text(broker, start_owner):
    assert_refuses_to_connect(start_owner(f"tls://127.0.0.1:{broker.port}", "r1"))


def test_a_daemon_with_tls_and_a_token(broker, r1, start_daemon, tmp_path):
    certificate = Certificate(tmp_path / "daemon", "IP:127.0.0.1")
    (tmp_path / "token").write_text("a-token-that-is-long-enough")
    daemon = start_daemon("--listen", "tls:127.0.0.1:0", *certificate.flags,
                          "--token-file", tmp_path / "token")
    command = [PROGRAM, "-s", daemon.addresses[0], "--tls-ca", certificate.file,
               "--nats", broker.url, "--name", "hub", "--follow", "r1"]
    refused = Process(command, FRAMETREE_TOKEN="wrong")
    refused.start()
    assert refused.wait() == 1 and "token" in refused.log()

    login = {"FRAMETREE_TOKEN_FILE": str(tmp_path / "token")}
    program = Process(command, **login)
    program.start()
    try:
        daemon.cli("lookup", "r1/map", "r1/finger", "--max-age", 60, "--wait", 30,
                   env=clean_environment(**login))
    finally:
        assert program.stop() == 0
