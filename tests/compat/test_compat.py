"""What was written against a release, or by it, works with today's programs. See README.md."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import frametree
import public_names
import pytest
from harness import BIN, BUILD, PATIENCE, ROOT, clean_environment

# The SHA-256 of each release's own SHA256SUMS. A line is added for a release, and never changed.
RELEASES = {
    "1.0": "cc5e310b48b1ef978761c265b10658a7e6a51207cd744d6f1f0114db0b0b7bda",
}


@pytest.fixture(params=RELEASES)
def release(request):
    return Path(__file__).parent / request.param


@pytest.fixture
def run(tmp_path):
    """Runs a pinned program in a scratch folder, against a daemon if one is given."""
    def run_program(program, *arguments, daemon=None):
        environment = clean_environment(PATH=f"{BIN}:{os.environ['PATH']}",
                                        PYTHONPATH=str(Path(frametree.__file__).parents[1]))
        environment.pop("PYTHONOPTIMIZE", None)  # it would remove the assertions
        if daemon:
            environment["FRAMETREE_SERVER"] = daemon.address
        interpreter = [sys.executable, "-B"] if program.suffix == ".py" else []
        subprocess.run([*interpreter, program, *arguments], cwd=tmp_path, env=environment,
                       timeout=4 * PATIENCE, check=True)

    return run_program


@pytest.fixture
def daemon_with_tokens(start_daemon, tmp_path):
    for token in "writer", "reader":
        (tmp_path / token).touch(0o600)
        (tmp_path / token).write_text(token)
    return start_daemon("--token-file", tmp_path / "writer", "--read-token-file",
                        tmp_path / "reader", db=tmp_path / "frames.db")


def pinned_lines(path):
    return set(path.read_text().splitlines())


def test_the_pinned_files_are_unchanged(release):
    sums = {str(path.relative_to(release)): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in release.rglob("*") if path.is_file() and "__pycache__" not in path.parts}
    assert sums.pop("SHA256SUMS") == RELEASES[release.name]
    assert {f"{sums[name]}  {name}" for name in sums} == pinned_lines(release / "SHA256SUMS")


def test_the_database_opens_with_the_same_answers(release, start_daemon, run, tmp_path):
    daemon = start_daemon(db=shutil.copy(release / "frames.db", tmp_path))
    run(release / "check_answers.py", release / "database_answers.json", daemon=daemon)
    daemon.restart()  # now from the file as today's daemon left it
    run(release / "check_answers.py", release / "database_answers.json", daemon=daemon)


def test_the_export_loads_with_the_same_answers(release, daemon, run):
    daemon.cli("load", release / "export.json")
    run(release / "check_answers.py", release / "export_answers.json", daemon=daemon)


@pytest.mark.parametrize("name", ["rpc", "python", "cli"])
def test_a_client_script_works(release, name, daemon_with_tokens, run):
    run(release / f"{name}_program.py", daemon=daemon_with_tokens)


def test_the_settings_of_the_daemon_work(release, run):
    run(release / "daemon_program.py")


@pytest.mark.parametrize("headers", ["released", "current"])
def test_the_c_program_works(release, headers, daemon_with_tokens, run):
    run(BUILD / "tests" / "bin" / f"compat_{release.name}_{headers}", daemon=daemon_with_tokens)


def test_the_headers_keep_layouts_values_and_prototypes(release):
    subprocess.run(["cc", "-std=c11", "-fsyntax-only", f"-I{ROOT}/core/include",
                    f"-I{ROOT}/client/include", release / "layout.c"], check=True)


@pytest.mark.parametrize("library", public_names.LIBRARIES)
def test_a_library_keeps_its_soname_and_symbols(release, library):
    dynamic_section = public_names.output("readelf", "-d", BUILD / "lib" / f"{library}.so")
    assert f"soname: [{library}.so.1]" in dynamic_section
    assert pinned_lines(release / f"{library}.symbols") - public_names.symbols(library) == set()


def test_no_python_name_disappears(release):
    assert pinned_lines(release / "python.names") - public_names.python_names() == set()


@pytest.mark.parametrize("program", ["frametree", "frametreed", "frametree-ros2"])
def test_no_flag_disappears(release, program):
    if program == "frametree-ros2" and not (BIN / program).exists():
        pytest.skip("the bridge is not built: install cyclonedds-dev and cyclonedds-tools")
    assert pinned_lines(release / f"{program}.flags") - public_names.flags(program) == set()
