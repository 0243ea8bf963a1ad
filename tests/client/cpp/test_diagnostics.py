"""What the compilers say about an instant that is given as a number."""

import shutil
import subprocess

import pytest

from harness import ROOT, clean_environment

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
INTEGERS = """
ftree_when (*pointer)(ftree_time) = ftree_at;
ftree_time sum(int small, unsigned long long large, ftree_time *next) {
    return ftree_at(small).instant + ftree_at(large).instant + ftree_at(0).instant +
           ftree_at((*next)++).instant + ftree_at((ftree_time)(0.5 * 1e9)).instant;
}
"""
LANGUAGES = pytest.mark.parametrize("language", ["c", "c++"])


@pytest.fixture(params=["gcc", "clang"])
def compile_text(request):
    if not shutil.which(request.param):
        pytest.skip(f"needs {request.param}")

    def run(language, header, text, *flags):
        return subprocess.run(
            [request.param, "-x", language, "-std=c11" if language == "c" else "-std=c++17",
             "-fsyntax-only", "-DFRAMETREE_NO_EIGEN", f"-I{ROOT}/core/include",
             f"-I{ROOT}/client/include", *flags, "-"],
            input=f"#include <frametree/{header}>\n{text}", text=True, capture_output=True,
            env=clean_environment(LC_ALL="C"))
    return run


@LANGUAGES
def test_ftree_at_takes_any_integer_without_a_word(compile_text, language):
    done = compile_text(language, "types.h", INTEGERS, *STRICT)
    assert (done.returncode, done.stderr) == (0, "")


@LANGUAGES
def test_ftree_at_warns_of_each_float_with_no_flag(compile_text, language):
    text = "void f(float s) {\n ftree_at(0.5);\n ftree_at(s);\n ftree_at(2.0L * s);\n}\n"
    done = compile_text(language, "types.h", text)
    warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
    assert len([line for line in warnings if "an integer of nanoseconds" in line]) == 3


def test_a_bare_number_is_no_instant_in_cpp(compile_text):
    text = """using namespace std::chrono_literals;
        void f(frametree::Client &tree) {
        tree.lookup("a", "b", 0.5s);
        tree.lookup("a", "b", 0.5);
        tree.lookup("a", "b", 0);
        tree.lookup("a", "b", 1s, 0.5);
        tree.publish("a", "b", frametree::Pose(), 0.5);
        }"""
    done = compile_text("c++", "frametree.hpp", text, *STRICT)
    failed = {line.split(":")[1] for line in done.stderr.splitlines() if " error: " in line}
    assert failed == {"5", "6", "7", "8"}, done.stderr
