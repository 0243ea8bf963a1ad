"""Writes the generated files of a release's folder, which is the only argument. See README.md."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import public_names
from harness import BUILD, Daemon, Refusal, clean_environment

VARYING = ("age", "publishers")
# The library only lends this struct to callbacks, so members may be added at its end.
MAY_GROW = ("ftree_frame_info",)


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines))


def layout_expressions(headers):
    """A C expression for each enum value, and for the size and place of each struct and member."""
    for body in re.findall(r"typedef enum \w+ \{(.*?)\}", headers, re.S):
        yield from re.findall(r"FTREE_\w+", body)
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\} \1;", headers, re.S):
        if name not in MAY_GROW:
            yield f"sizeof({name})"
        yield f"_Alignof({name})"
        for member in re.findall(r"(\w+)(?:\[[^]]*\])*[,;]", body):
            if member != "reserved":
                yield f"offsetof({name}, {member})"
                yield f"sizeof((({name} *)0)->{member})"


def write_layout(folder, scratch):
    headers = "".join(path.read_text() for path in sorted(folder.glob("include/**/*.h")))
    headers = re.sub(r"/\*.*?\*/", "", headers, flags=re.S)
    expressions = ["FTREE_NAME_MAX", *layout_expressions(headers)]
    write_lines(scratch / "measure.c", [
        "#include <frametree/frametree.h>", "#include <stdio.h>", "int main(void) {",
        *(f'printf("%ld\\n", (long){expression});' for expression in expressions), "}"])
    subprocess.run(["cc", "-I", folder / "include", "measure.c"], cwd=scratch, check=True)
    values = public_names.output(scratch / "a.out").split()
    declarations = re.findall(r"(?m)^FTREE_API ([^;]*;)|^(typedef [^;{]*\([^;]*;)", headers)
    write_lines(folder / "layout.c", [
        "/* This compiles only with headers that keep the release's values, layouts and types. */",
        "#include <frametree/frametree.h>",
        "#ifdef __LP64__",
        *(f'_Static_assert({e} == {value}, "{e}");' for e, value in zip(expressions, values)),
        "#endif",
        "void inline_functions(void) {",
        *(f"    (void){name};" for name in re.findall(r"static inline [^(]*?(\w+)\(", headers)),
        "}",
        *(" ".join("".join(declaration).split()) for declaration in declarations)])


def write_answers(path, daemon):
    rpc = daemon.connect()
    frames = {entry["frame"]: {key: entry[key] for key in entry if key not in VARYING}
              for entry in rpc.call("frames")["frames"]}
    lookups = []
    for name, entry in sorted(frames.items()):
        for params in [None, name, {"format": "matrix"}], [entry["parent"], name], [name, "map"]:
            try:
                lookups.append([params, None, rpc.call("lookup", *params)])
            except Refusal as refusal:
                lookups.append([params, refusal.code, None])
    listed = [f"{json.dumps(name)}: {json.dumps(frames[name])}" for name in sorted(frames)]
    write_lines(path, ['{"frames": {', ",\n".join(listed), '}, "lookups": [',
                       ",\n".join(map(json.dumps, lookups)), "]}"])
    assert daemon.stop() == 0


def write_stored_frames(folder, scratch):
    daemon = Daemon(db=scratch / "frames.db")
    subprocess.run([sys.executable, "-B", folder / "write_frames.py"], check=True,
                   env=clean_environment(FRAMETREE_SERVER=daemon.address))
    (folder / "export.json").write_text(daemon.cli("export").stdout)
    assert daemon.stop() == 0
    shutil.copy(scratch / "frames.db", folder)
    write_answers(folder / "database_answers.json", Daemon(db=scratch / "frames.db"))
    daemon = Daemon()
    daemon.cli("load", folder / "export.json")
    write_answers(folder / "export_answers.json", daemon)


def main(folder):
    if (folder / "SHA256SUMS").exists():
        sys.exit(f"{folder} is already pinned")
    for part in "core", "client":
        shutil.copytree(BUILD.parent / part / "include", folder / "include", dirs_exist_ok=True)
    for library in public_names.LIBRARIES:
        write_lines(folder / f"{library}.symbols", sorted(public_names.symbols(library)))
    for program in "frametree", "frametreed", "frametree-ros2":
        write_lines(folder / f"{program}.flags", sorted(public_names.flags(program)))
    write_lines(folder / "python.names", sorted(public_names.python_names()))
    with tempfile.TemporaryDirectory() as scratch:
        write_layout(folder, Path(scratch))
        write_stored_frames(folder, Path(scratch))
    write_lines(folder / "SHA256SUMS", [
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(folder)}"
        for path in sorted(folder.rglob("*")) if path.is_file()])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
