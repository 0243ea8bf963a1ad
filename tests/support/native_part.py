"""Python can load a module that was built with AddressSanitizer only if it starts with that."""

import functools
import os
import re
import subprocess

from harness import BUILD


@functools.cache
def sanitizer_library():
    """The path of the library that the native part needs first, or None."""
    [module] = (BUILD / "python/frametree").glob("_native.*so")
    found = re.search(r"libasan\S* => (\S+)", subprocess.check_output(["ldd", module], text=True))
    return found and found[1]


def can_load_here():
    return not sanitizer_library() or sanitizer_library() in os.environ.get("LD_PRELOAD", "")
