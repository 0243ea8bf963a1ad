"""Loads files through the real CLI into the real daemon."""

import numpy as np
import pytest


class Files:
    def __init__(self, daemon, folder):
        self.daemon, self.folder, self.rpc = daemon, folder, daemon.connect()

    def write(self, content, name):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, content, *flags, name="sample.txt", **run):
        return self.daemon.cli("load", self.write(content, name), *flags, **run)

    def refusal(self, content, *flags, name="sample.txt"):
        """Asserts that the file is refused by name and changes nothing; returns the message."""
        before = self.export()
        done = self.load(content, *flags, name=name, check=False)
        assert (done.returncode, done.stdout) == (1, ""), done.stderr
        assert self.export() == before
        message = done.stderr.splitlines()[-1]
        assert name in message
        return message

    def export(self):
        return self.daemon.cli("export").stdout

    def frames(self):
        """The daemon's own listing, by name."""
        found, cursor = {}, None
        while True:
            page = self.rpc.call("frames", {"cursor": cursor})
            found.update((entry["frame"], entry) for entry in page["frames"])
            if (cursor := page["cursor"]) is None:
                return found

    def parents(self):
        return {name: entry["parent"] for name, entry in self.frames().items()}

    def assert_pose(self, target, source, expected, tolerance=1e-12):
        """`expected` is a 4 by 4 matrix, or only the position."""
        matrix = np.array(self.rpc.call("lookup", target, source, {"format": "matrix"})["matrix"])
        actual = matrix if np.ndim(expected) == 2 else matrix[:3, 3]
        assert np.abs(actual - expected).max() <= tolerance, f"{source} is at\n{matrix}"


@pytest.fixture
def start_files(start_daemon, tmp_path):
    return lambda *flags: Files(start_daemon(*flags), tmp_path)


@pytest.fixture
def files(start_files):
    return start_files()
