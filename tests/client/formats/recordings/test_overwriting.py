"""A recording's static frames meet those that the daemon has."""

import pytest
from change_log import changes, defined
from tf_files import drive


@pytest.fixture(autouse=True)
def calibration(rpc):
    rpc.call("set", [{"frame": "lidar", "parent": "base", "translation": [0, 0, 0.262]}])


@pytest.fixture
def recording(write):
    """The drive, with a new static frame that its samples then hang from."""
    messages = drive()
    lidar = messages[0].content[0]
    messages[0].content.append(lidar._replace(parent="map", frame="odom"))
    return write(messages)


def test_play_names_what_it_moved_and_that_can_be_undone(daemon, rpc, play, recording, frames):
    said = play(recording, "--note", "replay")
    assert "frametree: lidar: moved 12 mm and 0 degrees" in said
    assert changes(rpc)[0]["note"] == "replay"
    (advice,) = [line for line in said if "frametree undo" in line]
    daemon.cli(*advice.split()[-2:])
    assert (frames()["lidar"]["translation"], frames()["base"]["samples"]) == ([0, 0, 0.262], 120)


def test_a_dry_run_writes_nothing(daemon, rpc, recording):
    before = defined(rpc)
    assert "lidar: moved 12 mm" in daemon.cli("play", recording, "--dry-run", "--loop").stdout
    assert defined(rpc) == before


def test_a_locked_frame_is_skipped_and_the_rest_plays(rpc, play, recording, frames):
    rpc.call("lock", "lidar")
    said = play(recording)
    assert [line for line in said if "lidar" in line and "locked" not in line] == []
    assert "skipped 1" in said[-1]
    assert (frames()["lidar"]["translation"], frames()["base"]["samples"]) == ([0, 0, 0.262], 120)
