"""What `cmake --install` gives, under a prefix that has since been moved. The checks that need a
bare system are the scripts beside this file."""

import re
import shutil
import subprocess

import frametree
import pytest
from harness import BUILD, PATIENCE, ROOT, clean_environment

CHECK = ROOT / "tests/packaging/consumer/check.sh"
LIBRARIES = ["libframetree", "libframetree-math"]


def run(*command, **variables):
    done = subprocess.run(
        command, env=clean_environment(LC_ALL="C", **variables), capture_output=True, text=True,
        timeout=10 * PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    if re.search(r"^FRAMETREE_SANITIZE:STRING=.", (BUILD / "CMakeCache.txt").read_text(), re.M):
        pytest.skip("a sanitized build is not for installing")
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def find(prefix, name):
    (path,) = prefix.rglob(name)
    return path


def exported(library, *options):
    return set(run("nm", "--defined-only", "--extern-only", "-j", *options, library).split())


def test_the_programs_run_with_the_library_of_their_own_prefix(prefix, start_daemon):
    daemon = start_daemon(program=prefix / "bin/frametreed")
    cli = prefix / "bin/frametree"
    run(cli, "-s", daemon.address, "load", find(prefix, "arm.urdf"))
    assert "tool" in run(cli, "-s", daemon.address, "tree")
    for program in prefix.glob("bin/frametree*"):
        assert frametree.__version__ in run(program, "--version")
    assert f"libframetree.so.1 => {prefix}/" in run("ldd", cli)


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_has_a_versioned_soname(prefix, name):
    assert f"soname: [{name}.so.1]" in run("readelf", "-d", find(prefix, f"{name}.so"))


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_exports_only_what_the_headers_declare(prefix, name):
    headers = "".join(path.read_text() for path in prefix.glob("include/**/*.h"))
    declared = set(re.findall(r"\bFTREE_API\b[^;(#]*?\b(ftree_\w+)\s*[(;]", headers))
    shared = exported(find(prefix, f"{name}.so"), "--dynamic")
    assert "ftree_affine_inverse" in shared
    assert shared == declared if name == "libframetree" else shared < declared
    assert exported(find(prefix, f"{name}.a")) == shared


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_static_library_holds_machine_code_that_any_compiler_can_link(prefix, name):
    sections = run("readelf", "--sections", "--wide", find(prefix, f"{name}.a"))
    assert ".text" in sections and ".gnu.lto" not in sections


def test_nothing_for_users_names_the_checkout_or_the_first_prefix(prefix):
    for path in [*prefix.rglob("*.pc"), *prefix.rglob("*.cmake")]:
        assert str(ROOT) not in path.read_text() and str(prefix.parent) not in path.read_text()
    for program in prefix.glob("bin/*"):
        assert str(BUILD) not in run("readelf", "-d", program)


def test_c_and_cpp_programs_build_through_find_package(prefix, daemon, tmp_path):
    run(CHECK, tmp_path, "cmake", f"-DCMAKE_PREFIX_PATH={prefix}", FRAMETREE_SERVER=daemon.address)


def test_c_and_cpp_programs_build_through_pkg_config(prefix, daemon, tmp_path):
    folder = find(prefix, "pkgconfig")
    run(CHECK, tmp_path, "pkg-config", PKG_CONFIG_PATH=folder, FRAMETREE_SERVER=daemon.address)


@pytest.mark.skipif(not shutil.which("groff"), reason="needs groff")
def test_each_program_has_a_manual_page_with_the_options_and_defaults_of_its_help(prefix):
    programs = list(prefix.glob("bin/*"))
    assert len(programs) >= 2
    for program in programs:
        page = prefix / f"share/man/man1/{program.name}.1"
        assert run("groff", "-man", "-ww", "-z", page) == ""
        text = page.read_text().replace("\\-", "-")
        said = run(program, "--help")
        assert set(re.findall(r"--[\w-]+", said)) <= set(re.findall(r"--[\w-]+", text))
        assert [each for each in re.findall(r"\(default:? \d.*?\)", said) if each not in text] == []


def test_bash_finds_the_completion_under_the_programs_name(prefix):
    script = 'source "$0"; COMP_WORDS=(frametree loo) COMP_CWORD=1; _frametree; echo $COMPREPLY'
    path = prefix / "share/bash-completion/completions/frametree"
    assert run("bash", "-c", script, path) == "lookup\n"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_unit_and_rates_it_as_confined(prefix, tmp_path):
    text = (prefix / "lib/systemd/system/frametreed.service").read_text()
    unit = tmp_path / "frametreed.service"
    unit.write_text(text.replace("ExecStart=", f"ExecStart={prefix}/bin/"))
    assert unit.name not in run("systemd-analyze", "verify", "--man=no", unit)
    if "--offline" not in run("systemd-analyze", "--help"):
        pytest.skip("this systemd rates only the units that it has loaded")
    run("systemd-analyze", "security", "--offline=true", "--threshold=15", unit)
