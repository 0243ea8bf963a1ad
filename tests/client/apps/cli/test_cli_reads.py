"""lookup, world, trajectory, velocity, info and tree."""

import json
import re
import shutil
import subprocess
from math import pi, sqrt
from xml.etree import ElementTree

import pytest
from command_line import failure, frames, joint, read, run, running, sample
from harness import PATIENCE, SECOND, clean_environment, wait_until

SHEAR = [[1, 0.5, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
AWKWARD = ['a"b\\', "\\N <b>&amp;", "%s%n $(x) `y`", "é 手", "right\u202eleft", "x -> y; }"]


@pytest.fixture
def cart(rpc):
    """It is at x = t² for t = 0 to 4 s, and holds a camera turned to the left."""
    rpc.call("publish", [sample("cart", t * t, t * SECOND) for t in range(5)])
    turn = [0, 0, sqrt(0.5), sqrt(0.5)]
    camera = {"frame": "camera", "parent": "cart", "translation": [0, 0, 1], "rotation": turn}
    rpc.call("set", [camera])


def test_lookup_shows_the_pose_of_the_source_in_the_target(daemon, cart):
    assert daemon.cli("lookup", "map", "camera", "--time", 1.5).stdout.splitlines() == [
        "translation  2.5 0 1  (m)",
        "quaternion   0 0 0.707106781 0.707106781  (x y z w)",
        "rpy          0 0 1.570796327  (rad)",
        "             0 0 90  (deg)",
        "stamp        1.5",
        "age          unknown (the stamp is not from the wall clock)",
    ]


@pytest.mark.parametrize(
    "flags, options",
    [
        ("", {}),
        ("--time common", {"time": "common"}),
        ("--time 1.000000001", {"time": SECOND + 1}),
        ("--time 1.5 --interpolation cubic", {"time": 1500000000, "interpolation": "cubic"}),
        ("--time 1.5 --interpolation previous", {"time": 1500000000, "interpolation": "previous"}),
        ("--time 5 --hold 2", {"time": 5 * SECOND, "hold": 2}),
        ("--time 3 --fixed map --source-time 0", dict(time=3 * SECOND, fixed="map", source_time=0)),
        ("--matrix", {"format": "matrix"}),
    ],
)
def test_json_holds_the_daemons_answer_to_the_last_digit(flags, options, daemon, rpc, cart):
    expected = rpc.call("lookup", "camera", "map", options)
    assert expected.items() <= read(daemon, "lookup", "camera", "map", *flags.split()).items()
    expected = rpc.call("lookup", None, "camera", options)
    assert expected.items() <= read(daemon, "world", *flags.split())["camera"].items()


def test_lookup_tells_the_age_and_a_rest_pose(daemon, rpc):
    rpc.call("set", [joint("j")])
    assert "at rest" in daemon.cli("lookup", "base", "j_link").stdout
    assert "stale" in failure(daemon, 1, "lookup", "base", "j_link", "--max-age", 5)
    rpc.call("set_joints", {"j": pi / 4})
    pose = read(daemon, "lookup", "base", "j_link")
    assert 0 <= pose["age"] < PATIENCE and pose["rpy"] == pytest.approx([pi / 4, 0, 0])
    assert re.search(r"^age +[\d.]+ m?s$", daemon.cli("lookup", "base", "j_link").stdout, re.M)


def test_lookup_waits_for_a_frame(daemon, rpc):
    assert "timeout" in failure(daemon, 1, "lookup", "a", "b", "--wait", 0.01)
    with running(daemon, "lookup", "a", "b", "--wait", PATIENCE, "--json") as process:
        wait_until(lambda: rpc.call("info")["waits"])
        rpc.call("set", [{"frame": "b", "parent": "a", "translation": [1, 2, 3]}])
        assert json.load(process.stdout)["translation"] == [1, 2, 3]


def test_shear_is_shown_only_as_a_matrix(daemon, rpc):
    rpc.call("set", [{"frame": "b", "parent": "a", "matrix": SHEAR}])
    assert "--matrix" in failure(daemon, 1, "lookup", "a", "b")
    assert "matrix       1  0.5  0  0\n" in daemon.cli("lookup", "a", "b", "--matrix").stdout
    assert read(daemon, "world", "b", "--matrix")["b"]["matrix"] == SHEAR


def test_world_shows_the_others_where_one_frame_fails(daemon, cart):
    done = run("-s", daemon.address, "world", "nobody", "cart", code=1)
    assert done.stdout == "cart    in map  xyz 16 0 0  quat 0 0 0 1  stamp 4\n"
    assert "nobody: unknown_frame" in done.stderr
    done = run("-s", daemon.address, "world", "nobody", "--json", code=1)
    assert json.loads(done.stdout)["nobody"]["error"]["code"] == "unknown_frame"


def test_an_empty_daemon_gives_empty_answers(daemon):
    assert (read(daemon, "world"), read(daemon, "tree")) == ({}, {"frames": []})
    assert daemon.cli("tree").stdout == ""


@pytest.mark.parametrize("times", ["1 1.5 2", "--from 1 --to 2.2 --step 0.5", "-"])
def test_trajectory_prints_tum_lines(times, daemon, cart):
    done = daemon.cli("trajectory", "map", "cart", *times.split(), input="time\n1 a\n1.5 b\n\n2\n")
    assert done.stdout == "1 1 0 0 0 0 0 1\n1.5 2.5 0 0 0 0 0 1\n2 4 0 0 0 0 0 1\n"


@pytest.mark.parametrize(
    "rows, flags",
    [
        ("id,Time,note\n3,1.5,\n", []),
        ("# id timestamp\n1 1.5\n", []),
        ("# the time of each shot\n1.5 3\n# id time\n", []),
        ("1.5,3\n", []),
        ("1,5;3\n", []),
        ("1,5\n", ["--decimal-comma"]),
    ],
)
def test_trajectory_finds_the_time_in_a_row(rows, flags, daemon, cart):
    done = daemon.cli("trajectory", "map", "cart", "-", *flags, input=rows)
    assert done.stdout == "1.5 2.5 0 0 0 0 0 1\n"


@pytest.mark.parametrize(
    "rows, cause",
    [
        ("time\n2\n1,5\n", "--decimal-comma"),
        ("\n2\n99\n3\n", "too_new"),
        ("\n2\n#REF!\n", "'#REF!'"),
        ("id time\na 2\nshot 1 3\n", "header has 2"),
        ("id,time\na,2\n1\n", "header has 2"),
    ],
)
def test_trajectory_answers_up_to_a_row_that_it_cannot_read(rows, cause, daemon, cart):
    done = run("-s", daemon.address, "trajectory", "map", "cart", "-", code=1, input=rows)
    assert done.stdout == "2 4 0 0 0 0 0 1\n"
    assert "line 3: " in done.stderr and cause in done.stderr


def test_trajectory_goes_past_the_limit_of_one_request(daemon, cart):
    span = "--from 0 --to 1 --step 8e-6 --json".split()
    lines = daemon.cli("trajectory", "map", "cart", *span).stdout.splitlines()
    assert [json.loads(line)["stamp"] for line in lines] == list(range(0, SECOND + 1, 8000))
    assert "too_new" in failure(daemon, 1, "trajectory", "map", "cart", 1, 9)


def test_velocity_averages_over_its_window(daemon, cart):
    assert read(daemon, "velocity", "map", "cart", "--time", 3, "--window", 2) == {
        "stamp": 3 * SECOND,
        "linear": pytest.approx([4, 0, 0]),
        "angular": [0, 0, 0],
    }
    for flags in ([], ["--time", "common"]):
        text = daemon.cli("velocity", "map", "cart", *flags).stdout
        assert text.startswith("linear       7 0 0  (m/s)\n")


def test_info_has_the_protocols_keys(daemon, rpc, cart):
    shown, told = read(daemon, "info"), rpc.call("info")
    assert shown.keys() == told.keys()
    for key in ("version", "frames", "history", "limits", "storage_error", "read_only"):
        assert shown[key] == told[key]
    assert re.search(r"^frames +3$", daemon.cli("info").stdout, re.M)


def test_tree_draws_kinds_rates_ages_and_publishers(daemon, rpc):
    rpc.call("hello", {"name": "driver"})
    rpc.call("publish", [sample("cart", 0, t * SECOND // 50) for t in range(3)])
    rpc.call("set", [joint("j", parent="cart"), {"frame": "wall", "parent": "map"}, {"frame": "z"}])
    text = daemon.cli("tree", env=clean_environment(LC_ALL="C.UTF-8")).stdout
    assert re.sub(r"[\d.]+ m?s ago", "AGE", text).splitlines() == [
        "map  (root)",
        "├─ cart  (dynamic, 50 Hz, AGE, 40 ms kept, from driver)",
        "│  └─ j_link  (revolute joint j = 0, no samples)",
        "└─ wall  (static)",
        "z  (root)",
    ]
    part = daemon.cli("tree", "/cart", env=clean_environment(LC_ALL="C")).stdout
    assert re.sub(r"  \(.*", "", part) == "cart\n`- j_link\n"
    assert "did you mean 'wall'" in failure(daemon, 1, "tree", "wal")


def test_tree_json_has_the_protocols_keys_with_parents_first(daemon, rpc, cart):
    rpc.call("set", [joint("j", parent="camera")])
    listed, told = read(daemon, "tree")["frames"], frames(rpc)
    assert [entry["frame"] for entry in listed] == ["map", "cart", "camera", "j_link"]
    for entry in listed:
        entry.pop("age", None)
        assert entry.items() <= told[entry["frame"]].items()


def test_a_chain_100000_deep_is_drawn_in_linear_space(start_daemon):
    daemon, depth = start_daemon(), 100000
    daemon.connect().call("set", [{"frame": f"f{i + 1}", "parent": f"f{i}"} for i in range(depth)])
    lines = daemon.cli("tree").stdout.splitlines()
    assert len(lines) == depth + 1 and max(map(len, lines)) < 150
    assert lines[-1].endswith(f" [{depth}] f{depth}  (static)")
    assert daemon.cli("tree", "--dot").stdout.count(" -> ") == depth


def test_names_are_data_in_json_and_the_terminal(daemon, rpc):
    rpc.call("set", [{"frame": name, "parent": "base"} for name in AWKWARD])
    assert set(read(daemon, "world")) == {"base", *AWKWARD}
    assert {entry["frame"] for entry in read(daemon, "tree")["frames"]} == {"base", *AWKWARD}
    for command in ("tree", "world"):
        text = daemon.cli(command).stdout
        assert all(name.replace("\u202e", "\\u202e") in text for name in AWKWARD)


def test_graphviz_draws_names_as_they_are(daemon, rpc):
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    rpc.call("set", [{"frame": name, "parent": "base"} for name in AWKWARD])
    graph = daemon.cli("tree", "--dot", text=False).stdout
    svg = subprocess.check_output(["dot", "-Tsvg"], input=graph)
    drawn = {text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert drawn == {"base", "static", *(name.replace("\u202e", "\\u202e") for name in AWKWARD)}


def test_a_publishers_name_and_a_joints_are_data(daemon, rpc):
    name = 'a"\\ %n\u202e'
    rpc.call("hello", {"name": name})
    rpc.call("set", [joint(name)])
    rpc.call("set_joints", {name: 1})
    for command in (["tree"], ["top", "-n1"]):
        assert read(daemon, *command)["frames"][-1]["publishers"] == [name]
    for command in (["tree"], ["tree", "--dot"], ["top", "-n1"], ["export"]):
        assert "\u202e" not in daemon.cli(*command).stdout
    assert "\u202e" not in daemon.cli("watch", "base", f"{name}_link", "-n1").stdout
    assert 'a"\\ %n\\u202e' in failure(daemon, 1, "remove", "base")
