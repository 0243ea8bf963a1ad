"""ROS 1 bags, and the order of messages in the formats that have an index."""

import random

import pytest
from tf_files import EPOCH, STEP, Message, Tf, drive, mcap, ros1_bag

CODECS = ["", "bz2", "lz4"]
INDEXED = {"mcap": lambda *args, **options: mcap(*args, indexed=True, **options), "ros1": ros1_bag}


@pytest.mark.parametrize("codec", CODECS)
@pytest.mark.parametrize("kind", ["tf2_msgs/TFMessage", "tf/tfMessage"])
def test_a_bag_plays_with_any_compression(play, write, driven, codec, kind):
    (summary,) = play(write(ros1_bag(drive(), codec, types={"/tf": kind})))
    assert "played 121 transforms" in summary
    assert driven() == 120


@pytest.mark.parametrize("codec", CODECS)
def test_the_bag_of_a_killed_recorder_plays(play, write, driven, codec):
    notice, _ = play(write(ros1_bag(drive(), codec, killed=True)))
    assert "truncated" in notice
    assert driven() == 120


@pytest.mark.parametrize("codec", CODECS)
def test_a_truncated_bag_plays_into_its_last_chunk(play, write, driven, codec):
    whole = ros1_bag(drive(5000), codec, per_chunk=9999)
    notice, _ = play(write(whole[:len(whole) * 3 // 4]))
    assert "truncated" in notice
    assert 1000 < driven() < 5000


def test_a_bag_that_is_cut_in_its_index_plays_whole(play, write, driven):
    notice, _ = play(write(ros1_bag(drive())[:-3]))
    assert "truncated" in notice
    assert driven() == 120


@pytest.mark.parametrize("codec", ["bz2", "lz4"])
def test_nothing_of_a_damaged_chunk_lands(play, write, frames, codec):
    damaged = bytearray(ros1_bag(drive(149), codec))
    damaged[500] ^= 1
    notice, _ = play(write(bytes(damaged)))
    assert "damaged chunk" in notice
    assert (frames()["base"]["samples"], frames()["base"]["oldest"]) == (100, EPOCH + 49 * STEP)


@pytest.mark.parametrize("form", INDEXED)
@pytest.mark.parametrize("per_chunk", [1, 7, 200])
def test_an_indexed_file_plays_in_order_of_log_time(play, write, frames, form, per_chunk):
    """Message i overwrites the frames from i on, so frame i ends at x = i only in that order."""
    messages = [Message("/tf_static", i, [Tf(f"f{k}", "a", 0, (i, 0, 0)) for k in range(i, 60)])
                for i in range(60)] + [Message("/image", 3, b"?")] * 20
    random.Random(1).shuffle(messages)
    (_,) = play(write(INDEXED[form](messages, per_chunk=per_chunk, types={"/image": "Image"})))
    assert [frames()[f"f{i}"]["translation"][0] for i in range(60)] == list(range(60))


@pytest.mark.parametrize("form", INDEXED)
def test_a_chunk_too_large_to_keep_is_read_again(play, write, frames, form):
    (_,) = play(write(INDEXED[form](drive(20_000), per_chunk=10**6)))
    assert frames()["base"]["samples"] == 20_000


def test_an_mcap_with_a_damaged_index_plays_in_file_order(play, write, driven):
    damaged = bytearray(mcap(drive(), indexed=True))
    damaged[-37 - 20 - 8 - 10 - 4 - 16] ^= 1  # the offset of the last chunk
    (_,) = play(write(bytes(damaged)))
    assert driven() == 120
