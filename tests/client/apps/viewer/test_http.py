"""What `frametree view` answers, and to whom."""

import math
import re
import signal
import socket
import struct

import pytest
from harness import ROOT
from pytest import approx

KEYED = re.compile(r"/[0-9a-f]{32}/")
PATHS = ["", "main.js", "api/frames", "api/poses?target=map", "api/lookup?target=map&source=base"]
QUARTER_TURN = [0, 0, math.sqrt(0.5), math.sqrt(0.5)]
BASE = {"frame": "base", "parent": "map", "translation": [3, 4, 0], "rotation": QUARTER_TURN}


def test_every_file_of_the_page_is_built_in(viewer):
    folder = ROOT / "client/apps/viewer/page"
    assert viewer.parts.path == "/"
    assert viewer.request().body == (folder / "index.html").read_bytes()
    assert "default-src 'self'" in viewer.request().headers["Content-Security-Policy"]
    for file in folder.iterdir():
        assert viewer.request(file.name).body == file.read_bytes()
    assert viewer.request("../viewer.c").status == 404


def test_a_lookup_comes_in_every_form(viewer, rpc):
    rpc.call("set", [BASE])
    answer = viewer.ask("lookup", target="map", source="base")
    assert (answer["translation"], answer["distance"]) == ([3, 4, 0], 5)
    assert answer["rotation"] == approx(QUARTER_TURN)
    assert answer["rpy"] == approx([0, 0, math.pi / 2])
    assert sum(answer["matrix"], []) == approx([0, -1, 0, 3, 1, 0, 0, 4, 0, 0, 1, 0, 0, 0, 0, 1])


def test_shear_gives_the_matrix_and_no_rotation(viewer, rpc):
    shear = [[1, 0.5, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]
    rpc.call("set", [{"frame": "a", "parent": "map", "matrix": shear},
                     {"frame": "b", "parent": "map", "scale": [1, 2, 3]}])
    answer = viewer.ask("lookup", target="map", source="a")
    assert answer["matrix"] == shear and not {"rotation", "rpy"} & set(answer)
    assert viewer.ask("lookup", target="map", source="b")["scale"] == [1, 2, 3]


def test_poses_cover_the_tree_and_are_nan_where_there_is_none(viewer, rpc):
    rpc.call("set", [BASE, {"frame": "elsewhere"}])
    rpc.call("publish", [{"frame": "lost", "parent": "map"}])
    rpc.call("clear_history")
    body, poses = viewer.request("api/poses?target=map").body, {}
    while body:
        name, body = body.split(b"\0", 1)
        poses[name.decode()], body = struct.unpack_from("<12d", body), body[96:]
    assert set(poses) == {"map", "base", "lost"}
    assert poses["base"] == approx([0, 1, 0, -1, 0, 0, 0, 0, 1, 3, 4, 0])
    assert all(map(math.isnan, poses["lost"]))


@pytest.mark.parametrize("source", ["", "base\0x", b"\xff", "a\nb", "x" * 300])
def test_what_is_no_name_is_invalid(viewer, rpc, source):
    rpc.call("set", [BASE])
    assert viewer.ask("lookup", target="map", source=source)["code"] == "invalid"


@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE", "OPTIONS"])
def test_it_is_read_only(viewer, method):
    assert viewer.request("api/frames", method).status == 405


def test_only_loopback_host_names_are_answered(viewer):
    for host in ["localhost", "LOCALHOST:80", "127.0.0.1:9000", "[::1]:1"]:
        assert viewer.request("api/frames", Host=host).status == 200, host
    for host in ["", "example.test", "localhost.example.test", "127.0.0.1.example.test:80",
                 "localhost:80@example.test", "192.0.2.1", "[::1", "x" * 999]:
        assert {viewer.request(path, Host=host).status for path in PATHS} == {403}, host


def test_other_origins_are_refused(viewer):
    own = f"http://{viewer.parts.netloc}"
    assert viewer.request("api/frames", Origin=own).status == 200
    for origin in ["http://example.test", "null", "http://127.0.0.1", own + "0", ""]:
        assert {viewer.request(path, Origin=origin).status for path in PATHS} == {403}, origin


@pytest.mark.parametrize("way", ["flag", "variable", "file variable"])
def test_a_token_is_replaced_by_a_key(locked, token_file, start_viewer, way):
    token = token_file.read_text()
    flags = ["--token-file", token_file] if way == "flag" else []
    variables = {"variable": {"FRAMETREE_TOKEN": token},
                 "file variable": {"FRAMETREE_TOKEN_FILE": str(token_file)}}.get(way, {})
    viewer, other = (start_viewer(locked.address, *flags, **variables) for _ in range(2))
    assert KEYED.fullmatch(viewer.parts.path)
    for path in PATHS:
        granted = viewer.request(path)
        assert granted.status == 200
        assert token not in f"{viewer.url}{granted.headers}{granted.body}"
        for prefix in ["/", other.parts.path, viewer.parts.path[:-2] + "/", f"/{token}/"]:
            refused = viewer.request(prefix + path)
            assert refused.status == 403
            assert viewer.parts.path[1:-1] not in f"{refused.headers}{refused.body}"
    assert viewer.request(viewer.parts.path[:-1]).headers["Location"] == viewer.parts.path


def test_without_the_token_it_shows_nothing(locked, start_viewer):
    viewer = start_viewer(locked.address)
    assert viewer.ask("frames")["code"] == "denied"
    assert "token" in viewer.process.stderr.readline()


def test_a_unix_socket_is_not_opened_to_other_users(start_daemon, start_viewer, tmp_path):
    daemon = start_daemon(listen=f"unix:{tmp_path}/s")
    for viewer in start_viewer(daemon.address), start_viewer(None, FRAMETREE_SERVER=daemon.address):
        assert viewer.ask("frames") == []
        assert viewer.request("/api/frames").status == 403


def test_beyond_loopback_it_needs_a_key_and_a_name_of_its_own(isolated, daemon, start_viewer):
    if isolated:
        viewer = start_viewer(daemon.address, listen="0.0.0.0:0")
        assert viewer.parts.hostname == "127.0.0.1" and KEYED.fullmatch(viewer.parts.path)
        assert viewer.request("/api/frames").status == 403
        for host in ["192.0.2.1:8000", socket.gethostname(), socket.gethostname() + ".local:1"]:
            assert viewer.request("api/frames", Host=host).status == 200
        assert viewer.request("api/frames", Host="example.test").status == 403


def test_by_default_it_listens_on_loopback_and_finds_a_port(isolated, daemon, start_viewer):
    if isolated:
        first, second = (start_viewer(daemon.address, listen=None) for _ in range(2))
        assert first.url == "http://127.0.0.1:7312/"
        assert second.parts.hostname == "127.0.0.1" and second.ask("frames") == []


@pytest.mark.parametrize("listen", ["7312", "127.0.0.1", ":80", "127.0.0.1:65536", "::1:80"])
def test_a_malformed_address_is_a_usage_error(daemon, listen):
    done = daemon.cli("view", "--listen", listen, check=False)
    assert done.returncode == 2 and "HOST:PORT" in done.stderr


def test_a_port_in_use_is_named(daemon, viewer):
    done = daemon.cli("view", "--listen", viewer.parts.netloc, check=False)
    assert done.returncode == 1 and f"{viewer.parts.netloc}: Address already in use" in done.stderr


def test_it_starts_before_the_daemon(daemon, start_viewer):
    assert daemon.stop() == 0
    viewer = start_viewer(daemon.address)
    assert viewer.ask("frames")["code"] == "unreachable"
    daemon.start()
    assert viewer.ask("frames") == []


def test_a_frozen_daemon_is_reported(daemon, start_viewer):
    viewer = start_viewer(daemon.address, "--reply-timeout", "0.2")
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        assert viewer.ask("frames")["code"] in ("no_reply", "unreachable")
        assert viewer.request().status == 200
    finally:
        daemon.process.send_signal(signal.SIGCONT)
