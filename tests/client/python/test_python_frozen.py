"""A daemon that is frozen, one that is only slow, and a resolver that does not answer."""

import asyncio
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import frametree
import pytest
from certificates import Certificate
from harness import PATIENCE, wait_until
from wire_poses import link

LONGER_THAN_A_PROBE = 1.5


def in_parallel(*calls):
    """What each call returned or raised."""
    with ThreadPoolExecutor(len(calls)) as pool:
        return [each.exception() or each.result() for each in [pool.submit(c) for c in calls]]


@pytest.mark.parametrize("kind", ["unix", "tls"])
def test_everything_notices_a_frozen_daemon_and_goes_on_after_it(start_daemon, tmp_path, kind):
    if kind == "tls":
        robot = Certificate(tmp_path / "robot", "IP:127.0.0.1")
        daemon, trust = start_daemon(*robot.flags, listen="tls:127.0.0.1:0"), {"tls_ca": robot.file}
    else:
        daemon, trust = start_daemon(listen=f"unix:{tmp_path}/s"), {}
    tree = frametree.Client(daemon.address, **trust)
    tree.set(link("a", x=1))
    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    all_connected = threading.Barrier(5, lambda: daemon.process.send_signal(signal.SIGSTOP))

    def once_frozen(call, *args, **options):
        def run():
            tree.info()
            all_connected.wait(PATIENCE)
            wait_until(lambda: "T (stopped)" in open(f"/proc/{daemon.process.pid}/status").read())
            return call(*args, **options)

        return run

    async def on_a_loop():
        async with frametree.AsyncClient(daemon.address, **trust) as client:
            updates = await client.subscribe("world", ["a"])
            await anext(updates)
            await asyncio.to_thread(once_frozen(list))
            return await asyncio.gather(
                client.lookup("world", "b", timeout=3600), anext(updates),
                frametree.AsyncClient(daemon.address, **trust).info(), return_exceptions=True,
            )

    try:
        read, wait, write, new, (async_wait, update, async_new), blocking_update = in_parallel(
            once_frozen(tree.lookup, "world", "a"),
            once_frozen(tree.lookup, "world", "b", timeout=3600),
            once_frozen(tree.publish, link("x" * (16 << 20)), confirm=False),
            once_frozen(frametree.Client, daemon.address, **trust),
            lambda: asyncio.run(on_a_loop()),
            lambda: wait_until(lambda: subscription.get(0)),
        )
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    errors = [read, wait, write, async_wait, new, async_new, update["a"], blocking_update["a"]]
    assert [e.code for e in errors] == ["no_reply"] * 4 + ["unreachable"] * 4
    assert all("frozen" in error.message for error in errors), errors
    assert next(subscription)["a"] == tree.lookup("world", "a")


def test_an_edit_and_a_client_with_a_timeout_outlast_a_pause(daemon, tree):
    async def edit_on_a_loop():
        async with frametree.AsyncClient(daemon.address) as client:
            await asyncio.to_thread(pause)
            return await client.set(link("b"))

    def edit():
        tree.info()
        pause()
        return tree.set(link("a"))

    def read():
        pause()
        return frametree.Client(daemon.address, timeout=PATIENCE).lookup_many(None, [])

    def resume():
        pause()
        time.sleep(LONGER_THAN_A_PROBE)
        daemon.process.send_signal(signal.SIGCONT)

    barrier = threading.Barrier(4, lambda: daemon.process.send_signal(signal.SIGSTOP), PATIENCE)
    pause = barrier.wait
    assert in_parallel(edit, lambda: asyncio.run(edit_on_a_loop()), read, resume) == [
        [], [], {}, None
    ]


def test_long_waits_and_idle_subscriptions_are_not_taken_for_a_frozen_daemon(daemon, tree):
    async def on_a_loop():
        async with frametree.AsyncClient(daemon.address) as client:
            updates = await client.subscribe("world", ["a"])
            await anext(updates)
            with pytest.raises(frametree.Timeout):
                await client.lookup("world", "a", timeout=LONGER_THAN_A_PROBE)
            return await updates.get(0)

    def wait():
        with pytest.raises(frametree.Timeout):
            tree.lookup("world", "a", timeout=LONGER_THAN_A_PROBE)
        return tree.frames()

    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    assert in_parallel(
        wait, lambda: asyncio.run(on_a_loop()), lambda: subscription.get(LONGER_THAN_A_PROBE)
    ) == [{}, None, None]


def test_a_daemon_that_answers_others_gets_the_whole_timeout(relay, monkeypatch):
    monkeypatch.setattr(frametree._settings, "_DEFAULT_TIMEOUT", 2)
    relay.faults["frames"] = ["drop", "drop"]
    errors = in_parallel(
        frametree.Client(relay.address).frames,
        lambda: asyncio.run(frametree.AsyncClient(relay.address).frames()),
    )
    assert all("was silent for" in error.message for error in errors), errors


@pytest.fixture
def resolver(monkeypatch):
    """Gives loopback for every name, but only while the event is set."""
    answers, real = threading.Event(), socket.getaddrinfo

    def getaddrinfo(host, port, family=0, type=0, proto=0, flags=0):
        if not flags & socket.AI_NUMERICHOST:
            assert answers.wait(PATIENCE)
            host = "127.0.0.1"
        return real(host, port, family, type, proto, socket.AI_NUMERICHOST)

    monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)
    yield answers
    answers.set()


def test_resolving_does_not_block_the_loop_or_outlast_the_timeout(daemon, resolver):
    address = daemon.address.replace("127.0.0.1", "robot")
    with pytest.raises(frametree.Unreachable, match="not resolved"):
        frametree.Client(address, timeout=0.05)

    async def main():
        asyncio.get_running_loop().call_later(0.05, resolver.set)
        async with frametree.AsyncClient(address) as client:
            return await client.frames()

    assert asyncio.run(main()) == {}


def test_resolving_does_not_block_a_poll_of_a_subscription(daemon, resolver):
    resolver.set()
    tree = frametree.Client(daemon.address.replace("127.0.0.1", "robot"), timeout=2 * PATIENCE)
    subscription = tree.subscribe("world", ["a"])
    next(subscription)
    resolver.clear()
    daemon.restart()
    assert next(subscription)["a"].code == "unreachable"
    assert [subscription.get(0), subscription.get(0.05)] == [None, None]
    resolver.set()
    assert next(subscription)["a"].code == "unknown_frame"
