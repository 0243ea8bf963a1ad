"""--access: who may write what, reloading the file, and slowing wrong tokens."""

import os
import random
import signal
import socket
import time

import pytest
from certificates import Certificate
from harness import Refusal, Rpc, clean_environment, wait_until
from strain import RIGGED, definitions, expect_close, run_daemon
from wire_poses import joint, link, listing, refuse_write, sample, x_of

RULES = """\
# NAME   TOKEN     PATTERNS
admin    secret-0  *
arm      secret-1  arm/* tool
camera   secret-2  cup "tag 1"  # what it sees
screen   secret-3
"""
ADMIN, ARM, CAMERA, SCREEN = (f"secret-{i}" for i in range(4))
DELAY = 0.24


def greeted(daemon, token, **options):
    rpc = daemon.connect()
    rpc.call("hello", {"token": token, **options})
    return rpc


def reload(daemon):
    """Returns the line that the daemon logs."""
    before = len(daemon.log())
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(lambda: any(word in daemon.log()[before:] for word in ("reload", "kept")))
    return daemon.log()[before:]


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "access").write_text(RULES)
    return tmp_path / "access"


@pytest.fixture
def shared(start_daemon, rules, db):
    """Revision 1 makes the frames, and revision 2 moves the table."""
    daemon = start_daemon("--access", rules, db=db)
    admin = greeted(daemon, ADMIN)
    admin.call("set", [
        link("table"), link("arm/base"), joint("arm/lift", parent="arm/base"), joint("door"),
        link("sticker", "arm/base"), joint("arm/finger"), link("lamp", "shelf"),
        joint("pad", mimic={"joint": "arm/finger"}), link("cup", dynamic=True),
        link("tool", dynamic=True),
        {"frame": "hatch", "parent": "world", "joint": {"name": "arm/hatch", "type": "prismatic"}},
    ])
    admin.call("set", [link("table", x=1)])
    for seconds in 1, 2:
        admin.call("publish", [sample("cup", seconds), sample("tool", seconds)])
        admin.call("set_joints", {"door": 1, "arm/lift": 1}, {"stamp": seconds})
    return daemon


def test_a_write_that_would_change_another_frame_is_denied_whole(shared):
    arm = greeted(shared, ARM)
    for frame, *request in [
        ("table", "set", [link("arm/new"), link("table", x=2)]),
        ("table", "set", [link("/table", x=2)], {"dry_run": True}),
        ("arm", "set", [link("arm")]),
        ("tools", "set", [link("tools")]),
        ("room", "set", [{"frame": "room"}]),
        ("world", "set", [link("world", "arm/new")]),
        ("sticker", "set", [link("arm/base")], {"replace": "arm/base"}),
        ("door", "set", [joint("arm/copy", mimic={"joint": "door"})]),
        ("pad", "set", [joint("arm/finger", mimic={"joint": "arm/lift", "offset": 1})]),
        ("table", "update", [{"frame": "table", "translation": [9, 0, 0]}]),
        ("shelf", "attach", "lamp", "arm/base", {"translation": [1, 0, 0]}),
        ("cup", "publish", [sample("tool", 3), sample("cup", 3)]),
        ("cup", "publish", [{"frame": "cup", "stamp": 3 * 10**9}]),
        ("box", "publish", [sample("box", 3)], {"ttl": 1}),
        ("door", "set_joints", {"arm/lift": 2, "door": 2}, {"stamp": 3}),
        ("hatch", "set_joints", {"arm/hatch": 2}),
        ("pad", "set_joints", {"arm/finger": 2}),
        ("cup", "reparent", "cup", "tool"),
        ("table", "remove", ["tool", "table"]),
        ("sticker", "remove", "arm/base", {"recursive": True}),
        ("cup", "clear_history", {"frames": ["tool", "cup"]}),
        ("door", "clear_history"),
        ("table", "lock", ["tool", "table"]),
        ("table", "unlock", "table"),
        ("table", "undo", 2),
        ("table", "undo"),
    ]:
        refusal = refuse_write(arm, "denied", *request)
        assert refusal.details == {"frame": frame} and "'arm'" in refusal.message, request
    assert arm.call("info")["revision"] == 2


def test_a_client_writes_its_own_frames_and_hangs_them_on_any(shared):
    arm = greeted(shared, ARM)
    arm.call("lock", "arm/base")
    arm.call("unlock", "arm/base")
    arm.call("set", [link("arm/camera", "table", 2), link("table", x=1), link("arm/far", "moon")])
    arm.call("update", [{"frame": "arm/camera", "translation": [3, 0, 0]}])
    assert x_of(arm, "arm/camera") == 4
    arm.call("undo")
    arm.call("reparent", "arm/camera", "cup")
    arm.call("publish", [sample("tool", 3, 5, "table")])
    arm.call("set_joints", {"arm/lift": 7}, {"stamp": 3})
    assert [x_of(arm, frame) for frame in ("arm/camera", "tool", "arm/lift")] == [3, 6, 7]
    arm.call("clear_history", {"frames": ["tool"]})
    assert arm.call("remove", ["arm/camera", "arm/lift"]) == 2
    greeted(shared, CAMERA).call("set", [link("tag 1")])


def test_a_denied_write_leaves_the_others_of_its_batch_alone(shared):
    arm = greeted(shared, ARM)
    arm.notify("set", [link("table", x=9)])
    asked = [arm.send("set", [link(frame, x=5)]) for frame in ("arm/a", "table", "arm/b")]
    with pytest.raises(Refusal, match="denied"):
        arm.result(asked[1])
    assert [arm.result(asked[0]), arm.result(asked[2])] == [None, None]
    shared.restart()
    screen = greeted(shared, SCREEN)
    assert [x_of(screen, frame) for frame in ("arm/a", "table", "arm/b")] == [5, 1, 5]


def random_write(rng, frames, seconds):
    a, b, c = rng.sample(frames, 3)
    return rng.choice([
        ("set", [link(a, b, seconds)]), ("set", [link(a, b, dynamic=True), link(c, a)]),
        ("set", [joint(a, parent=b)]), ("set", [joint(a, parent=b, mimic={"joint": c})]),
        ("set", [link(a, b)], {"replace": b}), ("update", [{"frame": a, "parent": b}]),
        ("attach", a, b, {}), ("publish", [sample(a, seconds, seconds, b)]),
        ("set_joints", {a: seconds}), ("reparent", a, b),
        ("remove", a, {"recursive": True}), ("clear_history",), ("clear_history", {"frames": [a]}),
        ("lock", a), ("unlock", frames[:2]), ("unlock", a), ("undo",),
    ])


def test_random_writes_never_change_the_frames_of_another_client(start_daemon, rules):
    daemon, rng = start_daemon("--access", rules), random.Random(20)
    admin, arm = greeted(daemon, ADMIN), greeted(daemon, ARM)
    frames, outcomes = ["arm/a", "arm/b", "arm/c", "arm/d", "x", "y", "z"], []
    by_itself = {"warnings", "evidence", "rate", "publishers"}

    def others():
        return {name: {key: value for key, value in entry.items() if key not in by_itself}
                for name, entry in listing(admin).items() if "arm/" not in name}

    for step in range(1500):
        writer, before = rng.choice([admin, arm]), others()
        request = random_write(rng, frames, step / 1000)
        try:
            writer.call(*request)
            outcomes.append("done" if writer is arm else None)
        except Refusal as refusal:
            outcomes.append(refusal.code)
        if writer is arm:
            after = others()
            assert all(after.pop(name)["kind"] == "root" for name in after.keys() - before.keys())
            assert after == before, request
    assert outcomes.count("done") > 50 and outcomes.count("denied") > 50


def test_a_client_without_patterns_only_reads(shared):
    screen = greeted(shared, SCREEN)
    assert screen.call("info")["read_only"] and x_of(screen, "table") == 1
    refuse_write(screen, "denied", "set", [link("screen")])
    shared.connect().refused("denied", "info")


def test_publishers_and_the_log_show_the_name_from_the_file(shared):
    arm = greeted(shared, ARM, name="admin")
    arm.call("hello", {"name": "camera"})
    arm.call("publish", [sample("arm/tip", 1)])
    assert listing(arm)["arm/tip"]["publishers"] == ["arm"]
    shared.cli("set", "arm/new", "world", env=clean_environment(FRAMETREE_TOKEN=ARM))
    assert [change["by"] for change in arm.call("log")["changes"]] == ["arm", "admin", "admin"]


def test_the_token_flags_work_beside_the_file(start_daemon, rules, tmp_path):
    (tmp_path / "write").write_text("all")
    (tmp_path / "read").write_text("look")
    daemon = start_daemon("--access", rules, "--token-file", tmp_path / "write",
                          "--read-token-file", tmp_path / "read")
    writer, reader = greeted(daemon, "all"), greeted(daemon, "look")
    rules.write_text("twice all\n")
    assert "line 1: the token is the same as that of --token-file" in reload(daemon)
    rules.write_text("")
    reload(daemon)
    writer.call("set", [link("a")])
    reader.refused("denied", "remove", "a")


# ---- The file ----

@pytest.mark.parametrize("end, encoding", [
    ("\r\n", "utf-8-sig"), ("\r", "utf-8"), (" \t\n\n", "utf-16"), ("\n", "utf-16-be"),
    ("\r\n", "utf-32"), ("\n\ufeff", "utf-8"),
])
def test_the_rules_are_the_same_however_the_file_was_saved(start_daemon, rules, end, encoding):
    rules.write_bytes(f"bras\tclé  /épaule* 🦾{end}reader other{end}".encode(encoding))
    daemon = start_daemon("--access", rules)
    rpc = greeted(daemon, "clé")
    assert rpc.call("set", [link("épaule/1"), link("🦾")], {"report": True})["by"] == "bras"
    rpc.refused("denied", "set", [link("a")])
    assert greeted(daemon, "other").call("info")["read_only"]


@pytest.mark.parametrize("line, says", [
    (b"sesame", "line 6: the token is missing"),
    (b"arm #sesame", "line 6: the token is missing"),
    (b'arm "sesame arm/*', "line 6: a word that starts with a double quote"),
    (b"arm sesame a/*,b/*", "line 6: a * may only end a pattern"),
    (b"arm\xc2\xa0sesame arm/*", "line 6: there is a no-break space"),
    (b"arm sesame caf\xe9", "line 6: a pattern must have"),
    (b"arm sesame /", "line 6: a pattern must have"),
    (b"\x1b sesame", "line 6: the name must have"),
    (b"arm " + b"sesame" * 200, "line 6: a token has at most"),
    (b"a sesame\nb sesame", "line 7: the token is the same as that of line 6"),
    (b"a sesame\0", "is not text"),
    (b"#" * 2**20, "more than 1048576 bytes"),
    (b"".join(b"a sesame%d\n" % i for i in range(10000)), "at most 10000 clients"),
], ids=range(13))
def test_a_bad_file_stops_the_start_and_is_never_quoted(rules, line, says):
    rules.write_bytes(RULES.encode() + line)
    done = run_daemon("--db", ":memory:", "--listen", "127.0.0.1:0", "--access", rules)
    assert done.returncode == 2 and says in done.stderr and str(rules) in done.stderr
    assert "sesame" not in done.stderr.replace(str(rules), "")


# ---- SIGHUP ----

def test_a_reload_changes_open_connections_and_closes_those_whose_token_is_gone(shared, rules):
    admin, arm, camera, screen = (greeted(shared, each) for each in (ADMIN, ARM, CAMERA, SCREEN))
    camera.call("subscribe", "world", ["cup"])
    camera.notification()
    rules.write_text(f"admin {ADMIN}\nleft {ARM} table\ncamera new cup\nscreen {SCREEN} sign\n")
    assert "connections closed: 1" in reload(shared)
    expect_close(camera)
    shared.connect().refused("denied", "hello", {"token": CAMERA})
    greeted(shared, "new").call("publish", [sample("cup", 3)])
    admin.refused("denied", "remove", "cup")
    arm.refused("denied", "remove", "tool")
    assert arm.call("set", [link("table", x=3)], {"report": True})["by"] == "left"
    screen.call("set", [link("sign")])


def test_a_file_that_cannot_be_used_leaves_the_old_rules(shared, rules):
    arm = greeted(shared, ARM)
    for spoil, says in [(lambda: rules.write_text("arm"), "line 1"), (rules.unlink, "No such file"),
                        (lambda: os.mkfifo(rules), "not a regular file")]:
        spoil()
        line = reload(shared)
        assert "kept the old access rules" in line and says in line
        arm.call("set", [link("arm/new")])
        greeted(shared, ARM).refused("denied", "remove", "table")


def test_a_reload_during_a_commit_decides_the_writes_that_wait(start_daemon, rules, db, disk):
    environment = clean_environment(DISK_FAULT=str(disk.fault), DISK_STALLED=str(disk.stalled))
    daemon = start_daemon("--access", rules, db=db, program=RIGGED, env=environment)
    admin, arm, camera = (greeted(daemon, each) for each in (ADMIN, ARM, CAMERA))
    disk.fail("stall")
    try:
        arm.send("set", [link("tool")])
        disk.wait_for_stall()
        waiting = camera.send("set", [link("cup")])
        rules.write_text(f"admin {ADMIN} *\ncamera {CAMERA}\n")
        reload(daemon)
    finally:
        disk.recover()
    with pytest.raises(Refusal, match="denied"):
        camera.result(waiting)
    admin.call("set", [link("table")])
    assert definitions(admin).keys() == {"world", "tool", "table"}


def test_a_reload_takes_a_renewed_certificate(start_daemon, tmp_path):
    old = Certificate(tmp_path / "robot", "IP:127.0.0.1")
    daemon = start_daemon(*old.flags, listen="tls:127.0.0.1:0")
    before = daemon.connect(old.file)
    new = Certificate(tmp_path / "robot", "IP:127.0.0.1")
    assert "reloaded" in reload(daemon)
    new.key.write_text("")
    assert "kept the old certificate" in reload(daemon)
    assert daemon.connect(new.file).call("info")["connections"] == 2
    before.call("info")


def test_a_daemon_with_nothing_to_reload_goes_on(daemon):
    assert "neither" in reload(daemon)
    daemon.connect().call("info")


# ---- Wrong tokens ----

def test_each_wrong_token_is_answered_late_even_in_a_pipeline(shared):
    rpc, began = shared.connect(), time.monotonic()
    asked = [rpc.send("hello", {"token": token}) for token in ("a", "b", "c", ARM)]
    shared.connect().notify("hello", {"token": "d"})
    shared.connections.pop().close()
    assert rpc.result(asked[3])["read_only"] is False
    assert time.monotonic() - began > 3 * DELAY
    assert [rpc.replies[each][0][0] for each in asked[:3]] == ["denied"] * 3
    assert "gave a wrong token" in shared.log()


def test_many_connections_do_not_let_another_machine_try_more_tokens(shared, monkeypatch):
    connect = socket.create_connection
    with monkeypatch.context() as patch:
        patch.setattr(socket, "create_connection", lambda *to: connect(*to, ("127.0.0.2", 0)))
        peers = [Rpc(shared.address) for _ in range(32)]
    shared.connections += peers
    began = time.monotonic()
    asked = [peer.send("hello", {"token": "wrong"}) for peer in peers]
    greeted(shared, ARM)
    for peer, each in zip(peers, asked):
        with pytest.raises((Refusal, ConnectionError)):
            peer.result(each)
    assert time.monotonic() - began > (32 - 20 - 1) / 10
