"""The package as users get it, and the examples in its manual. Nothing here uses the network."""

import re
import shutil
import subprocess
import sys
import zipfile

import frametree
import numpy as np
import pytest
from harness import PATIENCE, ROOT, clean_environment
from wire_poses import assert_close, matrix_of

QUICKSTART = ROOT / "docs/examples/quickstart.py"
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")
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
    """A copy of the package's folder, since building writes beside the sources."""
    junk = shutil.ignore_patterns("build", "*.egg-info", "__pycache__", ".mypy_cache")
    shutil.copytree(ROOT / "client/python", tmp_path / "checkout/client/python", ignore=junk)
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


def test_a_wheel_is_typed_needs_two_packages_and_runs_the_quickstart(checkout, python, daemon):
    source = checkout / "client/python"
    run(python, "-m", "pip", "wheel", *OFFLINE, "--no-deps", "-w", checkout, source)
    wheel = checkout / f"frametree-{frametree.__version__}-py3-none-any.whl"
    with zipfile.ZipFile(wheel) as archive:
        assert "frametree/py.typed" in archive.namelist()
        metadata = archive.read(f"frametree-{frametree.__version__}.dist-info/METADATA").decode()
    assert re.findall(r"Requires-Dist: (\w+)", metadata) == ["msgpack", "numpy"]
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    assert_installed_and_working(python, daemon)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_it_installs_from_a_git_url_and_runs_the_quickstart(checkout, python, daemon):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Package"]):
        run("git", *command, cwd=checkout)
    url = f"git+{checkout.as_uri()}#subdirectory=client/python"
    run(python, "-m", "pip", "install", *OFFLINE, url)
    assert_installed_and_working(python, daemon)


def test_the_manual_opens_with_the_five_line_quickstart():
    quickstart = QUICKSTART.read_text()
    assert len(quickstart.splitlines()) == 5
    assert re.findall(r"```python\n(.*?)```", MANUAL, re.S)[0] == quickstart


def test_the_manuals_examples_run_in_order_and_print_what_they_say(daemon, monkeypatch, capsys):
    monkeypatch.setenv("FRAMETREE_SERVER", daemon.address)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", MANUAL, re.S)[1:]:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", example)
    names["tree"].close()


def test_the_manual_names_all_that_is_public():
    methods = [name for name in vars(frametree.Client) if not name.startswith("_")]
    missing = [n for n in [*frametree.__all__, *methods] if not re.search(rf"`\S*{n}\b", MANUAL)]
    assert missing == []
