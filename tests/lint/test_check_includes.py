"""The checker of includes, on small made-up trees under the project's own table of layers."""

import pytest
from check_includes import check
from layers import LAYERS

PYTHON = "client/python/src/frametree"
PAGE = "client/apps/viewer/page"


@pytest.fixture
def problems(tmp_path):
    def check_tree(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return check(tmp_path, set(files), LAYERS)

    return check_tree


def include(*names):
    return "".join(f'#include "{name}"\n' for name in names)


@pytest.mark.parametrize("user, used, allowed", [
    ("core/tree/write", "core/tree/read", True),
    ("core/tree/read", "core/tree/write", False),
    ("core/base", "core/math", False),
    ("core/base", "core/include/frametree", False),
    ("proto/wire", "proto/messages", False),
    ("server", "proto/messages", True),
    ("server/store", "server", False),
    ("server", "client/include/frametree", False),
    ("client/lib", "server", False),
    ("client/apps/cli", "client/apps/viewer", True),
    ("client/apps/viewer", "client/apps/cli", False),
    ("client/apps/cli", "client/apps/ros2", False),
    ("client/apps/ros2", "client/apps/viewer", False),
    ("client/apps/cli", "core/base", True),
    ("client/apps/cli", "client/include/frametree", True),
    ("client/apps/cli", "client/lib", False),
    ("client/relay", "proto/wire", False),
    ("client/formats/text", "core/math", False),
    ("client/formats/models/gltf", "client/formats/models/urdf", False),
    ("server", "tests/support", False),
])
def test_includes_point_down(problems, user, used, allowed):
    message = f"{user}/a.c: includes {used}/b.h, but {user} may not use {used}"
    found = problems({f"{user}/a.c": include(f"{used}/b.h"), f"{used}/b.h": ""})
    assert found == ([] if allowed else [message])


@pytest.mark.parametrize("line", ['#include "../../server/b.h"', "  #  include <server/b.h> // x"])
def test_any_spelling_of_an_include_counts(problems, line):
    (problem,) = problems({"core/base/a.c": line, "server/b.h": ""})
    assert "core/base may not use server" in problem


def test_comments_and_other_headers_do_not_count(problems):
    text = '/*\n#include "server/b.h"\n*/\n#include <stdio.h>\n#include "generated.h"\n'
    assert problems({"core/base/a.c": text, "server/b.h": ""}) == []


@pytest.mark.parametrize("folder", ["server/new", "plugins"])
def test_a_folder_needs_a_row(problems, folder):
    assert problems({f"{folder}/a.c": "", "tests/new/a.c": "", "docker/README.md": ""}) == [
        f"{folder}: this folder has no row in tests/lint/layers.py"]


def test_a_source_file_and_its_header_count_as_one(problems):
    files = {"server/a.c": include("a.h", "b.h"), "server/b.c": include("b.h", "c.h"),
             "server/c.c": include("c.h"), "server/a.h": "", "server/b.h": "", "server/c.h": ""}
    assert problems(files) == []
    (problem,) = problems({**files, "server/c.c": include("c.h", "a.h")})
    assert sorted(problem.split("\n    ")[1:]) == [
        "server/a.c includes server/b.h", "server/b.c includes server/c.h",
        "server/c.c includes server/a.h"]


def test_a_public_header_counts_with_its_implementation(problems):
    files = {"core/include/frametree/math/a.h": "", "core/math/b.h": "",
             "core/math/b.c": "#include <frametree/math/a.h>\n", "core/base/a.c": ""}
    assert problems({**files, "core/math/other.c": include("b.h")}) == []
    (problem,) = problems({**files, "core/math/a.c": include("b.h")})
    assert "core/math/b.c includes core/include/frametree/math/a.h" in problem


def test_each_circle_is_reported(problems):
    pairs = ["ab", "ba", "cd", "dc"]
    assert len(problems({f"server/{a}.h": include(f"{b}.h") for a, b in pairs})) == 2


@pytest.mark.parametrize("text, is_circle", [
    ("from .a import x", True),
    ("from . import a", True),
    ("import frametree.a", True),
    ("def f():\n    from frametree import a", True),
    ("from . import x", True),  # through __init__.py
    ("import a  # from .a import x", False),
])
def test_python_imports(problems, text, is_circle):
    found = problems({f"{PYTHON}/__init__.py": "from .a import x",
                      f"{PYTHON}/a.py": "from . import b", f"{PYTHON}/b.py": text})
    assert ["circle" in problem for problem in found] == [True] * is_circle


@pytest.mark.parametrize("text, is_circle", [
    ('import {\n  x,\n} from "./a.js";', True),
    ("import './a.js';", True),
    ('export * from "./a.js";', True),
    ('const url = "//"; await import("./a.js");', True),
    ('/** @typedef {import("./a.js").A} A */', False),
])
def test_javascript_imports(problems, text, is_circle):
    found = problems({f"{PAGE}/a.js": 'import * as b from "./b.js";', f"{PAGE}/b.js": text})
    assert ["circle" in problem for problem in found] == [True] * is_circle
