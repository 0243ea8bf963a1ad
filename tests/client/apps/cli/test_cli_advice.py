"""A message suggests only options that its command has, unless it says whose they are."""

import re
import subprocess
from collections import defaultdict

import pytest
from command_line import failure, run, sample
from harness import BIN, ROOT, SECOND

TOKEN = re.compile(r"""/\*.*?\*/|'(?:\\.|[^'\\])+'|^#[^\n]*|(?:"(?:\\.|[^"\\])*"\s*)+|\w+|\S""",
                   re.S | re.M)
FLAG = r"(?<![\w-])--[a-z][a-z-]*"

# These commands call code that mentions these flags, but never show them. The message about --fixed
# needs one of its two flags to be given, and a test below covers publish.
GUARDED = {
    "publish": {"--times", "--hz"},
    **dict.fromkeys(["attach", "reparent", "trajectory", "velocity"],
                    {"--fixed", "--source-time"}),
}


def definitions(path):
    """Yields the name and the tokens of each function and variable at the top level of a C file."""
    tokens, depth = [], 0
    for token in TOKEN.findall(path.read_text()):
        if not token.startswith(("/*", "#")):
            tokens.append(token)
            depth += (token == "{") - (token == "}")
            if depth == 0 and (token == ";" or token == "}" and is_function(tokens)):
                names = [a for a, b in zip(tokens, tokens[1:])
                         if b in "([=" and re.fullmatch("[a-z][a-z0-9_]*", a) and a != "format"]
                if names and ("{" in tokens or "=" in tokens):
                    body = tokens.index("=") if "{" not in tokens else 0
                    is_table = tokens[:3] == ["static", "const", "struct"] and tokens[-1] == ";"
                    start = tokens.index("}") if is_table and "{" in tokens[3:5] else body
                    yield (tokens[start + 1] if start > body else names[0]), tokens
                tokens = []


def is_function(tokens):
    return tokens[tokens.index("{") - 1] == ")"


def texts_in(tokens):
    return ["".join(re.findall(r'"((?:\\.|[^"\\])*)"', token))
            for token in tokens if token[0] == '"']


@pytest.fixture(scope="module")
def reachable():
    """A function that gives every text in the code that some definitions can reach."""
    local, shared = {}, defaultdict(list)
    for folder in ("client/apps", "client/formats", "client/relay", "client/python/native"):
        for path in (ROOT / folder).rglob("*.c"):
            for name, tokens in definitions(path):
                local[path, name] = tokens
                if tokens[0] != "static" and name not in ("main", "cli_commands"):
                    shared[name].append((path, name))

    def texts(is_start):
        pending = [key for key in local if is_start(*key)]
        assert pending
        seen = set(pending)
        while pending:
            path, name = pending.pop()
            tokens = local[path, name]
            yield from texts_in(tokens)
            for before, word in zip(tokens, tokens[1:]):
                found = [(path, word)] if (path, word) in local else shared.get(word, [])
                if before not in ".>":  # which would make it a member
                    pending += set(found) - seen
                    seen.update(found)

    return texts


def flags_of(help_text):
    """Only those that it lists, and not those that its prose mentions."""
    listed = re.findall(r"^ {2,6}((?:-\w, )?--.*?)(?:  |$)", help_text, re.M)
    return set(re.findall(FLAG, " ".join(listed)))


@pytest.fixture(scope="module")
def options():
    names = re.findall(r"^## (\S+)", run("help", "--markdown").stdout, re.M)[1:]
    found = {name: flags_of(run(name, "--help").stdout + run("--help").stdout) for name in names}
    daemon = subprocess.check_output([BIN / "frametreed", "--help"], text=True)
    return {**found, "frametreed": flags_of(daemon)}


def strays(texts, own, options):
    """The flags that are neither in `own` nor in a program that the text names."""
    found = {}
    for text in texts:
        for flag in re.finditer(FLAG, text):
            before = text[:flag.start()]
            owners = re.findall(r"frametree ([a-z-]+)", before.rpartition(";")[2])[-1:]
            owners += ["frametreed"] * ("daemon" in before or "frametreed" in text)
            if not any(flag[0] in flags for flags in (own, *(options.get(o, ()) for o in owners))):
                found[flag[0]] = text
    return found


def test_each_command_suggests_only_its_own_options(reachable, options):
    found = {}
    for command in options.keys() - {"frametreed", "help", "completion"}:
        symbol = f"cli_{command.replace('-', '_')}_command"
        texts = reachable(lambda _, name: name == symbol)
        found[command] = strays(texts, options[command], options)
    assert {command: set(flags) for command, flags in found.items() if flags} == GUARDED


def test_python_suggests_no_flag_without_its_command(reachable, options):
    assert strays(reachable(lambda path, name: "python" in path.parts[-3:]), set(), options) == {}


def test_the_daemons_refusals_say_that_their_flags_are_the_daemons(options):
    folders = ["core", "proto", "client/lib", "server/methods", "server/archive", "server/watch"]
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.c")]
    texts = [text for path in paths for text in texts_in(TOKEN.findall(path.read_text()))]
    assert any("--max-log-bytes" in text for text in texts)
    assert strays(texts, set(), options) == {}


@pytest.mark.parametrize("command, advice", [
    ("lookup map cart --time 9", "; --wait waits for it, and --hold uses the newest sample"),
    ("world cart --time 9", "; --wait waits for it, and --hold uses the newest sample"),
    ("trajectory map cart 9", "; --wait waits for it, and --hold uses the newest sample"),
    ("reparent cup cart --time 9", " s; --hold uses the newest sample"),
    ("attach cart room --time 9", " s; --hold uses the newest sample"),
    ("remove map", "; --recursive removes them too"),
])
def test_the_daemons_advice_names_the_commands_own_options(daemon, rpc, command, advice):
    rpc.call("publish", [sample("cart", 0, 0), sample("cart", 1, SECOND)])
    rpc.call("set", [{"frame": "cup", "parent": "map"}, {"frame": "room"}])
    assert failure(daemon, 1, *command.split()).endswith(advice + "\n")


@pytest.mark.parametrize("rows", ["1 0 0 0 0 1 0 0 0 0 1 0\n", "x y z qx qy qz qw\n0 0 0 0 0 0 1\n",
                                  "t x y z qx qy qz qw\n1 0 0 0 0 0 0 1\n"])
def test_publish_does_not_suggest_the_options_of_play(daemon, options, rows):
    said = daemon.cli("publish", "cart", "map", "-", input=rows, check=False).stderr
    assert strays([said], options["publish"], options) == {}


@pytest.mark.parametrize("times", ["id,exposure\n1,5\n", "time,stamp\n1,2\n", "t (min)\n1\n"])
def test_a_file_of_times_is_not_sent_to_the_columns_of_the_poses(daemon, tmp_path, times):
    (tmp_path / "times").write_text(times)
    said = failure(daemon, 1, "play", "-", "--times", tmp_path / "times", input="0 0 0 0 0 0 1\n")
    assert "one column titled time" in said and "--columns" not in said
