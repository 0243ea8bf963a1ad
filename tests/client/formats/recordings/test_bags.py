"""MCAP, rosbag2's SQLite files and bag folders."""

import os
import re
import sqlite3
import subprocess
from pathlib import Path

import pytest
from harness import BIN, SECOND, clean_environment, wait_until
from tf_files import (EPOCH, MCAP_MAGIC, STEP, Message, Tf, compress, db3, drive, encode_tf, mcap,
                      record)


@pytest.mark.parametrize("codec", [None, "", "zstd", "lz4"])
def test_mcap_plays_with_any_compression(play, write, driven, codec):
    (summary,) = play(write(mcap(drive(), codec)))
    assert "played 121 transforms" in summary
    assert driven() == 120


@pytest.mark.parametrize("form", ["big", "cdr2", "ros1"])
def test_each_serialisation_gives_the_same_poses(play, write, driven, form):
    play(write(mcap(drive(), form=form)))
    assert driven() == 120


@pytest.mark.parametrize("codec", [None, "", "zstd", "lz4"])
def test_a_truncated_mcap_plays_into_its_last_chunk(play, write, driven, codec):
    whole = mcap(drive(5000), codec, per_chunk=9999, flags=["-B4"] if codec == "lz4" else [])
    notice, _ = play(write(whole[:len(whole) * 3 // 4]))
    assert "truncated" in notice
    assert 1000 < driven() < 5000


def test_no_cut_of_an_mcap_goes_unmentioned(play, write, rpc):
    whole = mcap(drive(2))
    for size in range(len(whole) - 1, len(MCAP_MAGIC), -13):
        rpc.call("clear_history")
        has_message = encode_tf(drive(2)[0].content) in whole[:size]
        assert "truncated" in play(write(whole[:size]), code=0 if has_message else 1)[0]


@pytest.mark.parametrize("codec", ["", "zstd", "lz4"])
def test_nothing_of_a_damaged_chunk_lands_and_the_others_do(play, write, frames, codec):
    damaged = bytearray(mcap(drive(149), codec))
    damaged[len(damaged) // 4] ^= 1  # in the first chunk, which also declares the channels
    notice, _ = play(write(bytes(damaged)))
    assert "damaged chunk" in notice
    assert (frames()["base"]["samples"], frames()["base"]["oldest"]) == (100, EPOCH + 49 * STEP)


def test_an_unknown_compression_is_named(play, write):
    chunk = record(6, bytes(28), "brotli", bytes(8))
    assert "brotli" in play(write(MCAP_MAGIC + chunk), code=1)[0]


def test_other_topics_are_passed_over(play, write, driven):
    others = [Message("/image", 1, bytes(200_000)), Message("/tf_old", 1, [Tf("base", "x")]),
              Message("/wrong/tf", 1, b"text")]
    types = {"/image": "sensor_msgs/msg/Image", "/wrong/tf": "std_msgs/msg/String"}
    notice, _ = play(write(mcap(others + drive(), "zstd", types=types)))
    assert "/wrong/tf" in notice
    assert driven() == 120


@pytest.mark.parametrize("content", [
    b"", b"\0\3\0\0" + bytes(80), b"\0\1\0\0\xff\xff\xff\xff",
    encode_tf([Tf("a", "b"), Tf("c", "b")])[:-1],
])
def test_an_unreadable_message_costs_only_itself(play, write, driven, frames, content):
    notice, _ = play(write([Message("/tf", 3, content)] + drive()))
    assert "skipped the message logged at 0.000000003 on /tf" in notice
    assert driven() == 120 and "a" not in frames()


def test_memory_does_not_grow_with_the_recording(playing, write, frames):
    def peak_kib(count):
        images = [Message("/image", 1, bytes(1 << 20))] * (count // 2000)
        repeats = [Message("/tf", 1, encode_tf([Tf("base", "odom")]))] * count
        last = [Message("/tf", 1, [Tf(f"end{count}", "odom")]),
                repeats[0]._replace(logged=3600 * 10**9)]
        path = write(mcap(images + repeats + last, "zstd", per_chunk=10**6))
        # It waits for the last message, an hour away. A sanitizer would hoard what it frees.
        with playing(path, ASAN_OPTIONS="quarantine_size_mb=0") as player:
            wait_until(lambda: f"end{count}" in frames())
            status = Path(f"/proc/{player.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    assert peak_kib(200_000) < peak_kib(20_000) + 4096


@pytest.mark.parametrize("old_schema", [False, True])
def test_db3_plays_in_either_schema(play, tmp_path, driven, old_schema):
    path = tmp_path / "a bag?#%41.db3"
    db3(path, drive(), old_schema, journal="wal").close()
    assert len(play(path)) == 1
    assert driven() == 120
    assert os.listdir(tmp_path) == [path.name]


def test_db3_plays_in_the_order_of_its_timestamps(play, tmp_path, frames):
    db3(tmp_path / "bag", [
        Message("/tf_static", logged, [Tf("lidar", "base", 0, (logged, 0, 0))]) for logged in (2, 1)
    ]).close()
    play(tmp_path / "bag")
    assert frames()["lidar"]["translation"] == [2, 0, 0]


def test_db3_plays_what_a_recorder_left_in_its_log(play, tmp_path, driven):
    recorder = db3(tmp_path / "bag", drive(), journal="wal")
    play(tmp_path / "bag")
    recorder.close()
    assert driven() == 120


def test_db3_plays_its_log_in_a_folder_that_is_read_only(daemon, tmp_path, driven):
    recorder, folder = db3(tmp_path / "bag", drive(), journal="wal"), tmp_path / "read-only"
    folder.mkdir()
    for name in ("bag", "bag-wal"):
        (folder / name).write_bytes((tmp_path / name).read_bytes())
        (folder / name).chmod(0o444)
    recorder.close()
    folder.chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    command = [*as_user, BIN / "frametree", "-s", daemon.address, "play", folder / "bag", "--fast"]
    subprocess.run(command, env=clean_environment(), check=True)
    assert driven() == 120
    assert sorted(os.listdir(folder)) == ["bag", "bag-wal"]


@pytest.mark.parametrize("topic, notices", [("/cloud", 0), ("/tf", 1)])
def test_db3_plays_past_a_huge_message(play, tmp_path, driven, topic, notices):
    huge = Message(topic, 20, bytes(17 << 20))
    db3(tmp_path / "bag", drive() + [huge], types={"/cloud": "sensor_msgs/msg/PointCloud2"}).close()
    assert ["too large" in line for line in play(tmp_path / "bag")[:-1]] == [True] * notices
    assert driven() == 120


@pytest.mark.parametrize("missing, notices", [(0, 0), (1, 2)])
def test_the_unended_zstd_frame_of_rosbag2_is_whole(play, write, frames, missing, notices):
    def padded(size):
        return mcap(drive() + [Message("/image", 1, bytes(size))], types={"/image": "Image"})

    block = 128 << 10
    whole = padded(2 * block - len(padded(0)))
    raw_block = (block << 3).to_bytes(3, "little")
    frame = b"\x28\xb5\x2f\xfd\0\x58" + raw_block + whole[:block] + raw_block + whole[block:]
    lines = play(write(frame[:len(frame) - missing]))
    assert ["truncated" in line for line in lines[:-1]] == [True] * notices
    assert frames()["base"]["samples"] == 120


@pytest.mark.parametrize("cut", [0, 8, 2000])
def test_a_truncated_db3_plays_its_whole_pages(play, write, tmp_path, driven, cut):
    db3(tmp_path / "bag", drive(2000)).close()
    notice, _ = play(write((tmp_path / "bag").read_bytes()[:30 * 4096 - cut]))
    assert "truncated" in notice
    assert 500 < driven() < 2000


@pytest.mark.parametrize("schema", [
    "CREATE TABLE other(x)",
    """CREATE VIEW topics AS WITH RECURSIVE n(id) AS (SELECT 1 UNION SELECT id + 1 FROM n)
       SELECT id, 'a' name, 'b' type, 'c' serialization_format FROM n""",
])
def test_another_database_is_refused(play, tmp_path, schema):
    sqlite3.connect(tmp_path / "other").execute(schema).connection.close()
    assert "not a rosbag2 file" in play(tmp_path / "other", code=1)[0]


def test_messages_compressed_one_by_one_play(play, tmp_path, driven):
    packed = [m._replace(content=compress("zstd", encode_tf(m.content))) for m in drive(5)]
    db3(tmp_path / "bag", packed).close()
    play(tmp_path / "bag")
    assert driven() == 5


def write_metadata(folder, *names):
    listed = "".join(f"    - {name}\n" for name in names)
    text = f"rosbag2_bagfile_information:\n  version: 5\n  relative_file_paths:\n{listed}"
    (folder / "metadata.yaml").write_text(text + "  files: []\n")


@pytest.mark.parametrize("operand", [".", "metadata.yaml"])
def test_a_folder_plays_the_files_that_its_metadata_lists(play, write, tmp_path, driven, operand):
    write(drive(40), "z.mcap")
    db3(tmp_path / "plain", drive(40, 40)).close()
    write(compress("zstd", (tmp_path / "plain").read_bytes()), "a.db3.zstd")
    write(drive(40, 80), "stray.mcap")
    write_metadata(tmp_path, "old_folder/z.mcap", "'a.db3.zstd'")
    (tmp_path / "scratch").mkdir()
    assert len(play(tmp_path / operand, env={"TMPDIR": tmp_path / "scratch"})) == 1
    assert driven() == 80
    assert os.listdir(tmp_path / "scratch") == []


def test_a_folder_without_metadata_plays_in_the_order_of_its_numbers(play, write, tmp_path, frames):
    for part in (9, 10):
        write([Message("/tf_static", 1, [Tf("a", "b", 0, (part, 0, 0))])], f"bag_{part}.mcap")
    play(tmp_path)
    assert frames()["a"]["translation"] == [10, 0, 0]


@pytest.mark.parametrize("listed, cause", [("old.mcap", "lists no file"), ("'", "cannot be read")])
def test_useless_metadata_is_set_aside_with_a_notice(play, write, tmp_path, driven, listed, cause):
    write(drive(), "renamed.mcap")
    write_metadata(tmp_path, listed)
    notice, _ = play(tmp_path)
    assert f"metadata.yaml {cause}" in notice
    assert driven() == 120


def test_a_bag_says_that_it_takes_no_frame_name(play, write, driven):
    assert "--frame" in play(write(drive()), "--frame", "imu")[0]
    assert driven() == 120


def test_a_missing_file_does_not_cost_a_bag_its_others(play, write, tmp_path, driven):
    write(drive(), "b.mcap")
    write_metadata(tmp_path, "a.mcap", "b.mcap")
    assert "a.mcap: cannot open it" in play(tmp_path)[0]
    assert driven() == 120


def test_a_recording_can_come_through_a_pipe(daemon, driven):
    daemon.cli("play", "-", "--fast", input=mcap(drive(), "lz4"), text=False)
    assert driven() == 120


@pytest.mark.parametrize("content, words", [
    (b"#ROSBAG V1.2\n" + bytes(99), ["ROS 1 bag", "rosbag fix"]),
    (b"\x1f\x8b\x08", ["gzip"]),
    (b"", ["no poses"]),
    (b"\x89PNG\r\n\x1a\n\0\0", ["not MCAP"]),
    (mcap([Message("/odom", SECOND, b"")]), ["/tf or /tf_static"]),
])
def test_what_cannot_be_played_is_named_without_a_daemon(daemon, write, play, content, words):
    assert daemon.stop() == 0
    (line,) = play(write(content), code=1)
    assert all(word in line for word in words), line


def test_a_missing_file_and_an_empty_folder_are_named(play, tmp_path):
    assert "No such file" in play(tmp_path / "absent", code=1)[0]
    assert "not a bag" in play(tmp_path, code=1)[0]
