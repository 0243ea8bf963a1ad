"""`frametree record`: what it writes must give the same poses when it is played."""

import resource
import signal
import struct
import time
import zlib

import numpy as np
import pytest
from command_line import failure, next_line, read, running
from harness import PATIENCE, SECOND, wait_until
from tf_files import EPOCH, MCAP_MAGIC, compress, decode_tf
from wire_poses import assert_close, joint, link, listing, random_pose, x_of

TICK = SECOND // 100
LEAVES = ("base", "arm", "hand", "cup")


def at(tick):
    return EPOCH + round(tick * TICK)


def text(stamp):
    return f"{stamp // SECOND}.{stamp % SECOND:09}"


def drive(rpc, ticks):
    """Moves a robot at random. It grasps a cup at tick 100 and puts it down at tick 250."""
    rng = np.random.default_rng(ticks[0])
    for tick in ticks:
        rpc.call("publish", [link("base", stamp=at(tick), **random_pose(rng))])
        rpc.call("set_joints", {"arm": rng.uniform(-1, 1)}, {"stamp": at(tick)})
        if tick in (100, 250):
            rpc.call("reparent", "cup", "hand" if tick == 100 else "world", {"stamp": at(tick)})


@pytest.fixture
def robot(rpc):
    rpc.call("set", [{"frame": "base", "parent": "world", "dynamic": True},
                     joint("arm", "revolute", "base"),
                     link("hand", "arm", 0.5), link("table", x=2), link("cup", "table", 0.1)])
    return rpc


@pytest.fixture
def bag(tmp_path):
    return tmp_path / "out.mcap"


@pytest.fixture
def replay(start_daemon, bag):
    """Plays the bag into a new daemon, and returns a connection to it."""

    def run():
        other = start_daemon("--history", 3600)
        other.cli("play", bag, "--fast")
        return other.connect()

    return run


def assert_same_poses(first, second, start, end):
    times = [at(tick) for tick in np.linspace(start, end, 701)]
    for frame in LEAVES:
        poses = [np.frombuffer(rpc.call("trajectory", "world", frame, times)["poses"])
                 for rpc in (first, second)]
        assert_close(*poses)


def read_by_index(path):
    """Each topic's (log time, transform) pairs. It goes only by the summary and the indexes, and
    checks them against the MCAP specification."""
    data = path.read_bytes()

    def record(source, offset, opcode):
        assert source[offset] == opcode
        return source[offset + 9:offset + 9 + struct.unpack_from("<Q", source, offset + 1)[0]]

    assert data[:8] == data[-8:] == MCAP_MAGIC
    offset, end, checksum = struct.unpack("<QQI", record(data, len(data) - 37, 0x02))
    assert zlib.crc32(data[offset:-12]) == checksum
    summary = {0x03: [], 0x04: [], 0x08: [], 0x0b: []}
    while offset < end:
        summary[data[offset]].append(content := record(data, offset, data[offset]))
        offset += 9 + len(content)
    assert b"tf2_msgs/msg/TFMessage" in summary[0x03][0]
    topics = {channel[0]: channel[8:8 + channel[4]].decode() for channel in summary[0x04]}
    found, count = {topic: [] for topic in topics.values()}, 0
    for index in summary[0x08]:
        first, last, start, length, _, channel, entries = struct.unpack_from("<QQQQIHQ", index)
        chunk = record(data, start, 0x06)
        plain = compress("zstd", chunk[44:], "-d")
        assert struct.unpack_from("<QQQI", chunk) == (first, last, len(plain), zlib.crc32(plain))
        assert length == 9 + len(chunk)
        for logged, position in struct.iter_unpack("<QQ", record(data, entries, 0x07)[6:]):
            message = record(plain, position, 0x05)
            assert struct.unpack_from("<HIQ", message) == (channel, 0, logged)
            assert first <= logged <= last
            found[topics[channel]] += [(logged, tf) for tf in decode_tf(message[22:])]
            count += 1
    assert struct.unpack_from("<Q", summary[0x0b][0]) == (count,)
    return found


def stamps_of(path, frame):
    return sorted(tf.stamp for _, tf in read_by_index(path)["/tf"] if tf.frame == frame)


def end(recorder, code=0):
    recorder.send_signal(signal.SIGINT)
    assert recorder.wait(PATIENCE) == code, recorder.stderr.read()


def wait_for_chunk(bag, size):
    wait_until(lambda: bag.stat().st_size > size, "the recorder to write")


@pytest.mark.parametrize("span", [(0, 349), (20.5, 80.25), (90.5, 260.5), (120, 130), (7.2, 7.7),
                                  (300.5, 349)])
def test_a_span_plays_back_with_the_same_poses(daemon, robot, bag, replay, span):
    drive(robot, range(350))
    start, stop = map(at, span)
    counts = read(daemon, "record", bag, "--from", text(start), "--to", text(stop))
    assert (counts["from"], counts["to"], counts["left_out"]) == (start, stop, 0)
    assert_same_poses(robot, replay(), *span)
    inside = {at(tick) for tick in range(350) if span[0] <= tick <= span[1]}
    assert stamps_of(bag, "arm") == sorted(inside | {start, stop})
    found = read_by_index(bag)
    assert {tf.frame for _, tf in found["/tf_static"]} == {"hand", "table"}
    assert len(found["/tf"]) == counts["recorded"]


@pytest.mark.parametrize("option, span", [("--from", (5, 9)), ("--to", (0, 5))])
def test_a_missing_end_is_that_of_the_samples(daemon, robot, bag, option, span):
    drive(robot, range(10))
    counts = read(daemon, "record", bag, option, text(at(5)))
    assert (counts["from"], counts["to"]) == tuple(map(at, span))


def test_an_early_start_does_not_make_players_wait(daemon, robot, bag):
    drive(robot, range(10))
    daemon.cli("record", bag, "--from", text(at(-60_000)))
    assert {logged for logged, _ in read_by_index(bag)["/tf_static"]} == {at(0)}


def test_a_long_span_has_several_chunks_and_crosses_a_pause(daemon, rpc, bag, replay):
    stamps = [at(tick + 100_000 * (tick >= 15_000)) for tick in range(20_000)]
    rpc.call("publish", [link("base", x=i, stamp=stamp) for i, stamp in enumerate(stamps)])
    assert "has no samples before" in daemon.cli("record", bag, "--from", 0).stderr
    assert stamps_of(bag, "base") == stamps
    assert x_of(replay(), "base", time=stamps[-2]) == 19_998


def test_a_live_recording_plays_back_with_the_same_poses(daemon, robot, bag, replay):
    drive(robot, range(10))
    with running(daemon, "record", bag) as recorder:
        assert "recording" in next_line(recorder.stderr)
        for start in range(10, 350, 34):
            drive(robot, range(start, start + 34))
            time.sleep(0.05)
        end(recorder)
    assert stamps_of(bag, "arm") == [at(tick) for tick in range(9, 350)]
    assert_same_poses(robot, replay(), 9, 349)
    assert {tf.frame for _, tf in read_by_index(bag)["/tf_static"]} == {"hand", "table"}


def test_live_finds_new_frames_late_samples_and_calibrations(daemon, robot, bag, replay):
    drive(robot, range(1))
    with running(daemon, "record", bag) as recorder:
        next_line(recorder.stderr)
        size = bag.stat().st_size
        drive(robot, [2, 4])
        wait_for_chunk(bag, size)
        drive(robot, [3])
        robot.call("publish", [link("box", x=7, stamp=at(1))], {"ttl": 600})
        robot.call("set", [link("hand", "arm", 0.6)])
        end(recorder)
    assert stamps_of(bag, "base") == [at(tick) for tick in (0, 2, 3, 4)]
    played = replay()
    assert (x_of(played, "box"), x_of(played, "hand", target="arm")) == (7, 0.6)


def test_live_outlasts_a_restart_and_a_kill_leaves_what_was_written(start_daemon, tmp_path, bag,
                                                                    replay):
    daemon = start_daemon(db=tmp_path / "frames.db")
    daemon.connect().call("publish", [link("base", x=1, stamp=at(1))])
    with running(daemon, "record", bag) as recorder:
        next_line(recorder.stderr)
        size = bag.stat().st_size
        daemon.stop()
        assert "trying again" in next_line(recorder.stderr)
        daemon.start()
        daemon.connect().call("publish", [link("base", x=2, stamp=at(2))])
        wait_for_chunk(bag, size)
    played = replay()
    assert [x_of(played, "base", time=at(tick)) for tick in (1, 2)] == [1, 2]


def test_what_tf_cannot_hold_is_left_out_with_a_warning(daemon, rpc, bag, replay):
    rpc.call("set", [link("big", scale=[2, 2, 2]), link("plain"), joint("idle")])
    rpc.call("publish", [link("late", stamp=2**32 * SECOND)])
    said = daemon.cli("record", bag, "--duration", 0.01).stderr
    for words in ("'big', because tf cannot represent scale", "'late', because", "such as 'idle'"):
        assert words in said
    assert listing(replay()).keys() == {"world", "plain"}


@pytest.mark.parametrize("words", [["--from", 0], ["--duration", 0.01]])
def test_a_mimic_joint_goes_out_too(daemon, rpc, bag, replay, words):
    rpc.call("set", [joint("left"), joint("right", mimic={"joint": "left", "multiplier": -1})])
    rpc.call("set_joints", {"left": 0.25}, {"stamp": at(0)})
    daemon.cli("record", bag, *words)
    played = replay()
    assert [x_of(played, frame, time=at(0)) for frame in ("left", "right")] == [0.25, -0.25]


def test_no_file_is_lost_or_left_empty(daemon, robot, bag):
    drive(robot, range(10))
    assert "holds stamps from" in failure(daemon, 1, "record", bag, "--to", 5)
    assert list(bag.parent.glob("*.mcap*")) == []
    bag.write_text("precious")
    assert "--force" in failure(daemon, 1, "record", bag, "--from", 0)
    failure(daemon, 1, "record", bag, "--to", 5, "--force")
    assert bag.read_text() == "precious" and list(bag.parent.glob("*.mcap*")) == [bag]
    daemon.cli("record", bag, "--from", 0, "--force")
    assert len(stamps_of(bag, "base")) == 10


@pytest.mark.parametrize("words", [["--from", 2, "--to", 1], ["--to", 1, "--duration", 1],
                                   ["--from", "yesterday"]])
def test_bad_options_are_refused(daemon, bag, words):
    failure(daemon, 2, "record", bag, *words)
    assert not bag.exists()


def test_a_file_that_cannot_grow_is_an_error(daemon, robot, bag):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    drive(robot, range(99))
    assert "cannot write" in failure(daemon, 1, "record", bag, "--from", 0, preexec_fn=limit)


def test_a_real_drive_comes_back(daemon, rpc, data, bag, replay):
    daemon.cli("play", data / "recordings/nav2_turtlebot.mcap", "--fast")
    daemon.cli("record", bag, "--from", 0)
    played, frames = replay(), listing(rpc)
    assert listing(played).keys() == frames.keys()
    for name, entry in frames.items():
        if entry["parent"]:
            times = np.linspace(entry.get("oldest", 0), entry.get("newest", 0), 99).astype(int)
            assert_close(*(np.frombuffer(each.call("trajectory", entry["parent"], name,
                                                   times.tolist())["poses"])
                           for each in (rpc, played)))
