"""The ends of the ranges of stamps and doubles. Under UBSan, an overflow also ends the daemon."""

import math
import random
import struct
import sys
from collections import Counter

import pytest
from harness import Refusal
from strain import definitions
from wire_poses import link, x_of

DAWN, DUSK = -(2**63), 2**63 - 1
STAMPS = [DAWN, DAWN + 1, DAWN + 10**9, -1, 0, 1, 10**9, DUSK - 10**9, DUSK - 1, DUSK]
SIZES = [5e-324, 1e-300, 1e-160, 1e-9, 1, 1, 1, 1e9, 1e160, 1e300, sys.float_info.max]


def assert_finite(value):
    if isinstance(value, bytes):
        value = list(struct.unpack(f"<{len(value) // 8}d", value))
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            assert_finite(item)
    assert not isinstance(value, float) or math.isfinite(value)


class Extremes(random.Random):
    def number(self):
        return self.choice([0, 1, 1, 1, -1]) * self.choice(SIZES)

    def numbers(self, count):
        return [self.number() for _ in range(count)]

    def name(self):
        return f"f{self.randrange(6)}"

    def entry(self, *forms):
        child = self.randrange(1, 6)
        keys = {
            "translation": self.numbers(3),
            "rotation": self.choice([[0, 0, 0.6, 0.8], [1, 0, 0, 1e-300], [0, 0, 0, -1]]),
            "scale": self.numbers(3),
            "matrix": [*(self.numbers(4) for _ in range(3)), [0, 0, 0, 1]],
        }
        chosen = {key: keys[key] for key in self.choice([("translation", "rotation"), *forms])}
        return {"frame": f"f{child}", "parent": f"f{self.randrange(child)}", **chosen}

    def write(self):
        stamp = {"stamp": self.choice(STAMPS)}
        mimic = {"joint": self.name(), "multiplier": self.number(), "offset": self.number()}
        entry = self.entry()
        joint = {
            "name": entry["frame"],
            "type": self.choice(["prismatic", "revolute", "continuous"]),
            "axis": self.numbers(3),
            "mimic": self.choice([None, mimic]),
        }
        return self.choice(
            [
                ("set", [self.entry(("scale", "rotation"), ("matrix",))]),
                ("set", [{**entry, "dynamic": True}]),
                ("set", [{**entry, "joint": joint}]),
                ("reparent", self.name(), self.name(), self.choice([{}, stamp])),
                *[("publish", [self.entry(("scale",))], stamp)] * 6,
                *[("set_joints", {self.name(): self.number()}, stamp)] * 6,
            ]
        )

    def read(self):
        ends, instant = (self.name(), self.name()), self.choice(STAMPS)
        instant = min(instant + self.choice([0, 5]), DUSK)
        over_time = {
            "interpolation": self.choice(["linear", "previous", "cubic"]),
            "hold": self.choice(SIZES),
            "max_age": self.choice([None, None, 1e300]),
        }
        at_a_time = {**over_time, "time": self.choice(["latest", "common", instant])}
        carried = {"fixed": self.name(), "source_time": self.choice(STAMPS)}
        return self.choice(
            [
                ("lookup", *ends, at_a_time),
                ("lookup", *ends, {**at_a_time, **carried, "format": "matrix"}),
                ("lookup_many", self.name(), None, {**at_a_time, "format": "matrix"}),
                ("trajectory", *ends, [instant], over_time),
                ("velocity", *ends, {**over_time, "time": instant, "window": self.choice(SIZES)}),
                ("frames",),
            ]
        )


@pytest.mark.parametrize("history", ["0", "10", "1e9"])
def test_no_reply_holds_a_nan_or_an_infinity_and_the_file_still_loads(start_daemon, db, history):
    daemon = start_daemon("--history", history, db=db)
    chance, answered = Extremes(history), Counter()
    for _ in range(6):
        rpc = daemon.connect()
        requests = [make() for _ in range(300) for make in (chance.write, chance.read, chance.read)]
        for request, sent in [(request, rpc.send(*request)) for request in requests]:
            try:
                assert_finite(rpc.result(sent))
                answered[request[0]] += 1
            except Refusal as refusal:
                assert refusal.code != "storage"
            except AssertionError:
                pytest.fail(f"not finite: {request}")
        before = definitions(rpc)
        daemon.restart()
        assert definitions(daemon.connect()).keys() == before.keys()
    assert len(answered) == 9 and min(answered.values()) >= 10


@pytest.mark.parametrize("first", [DAWN, DUSK - 4])
def test_stamps_at_either_end_interpolate_exactly_and_are_kept(daemon, rpc, first):
    rpc.call("publish", [link("a", x=0, stamp=first), link("a", x=4, stamp=first + 4)])
    assert x_of(rpc, "a", time=first + 1) == 1
    daemon.restart()
    assert daemon.connect().call("lookup", "world", "a")["stamp"] == first + 4


def test_a_stamp_beyond_int64_is_invalid(rpc):
    rpc.refused("invalid", "publish", [link("a", stamp=DUSK + 1)])


def test_a_pose_that_overflows_is_an_error_for_lookups_and_subscribers(rpc):
    rpc.call("set", [link("a", x=1.7e308), link("b", "a", x=1.7e308)])
    rpc.refused("limit", "lookup", "world", "b")
    rpc.call("subscribe", "world", ["b"], {"max_rate": 5e-324})
    assert rpc.notification()[1][1]["b"]["error"][0] == "limit"
