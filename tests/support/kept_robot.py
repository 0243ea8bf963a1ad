"""A robot's day, written to a daemon with --keep, and the reads that look back on it."""

import numpy as np
from harness import Refusal, wait_until
from wire_poses import joint, link, ns, random_pose

KEEP = ("--keep", "1h", "--history", "0.5")
DAY = 12  # seconds

ROBOT = [
    link("map", "world", x=0.25),
    {**joint("shoulder", "revolute", "base", axis=[0, 1, 0]), "translation": [0, 0, 0.3]},
    {**joint("wheel", "continuous", "base", axis=[0.6, 0, 0.8]), "translation": [0.1, 0.2, 0]},
    {**joint("elbow", "revolute", "shoulder", axis=[0, 0, 1]), "translation": [0.4, 0, 0]},
    joint("slide", "prismatic", "elbow"),
    joint("geared", "continuous", "wheel", mimic={"joint": "wheel", "multiplier": 3}),
    link("gripper", "slide", x=0.1, rotation=[0.1, 0.2, 0.3, 0.9273618495495703]),
    link("camera", "base", x=0.2),
    link("table", "map", x=2),
    link("cup", "table", x=0.3),
]
FRAMES = ["world", "base", "marker", "balloon", "tag", *(entry["frame"] for entry in ROBOT)]


def live_a_day(rpcs, seed, after_each_second=lambda: None):
    """Joints at 100 Hz with a short dropout, a base at 50 Hz with uneven stamps, a marker that
    changes its parent, a balloon with a scale, a slow tag, and a cup that is grasped and let go."""
    rng = np.random.default_rng(seed)

    def call(method, *params):
        for rpc in rpcs:
            rpc.call(method, *params)

    def publish(frame, parent, stamp, **keys):
        sample = {"frame": frame, "parent": parent, "stamp": stamp, **random_pose(rng), **keys}
        call("publish", [sample])

    publish("base", "map", 0)
    call("set", ROBOT)
    for tick in range(DAY * 100 + 1):
        stamp = tick * ns(0.01)
        if not 300 < tick < 325:
            names = ["shoulder", "wheel", "elbow", "slide"]
            call("set_joints", dict(zip(names, rng.uniform(-3, 3, 4))), {"stamp": stamp})
        if tick % 2 == 1:
            publish("base", "map", stamp + int(rng.integers(ns(0.004))))
        if tick % 5 == 0:
            publish("marker", "camera" if tick // 40 % 2 else "table", stamp)
            publish("balloon", "map", stamp, scale=[rng.uniform(1, 2)] * 3)
        if tick % 30 == 0:
            publish("tag", "camera", stamp)
        if tick in (450, 800):
            parent = "gripper" if tick == 450 else "table"
            call("reparent", "cup", parent, {"stamp": stamp - ns(0.03)})
        if tick % 100 == 99:
            after_each_second()


def random_reads(seed, count):
    rng = np.random.default_rng(seed)

    def frame():
        return str(rng.choice(FRAMES))

    def instant():
        # A cubic read of memory's oldest interval does without the sample before it.
        end = DAY - (0.7 if options["interpolation"] == "cubic" else 0.1)
        stamp = int(rng.integers(ns(0.2), ns(end)))
        return stamp - stamp % ns(0.01) if rng.random() < 0.2 else stamp

    for _ in range(count):
        options = {"interpolation": str(rng.choice(["linear", "linear", "cubic", "previous"]))}
        if rng.random() < 0.15:
            options["strict"] = True
        timed = {**options, "time": instant()}
        times = [instant() for _ in range(rng.choice([1, 5, 40, 700]))]
        points = rng.uniform(-1, 1, (len(times), 3)).tolist()
        yield [
            ("lookup", frame(), frame(), timed),
            ("lookup", frame(), frame(), {"time": instant()}),
            ("lookup", frame(), frame(), {**timed, "fixed": frame(), "source_time": instant()}),
            ("lookup", frame(), frame(), {**options, "fixed": frame(), "source_time": instant()}),
            ("lookup_many", frame(), [frame() for _ in range(4)], timed),
            ("lookup_many", frame(), None, timed),
            ("trajectory", frame(), frame(), times, options),
            ("trajectory", frame(), frame(), sorted(times), options),
            ("transform", frame(), frame(), points, timed),
            ("transform", frame(), frame(), points, {**options, "times": times}),
            ("velocity", frame(), frame(), {**timed, "window": rng.uniform(0.001, 0.19)}),
        ][rng.integers(11)]


def outcome(rpc, method, *params):
    try:
        return rpc.call(method, *params)
    except Refusal as refusal:
        return refusal.code


def all_samples(rpc, **options):
    samples, cursor = [], {}
    while cursor is not None:
        page = rpc.call("samples", {**options, **cursor})
        samples += page["samples"]
        cursor = page["cursor"] and {"cursor": page["cursor"]}
    return sorted(samples, key=lambda sample: (sample["stamp"], sample["frame"]))


def stream(rpc, frame, start, end, x=lambda seconds: seconds, parent="world", rate=100):
    """Publishes x(t) for the seconds from start to end, a few samples in each call."""
    times = [tick / rate for tick in range(round(start * rate), round(end * rate) + 1)]
    for first in range(0, len(times), 20):
        rpc.call("publish", [link(frame, parent, x(t), stamp=ns(t)) for t in times[first:][:20]])


def wait_for_growth(rpc, action):
    """Runs an action that adds several pages to the past, and waits until they are on disk."""
    before = rpc.call("info")["past_bytes"]
    action()
    wait_until(lambda: rpc.call("info")["past_bytes"] > before, "a commit of the past")
