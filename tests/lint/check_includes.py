"""Fails on a circle of source files, and on an include that the table in layers.py forbids."""

import ast
import re
import subprocess
import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from posixpath import basename, dirname, join, normpath, splitext

from layers import IMPLEMENTATIONS, LAYERS, SEPARATE_HEADERS

Layers = list[tuple[str, list[str]]]
Graph = dict[str, set[str]]

C_SUFFIXES = (".c", ".h", ".cpp", ".hpp")
SUFFIXES = (*C_SUFFIXES, ".def", ".inc", ".py", ".js")
NOT_THE_PRODUCT = ("tests/", "docs/")
INCLUDE_PATH = ("", "core/include", "client/include")
PYTHON_PATH = "client/python/src"
STRING_OR_COMMENT = re.compile(r"""("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|//.*|/\*[\s\S]*?\*/""")


def without_comments(text: str) -> str:
    return STRING_OR_COMMENT.sub(lambda match: match[1] or " ", text)


# Each of the next three yields, for each include or import, the paths that it could mean, in order.

def c_includes(path: str, text: str) -> Iterator[list[str]]:
    for mark, name in re.findall(r'(?m)^\s*#\s*include\s*(["<])(.+?)[">]', without_comments(text)):
        folders = (dirname(path), *INCLUDE_PATH) if mark == '"' else INCLUDE_PATH
        yield [join(folder, name) for folder in folders]


def javascript_imports(path: str, text: str) -> Iterator[list[str]]:
    for name in re.findall(r"""\b(?:from|import)[\s(]*["'](\..+?)["']""", without_comments(text)):
        yield [join(dirname(path), name)]


def python_imports(path: str, text: str) -> Iterator[list[str]]:
    def files(folder: str, module: str) -> list[str]:
        stem = normpath(join(folder, *module.split(".")))
        return [f"{stem}.py", f"{stem}/__init__.py"]

    for node in ast.walk(ast.parse(text, path)):
        if isinstance(node, ast.Import):
            yield from (files(PYTHON_PATH, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            folder = join(path, *[".."] * node.level) if node.level else PYTHON_PATH
            module = node.module or ""
            for alias in node.names:
                yield files(folder, f"{module}.{alias.name}") + files(folder, module)


def read_graph(root: Path, files: set[str]) -> Graph:
    """What each file of the product includes, without system and generated headers."""
    readers = {".py": python_imports, ".js": javascript_imports}
    graph: Graph = {}
    for path in sorted(files):
        if path.endswith(SUFFIXES) and not path.startswith(NOT_THE_PRODUCT):
            read = readers.get(splitext(path)[1], c_includes)
            graph[path] = set()
            for candidates in read(path, (root / path).read_text(encoding="utf-8")):
                found = [normpath(name) for name in candidates if normpath(name) in files]
                graph[path].update(found[:1])
    return graph


def layer_problems(graph: Graph, layers: Layers) -> Iterator[str]:
    allowed = {name: {below for below, _ in layers[index + 1:]
                      if any(fnmatchcase(below, pattern) for pattern in patterns)}
               for index, (name, patterns) in enumerate(layers)}

    def layer(path: str) -> str:
        return path if path in allowed else dirname(path)

    for folder in sorted(set(map(layer, graph)) - allowed.keys()):
        yield f"{folder or '.'}: this folder has no row in tests/lint/layers.py"
    for path, targets in graph.items():
        own = layer(path)
        for target in sorted(targets):
            if own in allowed and layer(target) not in {own, *allowed[own]}:
                yield f"{path}: includes {target}, but {own} may not use {layer(target)}"


def unit(path: str, graph: Graph) -> str:
    """One name for a .c file, its .h file and the public header that it implements."""
    stem, suffix = splitext(path)
    if suffix not in C_SUFFIXES or path in SEPARATE_HEADERS:
        return path
    for folder in IMPLEMENTATIONS.get(dirname(path), []):
        if f"{join(folder, basename(stem))}.c" in graph:
            return join(folder, basename(stem))
    return stem


def circles(graph: Graph) -> Iterator[str]:
    units: dict[str, dict[str, str]] = {}  # for each unit, those that it uses, and an example
    for path, targets in graph.items():
        for target in sorted(targets):
            user, used = unit(path, graph), unit(target, graph)
            if user != used:
                units.setdefault(user, {}).setdefault(used, f"{path} includes {target}")
    while True:
        try:
            TopologicalSorter(units).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            steps = [units[user].pop(used) for user, used in zip(circle, circle[1:])]
            yield "\n    ".join(["These files form a circle:", *steps])


def check(root: Path, files: set[str], layers: Layers) -> list[str]:
    graph = read_graph(root, files)
    return [*layer_problems(graph, layers), *circles(graph)]


def main() -> int:
    root = Path(__file__).resolve().parents[2]
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listing = subprocess.check_output(command, cwd=root, text=True)
    files = {path for path in listing.split("\0") if (root / path).is_file()}
    problems = check(root, files, LAYERS)
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
