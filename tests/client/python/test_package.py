"""The package as users get it, and the examples in its manual. Nothing here uses the network."""

import re
import runpy
import shutil
import subprocess
import sys
import zipfile

import frametree
import numpy as np
import pytest
from harness import BUILD, PATIENCE, ROOT, clean_environment
from wire_poses import assert_close, matrix_of

EXAMPLES = ROOT / "docs/examples"
QUICKSTART = EXAMPLES / "quickstart.py"
MANUAL = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]


def run(*command, cwd=None, **variables):
    environment = {k: v for k, v in clean_environment().items() if k != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env={**environment, **variables}, capture_output=True, text=True,
        timeout=4 * PATIENCE,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def checkout(tmp_path):
    """A copy of the sources, since building writes beside them."""
    junk = shutil.ignore_patterns("build", "*.egg-info", "__pycache__", ".mypy_cache", "*.so")
    for folder in "client", "core", "proto":
        shutil.copytree(ROOT / folder, tmp_path / "checkout" / folder, ignore=junk)
    shutil.copy(ROOT / "CMakeLists.txt", tmp_path / "checkout")
    return tmp_path / "checkout"


@pytest.fixture
def python(tmp_path):
    """That of a new virtual environment, which borrows pip and the dependencies."""
    for module in ("pip", "wheel"):
        pytest.importorskip(module)
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    return tmp_path / "venv/bin/python"


def assert_installed_and_working(python, daemon):
    where = run(python, "-c", "import frametree; print(frametree.__file__)")
    assert where.startswith(str(python.parents[1]))
    printed = run(python, QUICKSTART, FRAMETREE_SERVER=daemon.address)
    numbers = np.array(re.findall(r"-?[\d.]+", printed), dtype=float)
    assert_close(numbers.reshape(4, 4), matrix_of(translation=[0.1, 0, 0.5]))


def test_without_a_compiler_the_wheel_is_pure_and_says_what_is_missing(checkout, python, daemon):
    source = checkout / "client/python"
    run(python, "-m", "pip", "wheel", *OFFLINE, "--no-deps", "-w", checkout, source, CC="/no/cc")
    wheel = checkout / f"frametree-{frametree.__version__}-py3-none-any.whl"
    with zipfile.ZipFile(wheel) as archive:
        assert "frametree/py.typed" in archive.namelist()
        metadata = archive.read(f"frametree-{frametree.__version__}.dist-info/METADATA").decode()
    assert re.findall(r"Requires-Dist: (\w+)", metadata) == ["msgpack", "numpy"]
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    assert_installed_and_working(python, daemon)
    said = run(python, "-c", """if True:
        import frametree
        for use in frametree.Mirror, frametree.Tree, lambda: frametree.Client().load("a.urdf"):
            try:
                use()
            except frametree.NativeMissing as error:
                print(error)""", FRAMETREE_SERVER=daemon.address)
    assert re.findall(r"(\w+) needs frametree's native part", said) == ["Mirror", "Tree", "load"]
    assert "/no/cc" in said and "apt install" in said


def test_the_wheel_with_the_native_part_is_on_the_stable_abi(checkout, python, native):
    """It takes the module of this build. `./dev packages` compiles one through setup.py."""
    run(python, "-m", "pip", "wheel", *OFFLINE, "--no-deps", "-w", checkout,
        checkout / "client/python", FRAMETREE_NATIVE_FROM=str(BUILD))
    [wheel] = checkout.glob("*.whl")
    assert ("-cp311-abi3-linux_" if sys.version_info >= (3, 11) else "-cp310-linux_") in wheel.name
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    assert "in the map: the wall is off by up to 0 mm" in run(python, EXAMPLES / "deskew.py")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_it_installs_from_a_git_url_and_runs_the_quickstart(checkout, python, daemon):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Package"]):
        run("git", *command, cwd=checkout)
    url = f"git+{checkout.as_uri()}#subdirectory=client/python"
    run(python, "-m", "pip", "install", *OFFLINE, url, FRAMETREE_NATIVE="skip")
    assert_installed_and_working(python, daemon)


def test_the_manual_opens_with_the_five_line_quickstart():
    quickstart = QUICKSTART.read_text()
    assert len(quickstart.splitlines()) == 5
    assert re.findall(r"```python\n(.*?)```", MANUAL, re.S)[0] == quickstart


def test_the_manuals_examples_run_in_order_and_print_what_they_say(
    daemon, monkeypatch, capsys, native
):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("FRAMETREE_SERVER", daemon.address)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", MANUAL, re.S)[1:]:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", example)
    names["tree"].close()


def test_the_deskewing_example_straightens_the_wall(native, capsys):
    runpy.run_path(EXAMPLES / "deskew.py")
    assert re.findall(r"(\d+) mm", capsys.readouterr().out) == ["200", "0", "0"]


def test_the_mujoco_example_agrees_with_the_simulator(daemon, monkeypatch, capsys):
    pytest.importorskip("mujoco")
    monkeypatch.setenv("FRAMETREE_SERVER", daemon.address)
    for _ in range(2):
        runpy.run_path(EXAMPLES / "mujoco_sim.py")
        ours, theirs = (line.split()[1:] for line in capsys.readouterr().out.splitlines())
        assert_close(np.array(ours, float), np.array(theirs, float))
        assert float(ours[2]) < 1.99


@pytest.mark.parametrize("name", ["deskew.py", "mujoco_sim.py"])
def test_an_example_is_under_40_lines(name):
    assert len((EXAMPLES / name).read_text().splitlines()) < 40


def test_the_manual_names_all_that_is_public():
    classes = [getattr(frametree, n) for n in ("Client", "Tree", "Mirror", "Query", "Pose")]
    methods = [name for kind in classes for name in dir(kind) if not name.startswith("_")]
    missing = [n for n in [*frametree.__all__, *methods] if not re.search(rf"`\S*{n}\b", MANUAL)]
    assert missing == []
