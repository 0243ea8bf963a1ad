"""In a build with sanitizers, runs the tests of the native part in a Python that can load it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from harness import BUILD, PATIENCE
from native_part import sanitizer_library


@pytest.mark.parametrize("name", ["test_native.py", "test_native_load.py", "test_native_live.py"])
def test_the_sanitizers_find_nothing(name):
    if not sanitizer_library():
        pytest.skip("only for ./dev test --sanitize")
    # The sanitizer must find the C++ runtime at its start, for SciPy. Python leaks at its exit.
    environment = os.environ | {
        "LD_PRELOAD": f"{sanitizer_library()} libstdc++.so.6", "ASAN_OPTIONS": "detect_leaks=0",
        "PYTHONMALLOC": "malloc", "FRAMETREE_BUILD": str(BUILD),
    }
    command = [sys.executable, "-m", "pytest", "--capture=sys", Path(__file__).with_name(name)]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=10 * PATIENCE
    )
    assert done.returncode == 0 and "SKIPPED" not in done.stdout, done.stdout + done.stderr
