"""Times Python's lookups beside tf2_py. python.cpp runs it with the daemon's address.

Each line that it prints is our seconds, the peer's seconds, the goal and the name of the work.
"""

import random
import statistics
import sys
import time

import frametree
import rospy
import tf2_py
from geometry_msgs.msg import Quaternion, TransformStamped, Vector3

BASE, TIP = "base_link", "tool0"
CALLS, RUNS = 5000, 15


def fill_tf2(samples):
    buffer = tf2_py.BufferCore()
    for sample in samples:
        message = TransformStamped(child_frame_id=sample["frame"])
        message.header.frame_id = sample["parent"]
        message.header.stamp = rospy.Time(nsecs=sample["stamp"])
        message.transform.translation = Vector3(*sample["translation"])
        message.transform.rotation = Quaternion(*sample["rotation"])
        buffer.set_transform(message, "bench")
    return buffer


def alternate(ours, theirs):
    """Each yields the results of its calls, which are dropped. Gives the median times of one."""
    def seconds(work):
        start = time.perf_counter()
        count = sum(1 for _ in work())
        return (time.perf_counter() - start) / count

    runs = [(seconds(ours), seconds(theirs)) for _ in range(1 + RUNS)][1:]
    return [statistics.median(column) for column in zip(*runs)]


def main(address):
    client, mirror = frametree.Client(address), frametree.Mirror(address)
    samples = client.samples()
    buffer = fill_tf2(samples)
    instants = random.Random(1).sample(range(samples[0]["stamp"], samples[-1]["stamp"]), CALLS)
    stamps, zeros = [rospy.Time(nsecs=each) for each in instants], [rospy.Time()] * CALLS
    query = mirror.prepare_query(BASE, [TIP])

    def tf2_at(times):
        look_up = buffer.lookup_transform_core
        return lambda: (look_up(BASE, TIP, each).transform.translation for each in times)

    rows = [
        ("Mirror.lookup at an instant", 4, tf2_at(stamps),
         lambda: (mirror.lookup(BASE, TIP, time=each).translation for each in instants)),
        ("Mirror.lookup of the latest pose", 4, tf2_at(zeros),
         lambda: (mirror.lookup(BASE, TIP).translation for _ in instants)),
        ("Query.read of one pose at an instant", 0, tf2_at(stamps),
         lambda: (query.read(time=each)[0, :3] for each in instants)),
        ("Client.lookup at an instant, over TCP", 0, tf2_at(stamps),
         lambda: (client.lookup(BASE, TIP, time=each).translation for each in instants[:500])),
    ]
    for work, goal, theirs, ours in rows:
        if any(abs(a - [b.x, b.y, b.z]).max() > 1e-9 for a, b in zip(ours(), theirs())):
            raise RuntimeError(f"frametree and tf2_py disagree in {work}")
        print(*alternate(ours, theirs), goal, "Python:", work)


if __name__ == "__main__":
    main(sys.argv[1])
