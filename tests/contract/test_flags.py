"""Gaps, the flags of every read, and `strict`."""

import numpy as np
import pytest
from wire_poses import joint, link, ns, sample, x_of

STAMPS = [i / 100 for i in range(101)] + [6 + i / 100 for i in range(101)]


@pytest.fixture(params=["dynamic", "joint"])
def tag(rpc, request):
    """A frame at x = t, seen at 100 Hz but lost from 1 s to 6 s."""
    if request.param == "joint":
        rpc.call("set", [joint("tag")])
        for t in STAMPS:
            rpc.call("set_joints", {"tag": t}, {"stamp": ns(t)})
    else:
        rpc.call("publish", [sample("tag", t, x=t) for t in STAMPS])
    return rpc


def reads(seconds, **options):
    """Every kind of read of the tag at that time."""
    timed = {"time": ns(seconds), **options}
    return [
        ("lookup", "world", "tag", timed),
        ("transform", "world", "tag", [[0, 0, 0]], timed),
        ("velocity", "world", "tag", timed),
        ("trajectory", "world", "tag", [ns(0.5)] * 7 + [ns(seconds)], options),
    ]


@pytest.mark.parametrize("interpolation", ["linear", "previous", "cubic"])
def test_every_read_in_a_hole_is_flagged_and_no_other(tag, interpolation):
    assert [tag.call(*read)["gap"] for read in reads(3, interpolation=interpolation)] == [True] * 4
    for seconds in (0.555, 1, 6.505):
        for read in reads(seconds, interpolation=interpolation, strict=True):
            assert "gap" not in tag.call(*read)
    assert tag.call("lookup_many", "world", None, {"time": ns(3)})["tag"]["gap"]
    assert x_of(tag, "tag", 3) == pytest.approx(3)


@pytest.mark.parametrize("option", [{"strict": True}, {"max_gap": 4.9}])
def test_strict_and_max_gap_refuse_a_hole(tag, option):
    for read in reads(3, **option):
        details = tag.refused("gap", *read).details
        assert details == {"frame": "tag", "time": ns(3), "oldest": ns(1), "newest": ns(6)}


def test_max_gap_goes_by_length_alone(tag):
    assert tag.call("lookup", "world", "tag", {"time": ns(3), "max_gap": 5})["gap"]
    assert x_of(tag, "tag", 0.555, max_gap=0.01) == pytest.approx(0.555)
    tag.refused("gap", "lookup", "world", "tag", {"time": ns(0.555), "max_gap": 0.009})


def test_a_velocity_whose_window_spans_the_hole_is_flagged(tag):
    assert tag.call("velocity", "world", "tag", {"time": ns(6), "window": 5})["gap"]


def test_a_subscription_at_the_common_time_is_flagged_or_refused(tag):
    tag.call("publish", [sample("seen", 3, parent="tag")])
    tag.call("subscribe", "world", ["seen"], {"time": "common"})
    assert tag.notification()[1][1]["seen"]["gap"]
    tag.call("subscribe", "world", ["seen"], {"time": "common", "strict": True})
    assert tag.notification()[1][1]["seen"]["error"][0] == "gap"


@pytest.mark.parametrize(
    "stamps, seconds, gap",
    [
        ([0, 0.01, 5], 2, True),
        ([0, 5], 2, False),
        ([0, 0.01, 0.02, 0.12, 0.13, 5], 0.1, False),
        ([0, 0.01, 0.02, 0.121, 0.13, 5], 0.1, True),
        ([t / 20 + i * 1e-6 for t in range(40) for i in range(5)], 1.02, False),
    ],
)
def test_a_gap_is_over_ten_times_the_usual_interval_bursts_aside(rpc, stamps, seconds, gap):
    for t in stamps:
        rpc.call("publish", [sample("tag", t)])
    assert rpc.call("lookup", "world", "tag", {"time": ns(seconds)}).get("gap", False) == gap


def test_a_rest_pose_is_flagged_and_strict_refuses_it(rpc):
    rpc.call("set", [joint("tag")])
    assert rpc.call("transform", "world", "tag", [])["at_rest"]
    rpc.refused("no_data", "lookup", "world", "tag", {"strict": True})
    rpc.refused("no_data", "transform", "world", "tag", [], {"strict": True})


def test_a_restored_sample_is_flagged_and_strict_refuses_it(daemon, rpc):
    rpc.call("publish", [sample("tag", 0.5)])
    daemon.restart()
    rpc = daemon.connect()
    for read, strict in zip(reads(0.5), reads(0.5, strict=True)):
        assert read[0] == "velocity" or rpc.call(*read)["restored"]
        rpc.refused("stale", *strict)


def test_floats_far_from_the_origin_are_flagged_and_can_come_back_as_doubles(rpc):
    rpc.call("set", [link("far", translation=[0, 5_400_000, 0]), link("near", x=30_000)])
    cloud = np.zeros((3000, 3), "<f4")
    cloud[-1, 1] = 0.2
    floats = {"dtype": "f32"}
    assert rpc.call("transform", "world", "far", cloud.tobytes(), floats)["imprecise"]
    assert "imprecise" not in rpc.call("transform", "world", "near", cloud.tobytes(), floats)
    rpc.refused("limit", "transform", "world", "far", cloud.tobytes(), {**floats, "strict": True})
    wide = rpc.call("transform", "world", "far", cloud.tobytes(), {"dtype": "f32_to_f64"})
    assert np.frombuffer(wide["data"], "<f8")[-2] == pytest.approx(5_400_000.2, abs=1e-6)
    assert "imprecise" not in wide
