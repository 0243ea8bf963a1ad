"""Builds the native part with the project's CMake files. If that fails, the rest still installs.

FRAMETREE_NATIVE=require makes a failure fatal, and FRAMETREE_NATIVE=skip builds nothing.
FRAMETREE_NATIVE_FROM names a CMake build folder whose module is taken instead of a new one.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent.parent.parent
CHOICE = os.environ.get("FRAMETREE_NATIVE", "")
# CMakeLists.txt has the same rule, and the reason for it.
STABLE_ABI = sys.version_info >= (3, 11) and not sysconfig.get_config_var("Py_GIL_DISABLED")


class CannotBuild(Exception):
    pass


def run(*command):
    done = subprocess.run(
        [str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        text=True, errors="replace",
    )
    print(done.stdout)
    if done.returncode != 0:
        first = re.search(r"CMake Error|^.*\berror:", done.stdout, re.MULTILINE)
        cause = done.stdout[first.start():] if first else done.stdout[-600:]
        raise CannotBuild(" ".join(cause.split())[:600])


def compile_in(folder):
    if sys.platform != "linux":
        raise CannotBuild(f"this system is {sys.platform}")
    if not (ROOT / "core/library.cmake").exists():
        raise CannotBuild("client/python was installed without the C sources beside it")
    if not shutil.which("cmake"):
        raise CannotBuild("there is no cmake on the PATH")
    run(
        "cmake", "-S", ROOT, "-B", folder, *(["-GNinja"] if shutil.which("ninja") else []),
        "-DFRAMETREE_PROGRAMS=OFF", "-DFRAMETREE_INSTALL=OFF", "-DFRAMETREE_PYTHON_MODULE=ON",
        f"-DFRAMETREE_PYTHON={sys.executable}",
    )
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
    run("cmake", "--build", folder, "--target", "frametree_python", "--parallel", jobs)


def build_module(destination):
    if CHOICE == "skip":
        raise CannotBuild("FRAMETREE_NATIVE was skip")
    with tempfile.TemporaryDirectory() as folder:
        if not (built := os.environ.get("FRAMETREE_NATIVE_FROM")):
            compile_in(folder)
        shutil.copy(Path(built or folder, "python/frametree", destination.name), destination)


class BuildNative(build_ext):
    def build_extension(self, extension):
        module = Path(self.get_ext_fullpath(extension.name))
        failure = module.with_name("_native_missing.txt")
        module.parent.mkdir(parents=True, exist_ok=True)
        for earlier in module, failure:
            earlier.unlink(missing_ok=True)
        try:
            build_module(module)
        except CannotBuild as reason:
            if CHOICE == "require":
                sys.exit(f"error: cannot build frametree's native part: {reason}")
            self.warn(f"going on without Mirror, Tree and load: {reason}")
            failure.write_text(str(reason), encoding="utf-8")
            self.distribution.ext_modules = []


class BuildWheel(bdist_wheel):
    """A wheel without the native part is for any platform."""

    def run(self):
        self.run_command("build")
        self.root_is_pure = not self.distribution.ext_modules
        super().run()


if CHOICE not in ("", "require", "skip"):
    sys.exit(f"error: FRAMETREE_NATIVE must be require or skip, not {CHOICE!r}")
setup(
    ext_modules=[Extension("frametree._native", [], py_limited_api=STABLE_ABI, optional=True)],
    cmdclass={"build_ext": BuildNative, "bdist_wheel": BuildWheel},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
