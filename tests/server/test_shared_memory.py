"""The daemon's side of shared memory, as a reader with a bare socket sees it."""

import ctypes
import fcntl
import mmap
import os
import resource
import signal
import socket
import struct
from pathlib import Path

import pytest

from harness import SECOND, wait_until

F_SEAL_WRITE = 8
FALLOC_PUNCH_HOLE_KEEP_SIZE = 3


@pytest.fixture
def daemon(start_daemon, tmp_path):
    return start_daemon(listen=f"unix:{tmp_path}/socket")


def share(rpc):
    """Returns the segment as a file."""
    request = rpc.send("mirror_share")
    data, descriptors, _, _ = socket.recv_fds(rpc.socket, 4096, 4)
    rpc.unpacker.feed(data)
    assert rpc.result(request) is None and len(descriptors) == 1
    return open(descriptors[0], "r+b", buffering=0)


def segments(daemon):
    """How many mappings and descriptors of segments the daemon has."""
    process = Path(f"/proc/{daemon.process.pid}")
    links = [os.path.realpath(each) for each in (process / "fd").iterdir()]
    return sum("memfd:" in line for line in (process / "maps").read_text().splitlines() + links)


def changes(rpc):
    rpc.call("mirror_sync")
    messages, rpc.notifications = rpc.notifications, []
    return [params[0] for _, params in messages]


def publish(rpc, stamp, **more):
    rpc.call("publish", [{"frame": "cart", "parent": "world", "stamp": stamp, **more}])


def test_a_reader_cannot_change_the_segment(daemon):
    libc = ctypes.CDLL(None)
    with share(daemon.connect()) as given, open(f"/proc/self/fd/{given.fileno()}", "r+b") as again:
        size = os.fstat(given.fileno()).st_size
        for fd in given.fileno(), again.fileno():
            for attempt in (
                lambda: os.pwrite(fd, b"x", 0),
                lambda: os.ftruncate(fd, 4096),
                lambda: os.ftruncate(fd, size + 4096),
                lambda: mmap.mmap(fd, 4096),
                lambda: fcntl.fcntl(fd, fcntl.F_ADD_SEALS, F_SEAL_WRITE),
            ):
                with pytest.raises(PermissionError):
                    attempt()
            start, length = ctypes.c_int64(0), ctypes.c_int64(4096)
            assert libc.fallocate64(fd, FALLOC_PUNCH_HOLE_KEEP_SIZE, start, length) == -1
            libc.mmap.restype = ctypes.c_void_p
            address = libc.mmap(None, 4096, mmap.PROT_READ, mmap.MAP_SHARED, fd, start)
            view = ctypes.c_void_p(address)
            assert libc.mprotect(view, 4096, mmap.PROT_READ | mmap.PROT_WRITE) == -1
            assert libc.munmap(view, 4096) == 0


def test_the_segment_exists_only_while_it_has_a_reader(daemon, rpc):
    publish(rpc, 1)
    assert segments(daemon) == 0
    first, second = daemon.connect(), daemon.connect()
    with share(first) as one, share(second) as other:
        assert os.path.samestat(os.fstat(one.fileno()), os.fstat(other.fileno()))
    first.call("mirror_unshare")
    assert segments(daemon) == 2
    second.close()
    wait_until(lambda: segments(daemon) == 0)


def test_a_stream_reuses_the_segments_memory(daemon, rpc):
    def stream(first):
        for second in range(first, first + 30):
            rpc.call("publish", [{"frame": "cart", "parent": "world", "stamp": second * SECOND + i}
                                 for i in range(200)])
        rpc.call("remove", "cart")
        return os.fstat(segment.fileno()).st_blocks * 512

    with share(daemon.connect()) as segment:
        taken = stream(0)
        assert stream(100) == taken < 4 * 2200 * 64 + (64 << 10)


@pytest.mark.parametrize("kind", ["plain", "scaled", "after a reparent"])
def test_samples_send_nothing_to_a_reader(daemon, rpc, kind):
    more = {"scale": [2, 2, 2]} if kind == "scaled" else {}
    publish(rpc, 10, **more)
    if kind == "after a reparent":
        rpc.call("set", [{"frame": "tray", "parent": "world"}])
        rpc.call("reparent", "cart", "tray", {"stamp": 10})
    publish(rpc, 20, **more)
    reader = daemon.connect()
    with share(reader) as segment:
        reader.call("mirror")
        [snapshot] = changes(reader)
        [cart] = [entry for entry in snapshot["frames"] if "slot" in entry]
        assert "samples" not in cart and "world" in cart["parent_ids"][1::2]
        publish(rpc, 30, **more)
        assert changes(reader) == []
        versions = os.pread(segment.fileno(), 256, cart["slot"])
        assert {struct.unpack_from("<q", versions, at + 24)[0] for at in (0, 128)} == {20, 30}

    reader.call("mirror_unshare")
    [snapshot] = changes(reader)
    assert snapshot["reset"] and "shape" not in snapshot
    assert any("samples" in entry for entry in snapshot["frames"])


def test_sharing_needs_a_token_a_unix_socket_and_a_new_connection(start_daemon, tmp_path):
    start_daemon().connect().refused("invalid", "mirror_share")
    (tmp_path / "token").write_text("secret")
    daemon = start_daemon("--read-token-file", tmp_path / "token", listen=f"unix:{tmp_path}/s")
    reader = daemon.connect()
    reader.refused("denied", "mirror_share")
    assert segments(daemon) == 0
    reader.call("hello", {"token": "secret"})
    share(reader).close()
    reader.refused("invalid", "mirror_share")


def test_a_token_that_is_gone_gets_no_more_samples_from_the_segment(start_daemon, tmp_path):
    (tmp_path / "access").write_text("writer one *\nstays two\nleaves three\n")
    daemon = start_daemon("--access", tmp_path / "access", listen=f"unix:{tmp_path}/s")
    writer, stays, leaves = (daemon.connect() for _ in range(3))
    for rpc, token in (writer, "one"), (stays, "two"), (leaves, "three"):
        rpc.call("hello", {"token": token})
    publish(writer, 1)
    with share(stays), share(leaves) as segment:
        stays.call("mirror")
        [cart] = [entry for entry in changes(stays)[0]["frames"] if "slot" in entry]
        (tmp_path / "access").write_text("writer one *\nstays two\n")
        daemon.process.send_signal(signal.SIGHUP)
        wait_until(lambda: "reloaded" in daemon.log())
        before = os.pread(segment.fileno(), 256, cart["slot"])
        publish(writer, 2)
        assert any("samples" in entry for page in changes(stays) for entry in page["frames"])
        assert os.pread(segment.fileno(), 256, cart["slot"]) == before


def test_a_segment_that_cannot_be_made_is_refused(daemon, rpc):
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
    assert "shared memory" in rpc.refused("limit", "mirror_share").message
    assert segments(daemon) == 0 and rpc.call("mirror") is None
