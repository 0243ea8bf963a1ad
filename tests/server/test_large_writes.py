"""Lookups are answered in the middle of a large write, and never see part of it."""

import select

import pytest
from harness import SECOND, Refusal, wait_until
from strain import fan
from wire_poses import link, x_of

COUNT = 20_000


def has_reply(rpc):
    return bool(select.select([rpc.socket], [], [], 0)[0])


def lookups_ahead_of_info(daemon, request):
    """Returns the most lookups that were answered while one `info` waited. The loop takes the
    connections in turn, so it would answer only one or two."""
    writer, reader, slow = (daemon.connect() for _ in range(3))
    sent, most = writer.send(*request), 0
    while not has_reply(writer):
        info, count = slow.send("info"), 0
        while not has_reply(slow):
            assert x_of(reader, "arm", max_age=100, strict=True) == 7
            count += 1
        slow.result(info)
        most = max(most, count)
    writer.result(sent)
    for rpc in (writer, reader, slow):
        rpc.close()
    return most


@pytest.mark.parametrize("in_memory", [True, False])
@pytest.mark.parametrize("method", ["set", "publish", "remove"])
def test_lookups_of_other_frames_go_on(start_daemon, db, method, in_memory):
    daemon = start_daemon(db=":memory:" if in_memory else db)
    rpc = daemon.connect()
    rpc.call("set", [link("arm", x=7)])
    parts = [link(f"f{i}", "shelf") for i in range(COUNT)]

    def goes_on():
        frames = [link("shelf"), *(parts if method == "remove" else [])]
        rpc.call("set", frames, {"replace": "shelf"})
        arguments = ("shelf", {"recursive": True}) if method == "remove" else (parts,)
        return lookups_ahead_of_info(daemon, (method, *arguments)) >= 5

    wait_until(goes_on)


def test_lookups_in_the_middle_of_a_write_are_counted(daemon):
    writer, reader = daemon.connect(), daemon.connect()
    writer.call("set", [link("arm", x=7)])
    sent, count = writer.send("set", [link(f"f{i}", "shelf") for i in range(COUNT)]), 0
    while not has_reply(writer):
        assert x_of(reader, "arm") == 7
        count += 1
    writer.result(sent)
    assert reader.call("metrics")["methods"]["lookup"]["requests"] == count


@pytest.mark.parametrize("method", ["set", "publish"])
def test_no_lookup_sees_half_a_write_or_one_that_is_refused(daemon, method):
    writer, reader = daemon.connect(), daemon.connect()
    first, last = "f0", f"f{COUNT - 1}"
    for x in range(3):
        frames = [{**frame, "translation": [x, 0, 0]} for frame in fan(COUNT)]
        options = {"stamp": x * SECOND} if method == "publish" else {}
        sent = writer.send(method, frames, options)
        while x > 0 and not has_reply(writer):
            assert reader.call("lookup", first, last)["translation"] == [0, 0, 0]
        writer.result(sent)
    sent = writer.send(method, [*fan(COUNT), link("a", "b"), link("b", "a")], options)
    while not has_reply(writer):
        assert x_of(reader, first) == 2
    with pytest.raises(Refusal, match="cycle"):
        writer.result(sent)
