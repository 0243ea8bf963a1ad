"""Help, mistakes, exit codes, tokens, and output that cannot be written."""

import os
import re
import shlex
import shutil
import socket
import subprocess

import pytest
from command_line import failure, frames, next_line, nowhere, read, run, running
from harness import PATIENCE, ROOT, clean_environment


def commands():
    listing = run("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = re.findall(r"^  (\S+)", listing, re.M)
    assert {"set", "lookup", "clear-history"} <= set(names)
    return names


def test_version_names_the_daemons_own(rpc):
    assert run("--version").stdout == f"frametree {rpc.call('info')['version']}\n"


def test_every_command_has_help_an_example_and_a_line_in_the_manual():
    manual = (ROOT / "docs/reference/cli.md").read_text()
    for name in commands():
        text = run(name, "--help").stdout
        assert text == run("help", name).stdout
        body, examples = re.split(r"\nExamples?:\n", text)
        assert f" {name}" in examples
        assert max(map(len, body.splitlines())) <= 80
        assert re.search(f"`(frametree )?{name}[ `]", manual)


def test_every_example_is_a_valid_command_line(tmp_path):
    for name in commands():
        for line in re.split(r"\nExamples?:\n", run(name, "-h").stdout)[1].splitlines():
            for example in re.findall(r"\bframetree ([^|<>)#&]*)", line):
                # With --help the line is parsed and checked, but not run.
                assert run(*shlex.split(example), "--help", cwd=tmp_path).stderr == ""


def test_the_manual_page_renders_without_warnings():
    if not shutil.which("groff"):
        pytest.skip("groff is not installed")
    page = run("help", "--man").stdout
    done = subprocess.run(
        ["groff", "-man", "-ww", "-Tascii", "-P-cbou"], input=page, text=True, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "--axis-angle X Y Z ANGLE" in done.stdout
    assert all(f"frametree {name}" in done.stdout for name in commands())


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("tr", "transform trajectory tree"),
        ("-s host:1 lookup a b --ma", "--max-age --max-gap --matrix"),
        ("lookup --interpolation ''", "linear previous cubic"),
        ("watch --time c", "common"),
        ("help vel", "velocity"),
    ],
)
def test_bash_completes_commands_options_and_choices(typed, offered):
    script = run("completion", "bash").stdout + (
        f"COMP_WORDS=(frametree {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n"
        '_frametree; echo "${COMPREPLY[*]}"'
    )
    assert subprocess.check_output(["bash", "-c", script], text=True) == offered + "\n"


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "Usage:"),
        ("lokup a b", "did you mean 'lookup'"),
        ("--json lookup a b", "after its name"),
        ("velocity a b --time latest", "--time must be common"),
        ("lookup a", "needs TARGET SOURCE"),
        ("lookup a b c", "'c' is one argument too many"),
        ("lookup a b --timeout 1", "did you mean --wait"),
        ("lookup a b --matirx", "did you mean --matrix"),
        ("lookup a b --json=1", "takes no value"),
        ("lookup a b --time", "--time needs WHEN"),
        ("lookup a b --time 1 --time 2", "twice"),
        ("lookup a b --time 1700000000000000000", "not nanoseconds"),
        ("lookup a b --wait -1", "0 or more"),
        ("lookup a b --interpolation spline", "linear|previous|cubic"),
        ("lookup a b --fixed map", "must be given together"),
        ("set a", "FRAME --root"),
        ("set a b --root", "no parent"),
        ("set a b --xyz 1 2 --deg", "--xyz needs X Y Z"),
        ("set a b --xyz 1 2 3 4", "too many"),
        ("set a b --xyz 1,5 2 3", "'1,5'"),
        ("set a b --xyz nan 0 0", "'nan'"),
        ("set a b --scale 1 2", "one number or three"),
        ("set a b --rpy 0 0 0 --quat 0 0 0 1", "not both"),
        ("set a b --quat 0 0 1 1", "length 1.41421"),
        ("set a b --axis-angle 0 0 0 1", "zero"),
        ("set a b --euler XXY 0 0 0", "not an Euler order"),
        ("set a b --euler XYZ 0 0 up", "'up'"),
        ("set a b --matrix 1 0 0 0 1 0 0 0 -1", "mirror"),
        ("set a b --matrix 1 0 0 0 1 0 0 0 1 0", "not 10"),
        ("set a b --matrix 1 0 0 0 0 1 0 0 0 0 1 0 5 6 7 1", "last row"),
        ("set a b --matrix 1 0 0 0 0 1 0 0 0 0 1 0 --xyz 1 2 3", "leave out --xyz"),
        ("set a b --axis 0 0 1", "needs --joint"),
        ("set a b --joint j --offset 1", "need --mimic"),
        ("set a b --joint j --dynamic", "only one"),
        ("publish a b - --xyz 1 2 3", "come from the rows"),
        ("joints elbow", "NAME=POSITION"),
        ("joints elbow=1x", "NAME=POSITION"),
        ("trajectory a b --from 1 --to 2", "--step"),
        ("trajectory a b --from 1 --to 2 --step 0", "above 0"),
        ("transform a b --columns 1,2", "three"),
        ("transform a b --columns 1,1,2", "different"),
        ("watch a b c --tum", "one SOURCE"),
        ("top --count 0", "from 1"),
        ("tree --dot --json", "not both"),
        ("convert --deg", "needs a rotation"),
        ("completion csh", "bash"),
    ],
)
def test_a_mistake_exits_with_2_and_names_its_cause(line, cause, tmp_path):
    done = run("-s", nowhere(tmp_path), *line.split(), code=2)
    assert cause in done.stderr and done.stdout == ""


@pytest.mark.parametrize(
    "line",
    "set a b,publish a b,joints j=1,reparent a b,remove a,clear-history,lookup a b,world,tree,top,"
    "info,transform a b,trajectory a b 1,velocity a b,watch a b".split(","),
)
def test_an_absent_daemon_exits_with_3(line, tmp_path):
    done = run("-s", nowhere(tmp_path), *line.split(), code=3, input="")
    assert str(tmp_path) in done.stderr and done.stdout == ""


def test_a_silent_daemon_exits_with_3():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        run("-s", f"127.0.0.1:{silent.getsockname()[1]}", "--reply-timeout", 0.1, "info", code=3)


def test_a_refusal_exits_with_1_and_gives_its_code(daemon):
    done = run("-s", daemon.address, "lookup", "a", "b", "--json", code=1)
    assert done.stderr.startswith("frametree: unknown_frame: ") and done.stdout == ""


def test_the_server_option_wins_over_the_variable(daemon, tmp_path):
    run("info", env=clean_environment(FRAMETREE_SERVER=daemon.address))
    elsewhere = clean_environment(FRAMETREE_SERVER=nowhere(tmp_path))
    run("info", f"--server={daemon.address}", env=elsewhere)


def test_a_token_comes_from_a_file_or_the_environment(start_daemon, tmp_path):
    path = tmp_path / "token"
    path.write_text(" open-sesame\n")
    daemon = start_daemon("--token-file", path)
    wrong = clean_environment(FRAMETREE_TOKEN="not-the-one")
    assert "denied" in failure(daemon, 1, "tree")
    assert "not-the-one" not in failure(daemon, 1, "tree", env=wrong)
    daemon.cli("tree", env=clean_environment(FRAMETREE_TOKEN="open-sesame"))
    daemon.cli("tree", "--token-file", path, env=wrong)
    assert "open-sesame" not in failure(daemon, 2, "tree", "--token=open-sesame")
    assert "missing" in daemon.cli("tree", "--token-file", tmp_path / "missing", check=False).stderr


def test_a_name_with_a_dash_follows_two_dashes(daemon, rpc):
    daemon.cli("set", "--xyz", -1, "-.5", "-1e-3", "--", "-left", "--base")
    assert frames(rpc)["-left"]["parent"] == "--base"
    assert read(daemon, "world")["-left"]["translation"] == [-1, -0.5, -0.001]


def test_a_mistyped_word_reaches_the_terminal_as_text():
    assert "'\\u001b[2J'" in run("\x1b[2J", code=2).stderr


@pytest.mark.parametrize("line", ["--help", "tree", "top", "watch a b", "transform a b"])
def test_a_full_disk_exits_with_1(line, daemon):
    daemon.cli("set", "b", "a")
    with open("/dev/full", "w") as full:
        error = failure(daemon, 1, *line.split(), stdout=full, input="1 2 3\n" * 9999)
    assert error == "frametree: cannot write the output: No space left on device\n"


@pytest.mark.parametrize("line", ["top", "watch a b", "trajectory a b --from 0 --to 9e9 --step 1"])
def test_a_closed_pipe_ends_the_command_quietly(line, daemon):
    daemon.cli("set", "b", "a")
    reader, writer = os.pipe()
    os.close(reader)
    with running(daemon, *line.split(), stdout=writer) as process:
        os.close(writer)
        assert process.wait(PATIENCE) == 0 and process.stderr.read() == b""


def test_a_closed_standard_output_is_an_error(daemon):
    assert "cannot write" in failure(daemon, 1, "info", preexec_fn=lambda: os.close(1))


def test_watch_ends_when_its_reader_leaves_though_nothing_moves(daemon):
    daemon.cli("set", "b", "a")
    with running(daemon, "watch", "a", "b") as process:
        assert next_line(process.stdout)
        process.stdout.close()
        assert process.wait(PATIENCE) == 0 and process.stderr.read() == b""


@pytest.mark.parametrize(
    "line",
    [
        "convert --rpy 0.5 0 -1.25",
        "lookup a b --time 1.5 --matrix",
        "world --json",
        "trajectory a b 1.5",
        "transform a b",
    ],
)
def test_a_decimal_comma_locale_changes_no_output(line, daemon, german):
    daemon.cli("set", "b", "a", "--xyz", 0.5, -1.25, 0, env=german)
    plain = daemon.cli(*line.split(), input="0 0 0.5").stdout
    assert "-1.25" in plain
    assert daemon.cli(*line.split(), input="0 0 0.5", env=german).stdout == plain
