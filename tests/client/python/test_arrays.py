"""NumPy arrays in and out of the bulk calls."""

import sys

import frametree
import numpy as np
import pytest
from wire_poses import assert_close, link, matrix_of, ns, sample, turn

KEYS = {"translation": [1, 2, 3], "rotation": turn(1, (1, 2, 3)), "scale": [1, 2, 4]}
MATRIX = matrix_of(KEYS)
CLOUD = np.random.default_rng(2).uniform(-5, 5, (60, 4))
EPOCH = 1_700_000_000_000_000_001  # no double holds it


@pytest.fixture
def tree(tree):
    tree.publish([link("camera", **KEYS, stamp=5)])
    tree.publish([link("a", x=i, stamp=EPOCH + i) for i in (0, 1000)])
    return tree


@pytest.mark.parametrize(
    "data, dtype",
    [
        (CLOUD[:, :3].copy(), np.float64),
        (CLOUD[::-2, 1:], np.float64),
        (np.asfortranarray(CLOUD[:, :3]), np.float64),
        (CLOUD[:, :3].astype(">f8"), np.float64),
        (CLOUD[:, :3].astype(np.float32), np.float32),
        (CLOUD[:, :3].astype(">f4"), np.float32),
        (CLOUD[:, :3].astype(np.int32), np.float64),
        (CLOUD[:, :3].reshape(6, 10, 3), np.float64),
        (CLOUD[0, :3], np.float64),
        (CLOUD[:0, :3], np.float64),
        ([[1, 2, 3], [4, 5, 6.5]], np.float64),
    ],
)
def test_transform_keeps_the_shape_and_precision_of_any_layout(tree, data, dtype):
    before = np.array(data)
    stamp, result = tree.transform("world", "camera", data)
    assert (stamp, result.dtype, result.flags.writeable) == (5, dtype, True)
    tolerance = 1e-5 if dtype is np.float32 else 1e-12
    assert_close(result, before @ MATRIX[:3, :3].T + MATRIX[:3, 3], tolerance)
    assert (data == before).all()


def test_transform_takes_the_kind_and_passes_nan(tree):
    result = tree.transform("world", "camera", [[0, 1, 0], [np.nan] * 3], kind="vector").data
    assert_close(result[0], MATRIX[:3, 1])
    assert np.isnan(result[1]).all()


def test_an_empty_list_is_no_points_or_no_instants(tree):
    assert tree.transform("world", "camera", []).data.shape == (0, 3)
    assert tree.trajectory("world", "a", []).shape == (0, 7)


@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
@pytest.mark.parametrize(
    "data",
    [CLOUD, CLOUD[:, :3].T, 1.0, [[1, 2, 3], [4]], ["1", "2", "3"], [1j, 0, 0]]
    + [np.ma.masked_less(CLOUD[:, :3], 0)],
)
def test_data_that_is_not_triples_is_invalid(tree, data):
    with pytest.raises(frametree.Invalid, match="data"):
        tree.transform("world", "camera", data)


def test_a_cloud_too_large_for_a_message_is_a_limit(tree):
    with pytest.raises(frametree.Limit, match="split"):
        tree.transform("world", "camera", np.zeros((2_800_000, 3)))
    assert tree.lookup("world", "camera").stamp == 5


@pytest.mark.parametrize(
    "times",
    [
        EPOCH + np.arange(6),
        (EPOCH + np.arange(12)).astype(">u8")[::-2],
        EPOCH + np.arange(6).reshape(2, 3).T,
        [EPOCH + 1, EPOCH + 7],
        range(EPOCH, EPOCH + 3),
    ],
)
def test_a_trajectory_has_a_row_for_each_instant_to_the_nanosecond(tree, times):
    rows = tree.trajectory("world", "a", times)
    expected = np.zeros((*np.shape(times), 7))
    expected[..., 0], expected[..., 6] = np.array(times, np.int64) - EPOCH, 1
    assert_close(rows, expected)


def test_a_trajectory_takes_its_options(tree):
    tree.publish([sample("b", t, x=t) for t in (1, 2)])
    rows = tree.trajectory("world", "b", [ns(1.5), ns(3)], interpolation="previous", hold=1)
    assert list(rows[:, 0]) == [1, 2]


@pytest.mark.parametrize("times", [[1.5], [float(EPOCH)], [2**63], [2**64], [True], ["1"]])
def test_times_are_never_rounded_or_wrapped(tree, times):
    with pytest.raises(frametree.Invalid, match="int64"):
        tree.trajectory("world", "a", times)


def test_no_python_code_runs_for_each_point_or_instant(tree):
    lines = []

    def trace(frame, event, argument):
        lines.append(event)
        return trace

    points, times = np.ones((100_000, 3), np.float32), np.full(100_000, EPOCH)
    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        tree.transform("world", "camera", points)
        tree.trajectory("world", "a", times)
    finally:
        sys.settrace(previous)
    assert 0 < len(lines) < 20_000
