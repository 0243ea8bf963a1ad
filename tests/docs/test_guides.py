"""Each guide's commands run as they are written, and print what the guide shows."""

import shutil

import pytest
from harness import BIN, ROOT
from terminal import Terminal

GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
OPTIONAL_PROGRAMS = {"from-ros2": [BIN / "frametree-ros2"],
                     "fleet": [BIN / "frametree-fleet", "/usr/sbin/nats-server"]}


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_a_guide_leads_to_its_result(guide, tmp_path):
    for program in OPTIONAL_PROGRAMS.get(guide.stem, []):
        if not shutil.which(program):
            pytest.skip(f"needs {program}")
    with Terminal(tmp_path) as terminal:
        assert terminal.follow(guide.read_text(encoding="utf-8")) > 0


@pytest.mark.parametrize("page", [
    "```sh\nfalse\necho on\n```\n",
    "```sh fails\ntrue\n```\n",
    "```sh\necho 1.5\n```\n\n```text\n5\n```\n",
    "```python\nraise SystemExit(1)\n```\n",
])
def test_a_page_that_is_wrong_is_noticed(page, tmp_path):
    with Terminal(tmp_path) as terminal, pytest.raises(AssertionError):
        terminal.follow(page)
