"""Fixtures for every end-to-end test."""

import os
import shutil
import subprocess

import pytest
from harness import DATA, Daemon, clean_environment


@pytest.fixture
def start_daemon():
    """Starts daemons. Each that the test did not stop must exit with 0, so that a crash or a
    sanitizer's report fails the test."""
    started = []

    def start(*flags, **options):
        started.append(Daemon(*flags, **options))
        return started[-1]

    yield start
    ended = [(d.stop(), d.log()) for d in started if not d.process.stdout.closed]
    assert [end for end in ended if end[0] != 0] == []


@pytest.fixture
def daemon(start_daemon, tmp_path):
    return start_daemon(db=tmp_path / "frames.db")


@pytest.fixture
def rpc(daemon):
    return daemon.connect()


@pytest.fixture
def data():
    """The folder of public robots, scenes and recordings."""
    if not DATA.is_dir():
        pytest.skip("no public test data: set FRAMETREE_TEST_DATA")
    return DATA


@pytest.fixture(scope="session")
def german(tmp_path_factory):
    """An environment whose locale has a decimal comma."""
    if not shutil.which("localedef") or not os.path.exists("/usr/share/i18n/locales/de_DE"):
        pytest.skip("no sources of locales: install the package locales")
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de"], check=True)
    # glibc's newlocale leaks its copy of LOCPATH, and a library of the viewer calls it at start.
    leaks = folder / "leaks"
    leaks.write_text("leak:argz_add_sep\n")
    environment = clean_environment(LOCPATH=str(folder), LC_ALL="de",
                                    LSAN_OPTIONS=f"suppressions={leaks}:print_suppressions=0")
    assert subprocess.check_output(["locale", "decimal_point"], env=environment) == b",\n"
    return environment
