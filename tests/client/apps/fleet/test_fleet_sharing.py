"""What goes from one daemon to another while nothing fails."""

import contextlib
import random
import subprocess
import time

import pytest
from fleet_parts import PROGRAM, converge, move
from harness import Refusal, clean_environment, wait_until


def names(owner, prefix=""):
    return {name for name in owner.frames() if name.startswith(prefix)}


def test_one_robot_is_seen_from_another_through_mounts(start_owner, broker, r1, hub):
    hub.daemon.cli("set", "r2/map", "site", "--xyz", 0, 10, 0)  # before it appears
    r2 = start_owner(broker, "r2", robot=True, listen=f"unix:{broker.store.parent}/r2")
    converge(hub, r1)
    hub.daemon.cli("set", "r1/map", "site", "--xyz", 100, 0, 0)
    move(r2, 3)
    r1.call("set", [{"frame": "lidar", "parent": "base"}])
    wait_until(lambda: "r1/lidar" in hub.frames())

    def position():
        pose = hub.lookup("r1/camera", "r2/finger")
        return isinstance(pose, dict) and pose["translation"]
    wait_until(lambda: position() == pytest.approx([3.25 - 101, 10, -1]))
    assert names(r1) == {"map", "base", "arm", "finger", "camera", "lidar"}


def test_two_robots_follow_each_other_and_mounts_stay_local(start_owner, broker, hub):
    a = start_owner(broker, "a", "--follow", "b", robot=True)
    a.call("set", [{"frame": "b/map", "parent": "map", "translation": [1, 0, 0]}])
    b = start_owner(broker, "b", "--follow", "*", robot=True)
    wait_until(lambda: "a/camera" in b.frames())
    b.call("set", [{"frame": "a/map", "parent": "map", "translation": [-1, 0, 0]}])
    wait_until(lambda: "b/camera" in a.frames())
    own = {"map", "base", "arm", "finger", "camera", "last"}
    for each in a, b:
        each.call("set", [{"frame": "last", "parent": "map"}])
    wait_until(lambda: {"a/last", "b/last"} <= names(hub) and "a/last" in names(b))
    wait_until(lambda: "b/last" in names(a))
    assert names(hub) == {f"{owner}/{name}" for owner in "ab" for name in own}
    assert names(a) == own | {f"b/{name}" for name in own}
    assert a.lookup("map", "b/last")["translation"] == [1, 0, 0]
    assert b.lookup("map", "a/last")["translation"] == [-1, 0, 0]


def test_a_late_joiner_gets_everything_with_its_true_age(start_owner, broker, r1):
    move(r1, 2.25, age=1000)
    broker.wait_for_stored("r1")
    hub = start_owner(broker, "hub", "--follow", "r1")
    converge(hub, r1)
    assert hub.lookup("r1/map", "r1/finger", max_age=999) == "stale"
    assert "stamp" in hub.lookup("r1/map", "r1/finger", max_age=1100)


def test_a_late_joiner_gets_a_dead_owner_as_stale(start_owner, broker, r1):
    broker.wait_for_stored("r1")
    assert r1.fleet.stop() == 0
    hub = start_owner(broker, "hub", "--follow", "*")
    wait_until(lambda: isinstance(hub.lookup("r1/map", "r1/base"), dict))
    assert hub.lookup("r1/map", "r1/base")["translation"] == [0.5, 0, 0]
    assert hub.lookup("r1/map", "r1/base", max_age=1e6) == "stale"
    r1.fleet.start()
    converge(hub, r1)
    assert "stamp" in hub.lookup("r1/map", "r1/finger", max_age=1e6)


def test_any_name_works(start_owner, broker):
    odd = ["a b", "a.b", "*", ">", "ft.r1.live", "größe/手", "$JS.API", "'\"\\%s", "hub/x", "a//b/"]
    long = ["é" * 127, "é" * 127 + "x"]
    owner = start_owner(broker, "N-_9" * 16)
    hub = start_owner(broker, "hub", "--follow", owner.name)
    owner.call("set", [{"frame": name, "parent": "the root",
                        "joint": {"name": name, "type": "prismatic"}} for name in odd])
    owner.call("set_joints", {name: i for i, name in enumerate(odd)})
    converge(hub, owner)
    owner.call("set", [{"frame": name, "parent": "*", "translation": [0, i, 0]}
                       for i, name in enumerate(long)])
    shortened = wait_until(lambda: names(hub, f"{owner.name}/é"))
    assert {hub.lookup(f"{owner.name}/*", name)["translation"][1] for name in shortened} == {0, 1}


def test_a_large_tree_arrives_in_parts(start_owner, broker, r1):
    count = 2000
    r1.call("set", [{"frame": f"j{i}", "parent": "base",
                     "joint": {"name": f"j{i}", "type": "revolute"}} for i in range(count)])
    r1.call("set_joints", {f"j{i}": i for i in range(count)})
    wait_until(lambda: (broker.stream("r1") or {"state": {"bytes": 0}})["state"]["bytes"] > 2e5)
    converge(start_owner(broker, "hub", "--follow", "r1"), r1)


def test_a_change_with_removals_arrives_whole(r1, hub):
    def parts(version):
        return [{"frame": f"{version}.{i}", "parent": "kit"} for i in range(20)]
    for version in range(8):
        r1.call("set", parts(version), {"replace": "kit"})
        seen = set()
        while seen != {f"r1/{version}"}:
            present = [name for name in hub.frames() if "." in name]
            seen = {name.split(".")[0] for name in present}
            assert len(seen) == 1 and len(present) == 20 or not (present or version)


def test_a_removed_frame_stays_as_the_root_of_local_frames(r1, hub):
    converge(hub, r1)
    hub.call("set", [{"frame": "note", "parent": "r1/camera"}])
    r1.call("remove", "base", {"recursive": True})
    wait_until(lambda: names(hub) == {"r1/map", "r1/camera", "note"})
    assert hub.lookup("r1/map", "note") == "disconnected"
    hub.call("remove", "note")
    converge(hub, r1)


def test_local_edits_of_imported_frames(r1, hub):
    converge(hub, r1)
    hub.call("remove", "r1/arm", {"recursive": True})
    converge(hub, r1)

    hub.call("lock", "r1/camera")
    r1.call("update", [{"frame": "camera", "translation": [9, 9, 9]}])
    hub.fleet.says("cannot import 'r1'")
    hub.call("unlock", "r1/camera")
    converge(hub, r1)

    hub.call("set", [{"frame": "r1/map", "parent": "site"}])
    r1.call("remove", "camera")
    wait_until(lambda: "r1/camera" not in hub.frames())
    assert set(hub.call("undo")["after"]) == {"r1/map", "site"}
    converge(hub, r1)


def random_write(rng, stamp):
    frame, parent = rng.sample("abcdefg", 2)
    pose = {"frame": frame, "parent": parent, "translation": [rng.random(), 0, 1]}
    joint = {"name": rng.choice("xyz"), "type": rng.choice(["revolute", "prismatic"])}
    mimic = {**joint, "mimic": {"joint": rng.choice("xyz"), "multiplier": 2}}
    sheared = [[1, 0.5, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    return rng.choice([
        ("set", [pose]), ("set", [{**pose, "dynamic": True}]), ("set", [{"frame": frame}]),
        ("set", [{**pose, "joint": joint}]), ("set", [{**pose, "joint": mimic}]),
        ("set", [{"frame": frame, "parent": parent, "matrix": sheared}]),
        ("publish", [pose], {"stamp": stamp}), ("publish", [pose], {"stamp": stamp, "ttl": 999}),
        ("publish", [{"frame": frame, "scale": [1, 2, 3]}], {"stamp": stamp}),
        *[("set_joints", {name: rng.random()}, {"stamp": stamp}) for name in "xyz"],
        ("reparent", frame, parent), ("remove", frame, {"recursive": True}),
        ("clear_history", {"frames": [frame]}), ("undo",)])


@pytest.mark.parametrize("seed", range(2))
def test_the_copy_follows_random_writes(start_owner, broker, tmp_path, seed):
    """Odd seeds use Unix sockets, so the programs read shared memory."""
    owner, hub = (start_owner(broker, name, "--follow", "*",
                              listen=f"unix:{tmp_path}/{name}" if seed % 2 else None)
                  for name in ("r1", "hub"))
    rng = random.Random(seed)
    for step in range(150):
        with contextlib.suppress(Refusal):
            owner.call(*random_write(rng, step * 10**6))
        if rng.random() < 0.25:
            converge(hub, owner)
    converge(hub, owner)


def test_a_clock_that_starts_again_does_not_blend_with_the_old_history(r1, hub):
    converge(hub, r1)
    r1.call("clear_history")
    move(r1, 7, stamp=5)
    converge(hub, r1)
    assert hub.frames()["r1/base"]["samples"] == 1


def test_imports_do_not_write_to_the_disk(start_owner, broker, hub, tmp_path):
    r1 = start_owner(broker, "r1", robot=True, listen=f"unix:{tmp_path}/r1")
    converge(hub, r1)
    commits, end = hub.call("info")["commits"], time.monotonic() + 2.2
    while (now := time.monotonic()) < end:
        move(r1, now)
        r1.call("publish", [{"frame": f"box{int(now * 5)}", "parent": "camera"}], {"ttl": 0.5})
        time.sleep(0.02)
    r1.call("publish", [{"frame": "last", "parent": "camera"}], {"ttl": 999})
    converge(hub, r1)
    assert hub.frames()["r1/base"]["samples"] > 1
    assert hub.call("info")["commits"] == commits


def test_options_choose_the_frames(start_owner, broker, hub):
    start_owner(broker, "a", "--only", "cam*", robot=True)
    start_owner(broker, "b", "--exclude", "arm", robot=True)
    wait_until(lambda: names(hub, "a/") and names(hub, "b/"))
    assert names(hub) == {f"{owner}/{name}" for owner in "ab" for name in ("map", "base", "camera")}


def test_the_rate_is_a_limit_and_the_last_pose_still_arrives(start_owner, broker, hub):
    r1 = start_owner(broker, "r1", "--rate", 5, robot=True)
    converge(hub, r1)
    began = time.monotonic()
    while (now := time.monotonic()) < began + 1:
        move(r1, now - began)
        time.sleep(0.005)
    converge(hub, r1)
    assert 2 <= hub.frames()["r1/base"]["samples"] <= 3 + 5 * (time.monotonic() - began)


@pytest.mark.parametrize("words, complaint", [
    ("--name r1", "--nats"),
    ("--nats {url}", "--name"),
    ("--nats {url} --name r.1", '"r.1"'),
    ("--nats {url} --name r1 --follow r1", "cannot follow itself"),
    ("--nats {url} --name r1 --rate 0", "--rate"),
    ("--nats {url} --name r1 --creds {folder}/none", "/none"),
    (f"--nats {{url}} --name r1 --creds {__file__}", "not a NATS credentials file"),
    ("--nats {url} --name r1 --bogus", "--bogus"),
    ("--nats {url} --name r1 -s unix:", "unix:"),
])
def test_a_mistake_on_the_command_line_is_named(broker, tmp_path, words, complaint):
    command = [PROGRAM, "-s", f"unix:{tmp_path}/none",
               *words.format(url=broker.url, folder=tmp_path).split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30,
                          env=clean_environment())
    assert done.returncode == 2 and complaint in done.stderr
