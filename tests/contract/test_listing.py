"""`frames`, `info` and `hello`."""

import pytest
from harness import wait_until
from wire_poses import SHEAR, joint, link, listing, ns, sample, turn

IDENTITY = {"translation": [0, 0, 0], "rotation": [0, 0, 0, 1]}
DEFINITION = "frame parent translation rotation scale matrix dynamic rest exact joint".split()


def named(daemon, name):
    connection = daemon.connect()
    connection.call("hello", {"name": name})
    return connection


def pages(rpc, limit, between=lambda: None):
    cursor = None
    for _ in range(100):
        page = rpc.call("frames", {"limit": limit, "cursor": cursor})
        yield [entry["frame"] for entry in page["frames"]]
        if (cursor := page["cursor"]) is None:
            return
        between()
    raise AssertionError("the cursor never ends")


def test_an_empty_tree_is_one_empty_page(rpc):
    assert rpc.call("frames") == {"frames": [], "cursor": None}


def test_roots_and_static_frames_show_their_definition_alone(rpc):
    rpc.call("set", [link("a"), link("big", scale=[1, 2, 3]), link("skew", matrix=SHEAR)])
    entries = listing(rpc)
    assert entries["world"] == {"frame": "world", "parent": None, "kind": "root"}
    assert entries["a"] == {"frame": "a", "parent": "world", "kind": "static", **IDENTITY}
    assert entries["big"] == {**entries["a"], "frame": "big", "scale": [1, 2, 3]}
    assert entries["skew"]["matrix"] == SHEAR and "translation" not in entries["skew"]


def test_a_joint_shows_its_definition_and_position(rpc):
    keys = {"axis": [0, 1, 0], "upper": 2, "mimic": {"joint": "a", "multiplier": 2, "offset": 1}}
    rpc.call("set", [joint("a"), joint("b", "revolute", **keys)])
    rpc.call("set_joints", {"a": 3})
    entry = listing(rpc)["b"]
    assert entry["joint"] == {"name": "b", "type": "revolute", **keys}
    assert (entry["kind"], entry["position"], entry["samples"]) == ("joint", 7, 1)


def test_a_moving_frame_shows_nil_for_what_it_has_not(rpc):
    rpc.call("set", [link("a", dynamic=True)])
    (entry,) = [entry for entry in rpc.call("frames")["frames"] if entry["frame"] == "a"]
    assert (entry["dynamic"], entry["samples"], entry["publishers"]) == (True, 0, [])
    assert [entry[key] for key in ("oldest", "newest", "rate", "age")] == [None] * 4
    rpc.call("publish", [sample("a", 1)])
    assert listing(rpc)["a"]["rate"] is None


def test_a_moving_frame_shows_its_history(rpc):
    rpc.call("publish", [sample("a", 1 + i / 50) for i in range(101)])
    (entry,) = [entry for entry in rpc.call("frames")["frames"] if entry["frame"] == "a"]
    assert (entry["samples"], entry["oldest"], entry["newest"]) == (101, ns(1), ns(3))
    assert entry["rate"] == pytest.approx(50)
    assert 0 <= entry["age"] <= rpc.call("info")["uptime"]
    assert "restored" not in entry


def test_the_definitions_given_to_set_make_the_same_frames(start_daemon, rpc):
    rpc.call("set", [link("a", x=0.1, rotation=turn(1, (1, 2, 3))), link("b", matrix=SHEAR)])
    rpc.call("set", [link("c", matrix=[[1, 1e-4, 0, 0], *SHEAR[1:]], exact=True)])
    rpc.call("set", [joint("j", axis=[1, 2, 3], lower=0), joint("k", mimic={"joint": "j"})])
    rpc.call("set", [link(rest, dynamic=True, rest=rest) for rest in ("pose", "none", "static")])
    rpc.call("publish", [sample("published", 1, x=1)])
    rpc.call("clear_history")
    entries, copy = listing(rpc), start_daemon().connect()
    copy.call("set", [{k: e[k] for k in DEFINITION if k in e} for e in entries.values()])
    entries["published"]["publishers"] = []
    assert listing(copy) == entries


def test_publishers_go_by_name_or_else_by_peer_address(daemon, rpc):
    rpc.call("set", [joint("j")])
    driver = named(daemon, "/driver")
    driver.call("set_joints", {"j": 1})
    for publisher in (driver, rpc, driver):
        publisher.call("publish", [link("a")])
    address = "{}:{}".format(*rpc.socket.getsockname())
    assert listing(rpc)["j"]["publishers"] == ["driver"]
    assert sorted(listing(rpc)["a"]["publishers"]) == [address, "driver"]


def test_a_silent_publisher_is_forgotten_unless_it_was_the_last(daemon, rpc):
    for name in ("first", "last"):
        publisher = named(daemon, name)
        publisher.call("publish", [link("a")])
        publisher.close()
    wait_until(lambda: max(e.get("age", 0) for e in rpc.call("frames")["frames"]) > 5.1)
    assert listing(rpc)["a"]["publishers"] == ["last"]


@pytest.mark.parametrize("limit", [1, 7, 20, 21])
def test_pages_hold_every_frame_once(rpc, limit):
    rpc.call("set", [link(f"f{i}") for i in range(19)])
    found = list(pages(rpc, limit))
    assert all(len(page) == limit for page in found[:-1]) and len(found[-1]) <= limit
    assert sorted(sum(found, [])) == sorted(listing(rpc))


def test_a_page_holds_ten_thousand_frames_by_default(rpc):
    rpc.call("set", [link(f"f{i}") for i in range(10_000)])
    assert [len(page) for page in pages(rpc, None)] == [10_000, 1]


def test_frames_that_stay_are_listed_once_while_others_come_and_go(rpc):
    rpc.call("set", [link(f"{kind}{i}") for i in range(20) for kind in ("goes", "stays")])
    numbers = iter(range(20))

    def churn():
        i = next(numbers)
        rpc.call("remove", f"goes{i}")
        rpc.call("set", [link(f"comes{i}")])

    stayed = [name for page in pages(rpc, 5, churn) for name in page if name.startswith("stays")]
    assert sorted(stayed) == sorted(f"stays{i}" for i in range(20))


@pytest.mark.parametrize("options", [{"limit": 0}, {"limit": -1}, {"limit": 1.5}, {"cursor": []}])
def test_a_bad_page_is_invalid(rpc, options):
    rpc.refused("invalid", "frames", options)


def test_info_has_its_documented_keys(rpc):
    info = rpc.call("info")
    keys = """version protocol history uptime frames connections waits subscriptions history_bytes
        buffer_bytes commits refused_notifications read_only storage_error limits revision
        keep keep_bytes past_bytes past_failed"""
    assert info.keys() == set(keys.split())
    limits = """message_bytes nesting entries samples links frames history_bytes connections
        buffer_bytes waits subscriptions unsent_bytes log_bytes"""
    assert info["limits"].keys() == set(limits.split())
    assert (info["protocol"], info["history"]) == (1, 10)
    assert info["read_only"] is False and info["storage_error"] is None


def test_info_counts_what_the_daemon_holds(daemon, rpc):
    before = rpc.call("info")
    other = daemon.connect()
    other.call("set", [link("a")])
    other.call("publish", [sample("b", i / 100) for i in range(100)])
    other.send("lookup", "world", "later", {"timeout": 60})
    other.call("subscribe", "world", ["a"])
    after = rpc.call("info")
    counts = ["frames", "connections", "waits", "subscriptions"]
    assert [(before[key], after[key]) for key in counts] == [(0, 3), (1, 2), (0, 1), (0, 1)]
    assert all(after[key] > before[key] for key in ("commits", "history_bytes", "uptime"))


def test_hello_returns_as_info_does(rpc):
    hello, info = rpc.call("hello", {"name": "planner"}), rpc.call("info")
    assert hello.keys() == info.keys() and hello["limits"] == info["limits"]


@pytest.mark.parametrize("name", [5, "two\nlines", "n" * 256])
def test_a_connections_name_is_a_name(rpc, name):
    rpc.refused("invalid", "hello", {"name": name})
