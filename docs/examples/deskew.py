"""De-skews one sweep of a spinning lidar on a robot that drives at 2 m/s inside a round room."""

import frametree
import numpy as np

SWEEP = 100_000_000  # nanoseconds
RADIUS = 10.0

tree = frametree.Tree()  # A Client or a Mirror has the same `transform`.
tree.set({"frame": "lidar", "parent": "base", "translation": [0, 0, 0.5]})
tree.publish({"frame": "base", "parent": "map", "translation": [0, 0, 0]}, stamp=0)
tree.publish({"frame": "base", "parent": "map", "translation": [0.2, 0, 0]}, stamp=SWEEP)

# What the driver gives: each point in the lidar's frame at its own instant, and those instants.
stamps = np.arange(2048) * SWEEP // 2048
angles = 2 * np.pi * stamps / SWEEP
wall = np.stack([RADIUS * np.cos(angles), RADIUS * np.sin(angles), np.zeros(2048)], axis=1)
cloud = wall - np.outer(stamps / SWEEP, [0.2, 0, 0])

skewed = tree.transform("map", "lidar", cloud, time=SWEEP).data
in_map = tree.transform("map", "lidar", cloud, times=stamps).data
at_end = tree.transform("lidar", "lidar", cloud, times=stamps, fixed="map", time=SWEEP).data

lidar_at_end = tree.lookup("map", "lidar", time=SWEEP)
for name, points in ("skewed", skewed), ("in the map", in_map), ("at end", lidar_at_end @ at_end):
    error = abs(np.hypot(points[:, 0], points[:, 1]) - RADIUS).max()
    print(f"{name}: the wall is off by up to {1000 * error:.0f} mm")
