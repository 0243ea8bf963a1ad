"""The list of optional parts that ends a build."""

import subprocess

from harness import ROOT


def test_each_missing_part_is_listed_with_what_it_needs(tmp_path):
    subprocess.run(["cmake", "-S", ROOT, "-B", tmp_path, "-DFRAMETREE_TLS=OFF",
                    "-DFRAMETREE_IDLC=OFF", "-DFRAMETREE_PYTHON=/bin/false"],
                   check=True, capture_output=True)
    lines = (tmp_path / "optional-parts.txt").read_text().splitlines()
    for part, package in [("TLS", "libssl-dev"), ("frametree-ros2", "cyclonedds-tools"),
                          ("Mirror", "python3-dev")]:
        [line] = [each for each in lines if part in each.split(":")[0]]
        assert line.split()[0] == "MISSING" and package in line
