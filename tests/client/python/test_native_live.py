"""A Tree and a Mirror with threads, waits, signals, forks and a daemon that goes away."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import frametree
import numpy as np
import pytest
from certificates import Certificate
from harness import PATIENCE, ROOT, wait_until
from wire_poses import link, ns, sample

pytestmark = pytest.mark.usefixtures("native")


@pytest.fixture(params=["tree", "unix", "tcp"])
def ends(request, start_daemon, tmp_path):
    """Something to write to, and something local that sees the writes."""
    if request.param == "tree":
        yield (frametree.Tree(),) * 2
        return
    daemon = start_daemon(listen=f"unix:{tmp_path}/s" if request.param == "unix" else None)
    with frametree.Client(daemon.address) as writer, frametree.Mirror(daemon.address) as reader:
        yield writer, reader


def test_each_kind_of_read_waits_for_the_write_of_another_thread(ends):
    writer, reader = ends
    query, wait = reader.prepare_query("world", ["a"]), {"timeout": PATIENCE}
    reads = [
        lambda: reader.lookup("world", "a", time=ns(1), **wait).translation[0],
        lambda: reader.lookup_many("world", ["a"], time=ns(1), **wait)["a"].translation[0],
        lambda: reader.trajectory("world", "a", [ns(1)], **wait)[0, 0],
        lambda: reader.transform("world", "a", [[0, 0, 0]], times=[ns(1)], **wait).data[0, 0],
        lambda: reader.velocity("world", "a", time=ns(1), **wait).linear[0],
        lambda: query.read(time=ns(1), **wait)[0, 0],
    ]
    with ThreadPoolExecutor(len(reads)) as pool:
        waiting = [pool.submit(read) for read in reads]
        writer.publish(sample("a", 0))
        with pytest.raises(frametree.Timeout):
            reader.lookup("world", "a", time=ns(1), timeout=0.05)
        assert not any(each.done() for each in waiting)
        writer.publish(sample("a", 2, x=2))
        assert [each.result() for each in waiting] == pytest.approx([1] * len(reads))


def test_closing_ends_a_wait_and_every_later_call(ends):
    reader = ends[1]
    query = reader.prepare_query("world", ["a"])
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(reader.lookup, "world", "a", timeout=2 * PATIENCE)
        wait_until(waiting.running)
        reader.close()
        assert isinstance(waiting.exception(PATIENCE), frametree.Unreachable)
    for call in query.read, reader.frames, lambda: reader.lookup("a", "a"):
        with pytest.raises(frametree.Unreachable, match="closed"):
            call()
    reader.close()


def test_ctrl_c_ends_a_wait(ends):
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            ends[1].lookup("world", "a", timeout=3600)
    finally:
        signal.signal(signal.SIGALRM, earlier)


def test_readers_never_see_half_a_write(ends):
    """`b` undoes the shift of `a`, while other frames come and go so that memory moves."""
    writer, reader = ends
    writer.publish([sample("a", 0), sample("b", 0, parent="a")])
    reader.lookup("world", "b", timeout=PATIENCE)
    query, done = reader.prepare_query("world", ["b"] * 300), threading.Event()
    reads = [
        lambda: reader.lookup("world", "b").translation, lambda: query.read()[:, 0],
        lambda: query.read()[:, 0],
        lambda: reader.transform("world", "b", np.zeros((9999, 3))).data,
    ]

    def repeat(read):
        while not done.wait(0.0001):
            assert not read().any()

    with ThreadPoolExecutor(len(reads)) as pool:
        running = [pool.submit(repeat, read) for read in reads]
        try:
            for i in range(1, 100):
                writer.publish([sample("a", i / 99, x=i), sample("b", i / 99, -i, parent="a")])
                writer.set([link(f"{i}/{j}", "b") for j in range(i)], replace="b")
        finally:
            done.set()
        assert [each.result() for each in running] == [None] * len(reads)


def test_a_long_call_releases_the_gil():
    """No switch is forced, so the other thread can only run while the call has let go."""
    tree, ran, go = frametree.Tree(), [], threading.Event()
    tree.publish([sample("a", 0), sample("a", 1)])
    thread = threading.Thread(target=lambda: ran.append(go.wait()))
    times, interval = np.arange(200_000), sys.getswitchinterval()
    sys.setswitchinterval(10 * PATIENCE)
    try:
        thread.start()
        go.set()
        assert any(tree.trajectory("world", "a", times).size and ran for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_a_frame_with_a_ttl_vanishes_without_another_write(ends):
    writer, reader = ends
    writer.set(link("camera"))
    writer.publish(link("stays", "camera"), ttl=3600)
    writer.publish(link("goes", "camera"), ttl=0.01)
    getattr(reader, "sync", list)()
    wait_until(lambda: reader.frames().keys() == {"world", "camera", "stays"})


def test_a_mirror_tells_of_its_state_and_of_a_lost_daemon(daemon, tree):
    with frametree.Mirror(daemon.address, frames=["a"]) as strict, \
            frametree.Mirror(daemon.address, answer_offline=True) as lenient:
        tree.set([link("a", x=1), link("b")])
        strict.sync()
        lenient.sync()
        assert strict.frames().keys() == {"world", "a"} and strict.state.connected
        assert strict.info()["frames"] == 3 and strict.log()[0]["method"] == "set"
        assert not hasattr(strict, "set")
        assert daemon.stop() == 0
        wait_until(lambda: not strict.state.connected and not lenient.state.connected)
        assert lenient.lookup("world", "a").translation[0] == 1
        for call in lambda: strict.lookup("world", "a"), lambda: frametree.Mirror(daemon.address):
            with pytest.raises(frametree.Unreachable):
                call()
        frametree.Mirror(daemon.address, lazy=True).close()
        daemon.start()
        wait_until(lambda: strict.state.connected)
        assert strict.lookup("world", "a").translation[0] == 1


def test_a_mirror_needs_the_token(start_daemon, tmp_path):
    (tmp_path / "token").write_text("a long enough secret\n")
    (tmp_path / "token").chmod(0o600)
    address = start_daemon("--token-file", tmp_path / "token").address
    with pytest.raises(frametree.Denied):
        frametree.Mirror(address)
    with frametree.Mirror(address, token="a long enough secret") as mirror:
        assert mirror.frames() == {}


def test_a_forked_child_is_refused_the_mirror_that_no_longer_updates(daemon, tree):
    tree.set(link("a"))
    with frametree.Mirror(daemon.address) as mirror:
        if (child := os.fork()) == 0:
            try:
                mirror.lookup("world", "a")
            except frametree.Unreachable:
                mirror.close()
                os._exit(0)
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        tree.set(link("a", x=2))
        mirror.sync()
        assert mirror.lookup("world", "a").translation[0] == 2


def test_a_mirror_and_load_verify_a_tls_address(start_daemon, tmp_path):
    robot = Certificate(tmp_path / "robot", "IP:127.0.0.1")
    address = start_daemon(*robot.flags, listen="tls:127.0.0.1:0").address
    loaded = frametree.Client(address, tls_ca=robot.file).load(ROOT / "docs/examples/arm.urdf")
    with frametree.Mirror(address, tls_ca=robot.file) as mirror:
        assert mirror.frames().keys() == set(loaded.frames)
    with pytest.raises(frametree.Unreachable, match="not accepted"):
        frametree.Mirror(address)
