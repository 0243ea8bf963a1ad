"""Imports the native part when it is first needed, or says what is missing."""

import functools
import importlib
from pathlib import Path
from typing import Any

import numpy as np

from . import _messages
from ._errors import NativeMissing, failure

_NAME = f"{__package__}._native"
_BUILD_FAILURE = Path(__file__).with_name("_native_missing.txt")  # setup.py writes it.


@functools.cache
def _imported() -> Any:
    module = importlib.import_module(_NAME)
    module.setup(np.empty, _messages.plain_option, _messages.unpack, failure)
    return module


def require(feature: str) -> Any:
    """Returns the module `_native`."""
    try:
        return _imported()
    except ImportError as error:
        reason = f"which cannot be loaded: {error}"
        if isinstance(error, ModuleNotFoundError):
            reason = "which was not built"
            if _BUILD_FAILURE.exists():
                reason += f": {_BUILD_FAILURE.read_text(encoding='utf-8')}"
    raise NativeMissing(
        f"{feature} needs frametree's native part, {reason}\n"
        "It needs Linux, a C compiler, CMake, Python's headers, msgpack-c, Expat and Jansson. "
        "On Debian or Ubuntu, run\n"
        "    apt install gcc libc6-dev cmake make pkg-config python3-dev libmsgpack-dev "
        "libexpat1-dev libjansson-dev\n"
        "and install frametree again from a checkout or a git URL. Client and AsyncClient work "
        "without it, except for load."
    )
