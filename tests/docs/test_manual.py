"""The README's examples run as shown, and the manual's links lead somewhere."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from harness import BIN, PATIENCE, ROOT, clean_environment

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]


def example(language):
    section = README.read_text(encoding="utf-8").partition("## Use it")[2]
    return re.search(f"```{language}\n(.*?)```", section, re.S)[1]


def test_the_readme_examples_print_the_pose_that_it_shows(daemon):
    environment = clean_environment(
        FRAMETREE_SERVER=daemon.address,
        PATH=f"{BIN}:{os.environ['PATH']}",
        PYTHONPATH=str(ROOT / "client/python/src"),
    )

    def run(*command):
        return subprocess.check_output(
            command, cwd=ROOT, env=environment, text=True, timeout=PATIENCE
        )

    shown = example("text").removesuffix("...\n")
    assert shown in run("sh", "-ec", example("sh"))
    printed = run(sys.executable, "-c", example("python"))
    matrix = np.array(re.sub(r"[][]", " ", printed).split(), float).reshape(4, 4)
    assert matrix[:3, 3] == pytest.approx(np.array(shown.split()[1:4], float), abs=1e-8)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_reference_of_commands_is_the_programs_help():
    printed = subprocess.check_output([BIN / "frametree", "help", "--markdown"], text=True)
    page = ROOT / "docs/reference/commands.md"
    assert page.read_text(encoding="utf-8") == printed, f"run: frametree help --markdown >{page}"


def test_the_readme_lists_every_page():
    assert {ROOT / path for path, _ in links(README)} >= set(PAGES[1:])
