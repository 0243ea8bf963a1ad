"""The names that users can depend on, read from the programs and libraries under test."""

import inspect
import re
import subprocess

import frametree
from harness import BIN, BUILD, clean_environment

LIBRARIES = ["libframetree", "libframetree-math"]
MADE_BY_THE_PACKAGE = ["Pose", "Subscription"]  # so their constructors are private


def output(*command):
    return subprocess.check_output(command, text=True, env=clean_environment(LC_ALL="C"))


def symbols(library):
    listing = output("nm", "-D", "--defined-only", BUILD / "lib" / f"{library}.so")
    return set(re.findall(r"\bftree_\w+", listing))


def python_names():
    """Such as "Client", "Client.lookup", "Client.lookup(hold)" and "TooOld < Refused"."""
    names = set(frametree.__all__)
    for name in frametree.__all__:
        kind = getattr(frametree, name)
        if not inspect.isclass(kind):
            continue
        own = [base for base in kind.__mro__ if base.__module__.startswith("frametree")]
        names |= {f"{name} < {base.__name__}" for base in own[1:] if base.__name__[0] != "_"}
        names |= {f"{name}.{key}" for key in inspect.get_annotations(kind) if key[0] != "_"}
        for key in {key for base in own for key in vars(base)}:
            if key[0] == "_" and (key != "__init__" or name in MADE_BY_THE_PACKAGE):
                continue
            names.add(f"{name}.{key}")
            if inspect.isfunction(member := getattr(kind, key)):
                names |= {f"{name}.{key}({p})" for p in inspect.signature(member).parameters}
    return names


def flags(program):
    """Each flag in the help of a program and of its commands, such as "lookup --json"."""
    def listed(*command):
        text = output(BIN / program, *command, "--help")
        return {" ".join([*command, flag]) for line in re.findall(r"(?m)^ {2,6}(-.*)", text)
                for flag in re.findall(r"(?:^|, )(--?[a-z][a-z-]*)", line.split("  ")[0])}

    text = output(BIN / program, "--help")
    commands = re.findall(r"(?m)^  ([a-z][a-z-]*)  ", text) if program == "frametree" else []
    return listed().union(commands, *map(listed, commands))
