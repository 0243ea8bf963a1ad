"""Follows a page of the manual as a reader would, in one shell with a network of its own.

A `sh` or `python` block is run. It must succeed, unless its fence says `sh fails`. A `text` block
right after it is what it must print, where `...` stands for any text. A block whose fence has any
other word, such as `sh root`, is left out.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time

import pytest
from harness import BIN, PATIENCE, ROOT, clean_environment

ISOLATED = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
BLOCK = re.compile(r"^```([^\n]+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)
DONE, FAILED = "<block done>\n", "<command failed>\n"


def shows(printed, expected):
    """Whole lines must match. The width of a space does not matter."""
    pattern = ".*?".join(map(re.escape, re.sub(" +", " ", expected).split("...")))
    return re.search("^" + pattern, re.sub(" +", " ", printed), re.M | re.S)


class Terminal:
    def __init__(self, folder, **variables):
        if not shutil.which("unshare") or subprocess.run([*ISOLATED, "true"]).returncode:
            pytest.skip("cannot make a network namespace: needs unshare and ip")
        (folder / "docs").symlink_to(ROOT / "docs")
        environment = clean_environment(
            HOME=str(folder), XDG_STATE_HOME=str(folder), PATH=f"{BIN}:{os.environ['PATH']}",
            PYTHONPATH=str(ROOT / "client/python/src"), **variables)
        self.output = tempfile.TemporaryFile("a+b")
        self.shell = subprocess.Popen(
            [*ISOLATED, "bash"], cwd=folder, env=environment, text=True, bufsize=1,
            stdin=subprocess.PIPE, stdout=self.output, stderr=subprocess.STDOUT,
            start_new_session=True)
        self.type(f"set -o pipefail; trap 'printf \"{FAILED}\"' ERR\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.killpg(self.shell.pid, signal.SIGKILL)
        self.shell.communicate()
        self.output.close()

    def type(self, text):
        self.shell.stdin.write(text)

    def size(self):
        return os.fstat(self.output.fileno()).st_size

    def run(self, commands, expected="", fails=False):
        start, deadline = self.size(), time.monotonic() + 2 * PATIENCE
        self.type(f"{commands}printf '{DONE}'\n")
        while True:
            raw = os.pread(self.output.fileno(), self.size() - start, start).decode()
            printed = raw.replace(DONE, "").replace(FAILED, "")
            if DONE in raw and shows(printed, expected):
                break
            # A program in the background may still have something to say.
            may_come = DONE not in raw or " &\n" in commands
            assert may_come and time.monotonic() < deadline, f"{commands}printed:\n{printed}"
            time.sleep(0.01)
        assert (FAILED in raw) == fails, f"{commands}printed:\n{raw}"

    def follow(self, text):
        """Returns how many blocks were run."""
        count = 0
        for fence, code, expected in BLOCK.findall(text):
            if fence == "python":
                code = f"{sys.executable} - <<'END'\n{code}END\n"
            if fence in ("sh", "sh fails", "python"):
                self.run(code, expected, fails=fence == "sh fails")
                count += 1
        return count
