"""Reads the daemon's log of changes, and replays it as an oracle for the tree."""

from wire_poses import listing

DEFINITION = "frame parent translation rotation scale matrix exact dynamic rest joint locked"


def changes(rpc, **options):
    """The whole log, newest first."""
    found, cursor = [], None
    while True:
        page = rpc.call("log", {**options, "cursor": cursor})
        found += page["changes"]
        if (cursor := page["cursor"]) is None:
            return found


def revision(rpc):
    return rpc.call("info")["revision"]


def defined(rpc):
    """Each frame's definition, as a change shows it."""
    return {
        name: {key: entry[key] for key in DEFINITION.split() if key in entry}
        for name, entry in listing(rpc).items()
    }


def assert_log_agrees(rpc, is_checked=lambda name: True):
    """Walks back from the tree through the log. Each change must have left the state that the next
    one found, and a log that starts at revision 1 must lead back to nothing."""
    log, newest = changes(rpc), revision(rpc)
    assert [change["revision"] for change in log] == list(range(newest, newest - len(log), -1))
    assert log or newest == 0
    state = defined(rpc)
    for change in log:
        assert "omitted" not in change and list(change["before"]) == list(change["after"]) != []
        for name in filter(is_checked, change["after"]):
            assert state.get(name) == change["after"][name], change["revision"]
            state[name] = change["before"][name]
    if len(log) == newest:
        assert [name for name in filter(is_checked, state) if state[name]] == []
