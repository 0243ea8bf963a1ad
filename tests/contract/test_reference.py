"""docs/reference/protocol.md: its examples are a real conversation, and its tables are complete."""

import json
import re

import msgpack
import numpy as np
import pytest
from harness import ROOT

PAGE = (ROOT / "docs/reference/protocol.md").read_text(encoding="utf-8")
MORE = "..."


def parse(text):
    """JSON, in which `...` may end a map or a list."""
    text = re.sub(r"\.\.\.\}", '"...": null}', text)
    return json.loads(re.sub(r"\.\.\.\]", '"..."]', text))


def conversation():
    for block in re.findall(r"```rpc\n(.*?)```", PAGE, re.S):
        _, *parts = re.split(r"^(-->|<--) ", block, flags=re.M)
        yield from zip(parts[::2], map(parse, parts[1::2]))


def as_array(value):
    """What a string such as "<f32 1 2 3>" stands for, or None."""
    if isinstance(value, str) and (found := re.fullmatch(r"<([fi])(32|64) (.*)>", value)):
        return np.array(found[3].split()).astype(f"<{found[1]}{int(found[2]) // 8}")
    return None


def with_bins(value):
    if isinstance(value, list):
        return [with_bins(item) for item in value]
    return value if as_array(value) is None else as_array(value).tobytes()


def matches(shown, actual):
    if (array := as_array(shown)) is not None:
        return matches(array.tolist(), np.frombuffer(actual, array.dtype).tolist())
    if isinstance(shown, dict) and isinstance(actual, dict):
        keys = shown.keys() - {MORE}
        complete = keys <= actual.keys() if MORE in shown else keys == actual.keys()
        return complete and all(matches(shown[key], actual[key]) for key in keys)
    if isinstance(shown, list) and isinstance(actual, list):
        if shown[-1:] == [MORE]:
            return all(any(matches(item, other) for other in actual) for item in shown[:-1])
        return len(shown) == len(actual) and all(map(matches, shown, actual))
    if isinstance(shown, str) and isinstance(actual, str) and shown.endswith(MORE):
        return actual.startswith(shown.removesuffix(MORE))
    return shown == (pytest.approx(actual, abs=1e-12) if isinstance(actual, float) else actual)


def test_the_daemon_holds_the_conversation_of_the_examples(rpc):
    received, steps = msgpack.Unpacker(rpc.socket.makefile("rb", 0)), list(conversation())
    assert len(steps) == len(re.findall(r"^(-->|<--)", PAGE, re.M)) > 0
    for direction, message in steps:
        if direction == "-->":
            rpc.socket.sendall(msgpack.packb(with_bins(message)))
        else:
            actual = next(received)
            assert matches(message, actual), f"the page has {message}, the daemon sent {actual}"


def test_every_key_of_info_is_documented(rpc):
    info = rpc.call("info")
    assert [key for key in [*info, *info["limits"]] if f"`{key}`" not in PAGE] == []


def test_every_option_that_the_daemon_names_is_documented(rpc):
    methods = re.findall(r"`(\w+) \[((?:\w+, )*)options\]`", PAGE)
    assert len(methods) >= 21
    for method, parameters in methods:
        refusal = rpc.refused("invalid", method, *[None] * parameters.count(","), {"?": 1})
        options = re.findall(r"'(\w+)'", refusal.message.partition("takes one of")[2])
        assert options and [key for key in options if not re.search(f"`{key}[`:]", PAGE)] == []


def test_every_error_code_of_the_c_api_is_in_the_table():
    header = (ROOT / "core/include/frametree/error.h").read_text()
    refusals = header[header.index("FTREE_INVALID"):header.index("FTREE_REFUSED")]
    table = PAGE[PAGE.index("## Errors"):PAGE.index("## Limits")]
    first_cells = "".join(re.findall(r"^\| (`.*?) \|", table, re.M))
    codes = [code.lower() for code in re.findall(r"FTREE_(\w+),", refusals)]
    assert re.findall(r"`(\w+)`", first_cells) == codes
