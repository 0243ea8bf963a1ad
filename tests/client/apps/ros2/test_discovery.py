"""Finding nodes that are configured as ROS 2 configures them."""

import re
import subprocess
from pathlib import Path

from harness import wait_until
from tf_files import Tf

MANUAL = Path(__file__).parents[4] / "docs/reference/ros2.md"
# With ROS_LOCALHOST_ONLY=1, Humble's rmw_cyclonedds selects the interface and nothing else.
HUMBLE = '<General><Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces></General>'


def test_humble_on_cyclone_is_heard_where_loopback_has_multicast(ros, daemon, start_daemon, frames):
    subprocess.run([*ros.enter, "ip", "link", "set", "lo", "multicast", "on"], check=True)
    ros.bridge(CYCLONEDDS_URI="", ROS_LOCALHOST_ONLY="1")
    ros.daemon = start_daemon(listen=daemon.address + "2")  # a second bridge acts as the node
    ros.daemon.connect().call("set", [{"frame": "lidar", "parent": "base"}])
    ros.bridge("--publish", CYCLONEDDS_URI=HUMBLE)
    ros.peer(writes=["tf_static"]).send("tf_static", [Tf("mast", "base")])
    wait_until(lambda: {"lidar", "mast"} < set(frames()))


def test_the_manuals_recipe_finds_a_node_with_a_high_index(ros, frames):
    recipe = re.search(r"export CYCLONEDDS_URI='(.*?)'", MANUAL.read_text(), re.S)[1]
    ros.crowd(20, first=0)
    ros.peer(writes=["tf_static"]).send("tf_static", [Tf("lidar", "base")])
    wait_until(lambda: ros.port_is_taken(7410 + 2 * 20))
    ros.bridge(CYCLONEDDS_URI=recipe.replace('"robot"', '"127.0.0.1"'))
    wait_until(lambda: "lidar" in frames())


def test_discovery_that_is_off_is_explained(ros):
    bridge = ros.bridge(CYCLONEDDS_URI="", ROS_AUTOMATIC_DISCOVERY_RANGE="OFF")
    assert bridge.said("OFF cannot be heard")
