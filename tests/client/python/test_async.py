"""AsyncClient against the real daemon."""

import asyncio
import functools

import frametree
import numpy as np
import pytest
from harness import PATIENCE
from wire_poses import assert_close, joint, link, ns, sample


def on_a_loop(test):
    @functools.wraps(test)
    def run(**fixtures):
        asyncio.run(asyncio.wait_for(test(**fixtures), 2 * PATIENCE))

    return run


async def until(condition):
    while not await condition():
        await asyncio.sleep(0.01)


async def has(client, key, count):
    return (await client.info())[key] == count


def test_it_has_every_method_of_the_client():
    public = [{n for n in dir(k) if n[0] != "_"} for k in (frametree.Client, frametree.AsyncClient)]
    assert public[0] == public[1]


@on_a_loop
async def test_writes_reads_and_errors(daemon):
    async with frametree.AsyncClient(daemon.address) as tree:
        assert await tree.set([joint("j", parent="a")]) == []
        await tree.publish([sample("a", 0), sample("a", 2, x=2)], confirm=False)
        await tree.prepare_joints(["j"]).write([0.5], stamp=0)
        assert (await tree.lookup("world", "j")).translation[0] == 2.5
        cloud = await tree.transform("world", "a", np.zeros((2, 3)), times=[0, ns(1)])
        assert_close(cloud.data[:, 0], [0, 1])
        assert (await tree.frames()).keys() == {"world", "a", "j"}
        await tree.hello(name="other")
        assert (await tree.lock("j"))["by"] == "other"
        with pytest.raises(frametree.UnknownFrame):
            await tree.lookup("world", "b")
    with pytest.raises(frametree.Unreachable, match="closed"):
        await tree.info()


@on_a_loop
async def test_many_requests_are_in_flight_on_one_connection(daemon):
    tree = frametree.AsyncClient(daemon.address)
    waits = asyncio.gather(*(tree.lookup("world", f"f{i}", timeout=PATIENCE) for i in range(300)))
    await until(lambda: has(tree, "waits", 300))
    assert await has(tree, "connections", 1)
    await tree.set(link(f"f{i}", x=i) for i in range(300))
    assert [pose.translation[0] for pose in await waits] == list(range(300))
    await tree.close()


@on_a_loop
async def test_cancelled_waits_disturb_nothing_and_do_not_use_up_the_limit(daemon):
    async with frametree.AsyncClient(daemon.address) as tree:
        survivor = asyncio.create_task(tree.lookup("world", "b", timeout=PATIENCE))
        for _ in range(6):
            tasks = [asyncio.create_task(tree.lookup("world", "a", timeout=99)) for _ in range(200)]
            await asyncio.sleep(0)
            await tree.info()
            assert all(task.cancel() for task in tasks)
            await asyncio.wait(tasks)
        await tree.set([link("a", x=1), link("b", x=2)])
        assert (await survivor).translation[0] == 2
        assert (await tree.lookup("world", "a")).translation[0] == 1


@on_a_loop
async def test_a_subscription_goes_on_through_a_cancelled_read_and_a_restart(daemon):
    async with frametree.AsyncClient(daemon.address) as tree:
        await tree.set(link("a", x=1))
        async with tree.subscribe("world", ["a"]) as updates:
            assert (await anext(updates))["a"].translation[0] == 1
            with pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(anext(updates), 0.02)
            assert await updates.get(0) is None
            assert daemon.stop() == 0
            assert isinstance((await anext(updates))["a"], frametree.Unreachable)
            daemon.start()
            await tree.set(link("a", x=2))
            async for update in updates:
                if update["a"].translation[0] == 2:
                    updates.close()
        await until(lambda: has(tree, "subscriptions", 0))


@on_a_loop
async def test_a_read_is_asked_again_and_a_write_never(relay):
    async with frametree.AsyncClient(relay.address) as tree:
        relay.faults = {"set": ["cut"], "lookup": ["cut"]}
        with pytest.raises(frametree.NoReply, match="may or may not"):
            await tree.set(link("a", x=1))
        assert (await tree.lookup("world", "a")).translation[0] == 1
        assert (relay.seen.count("set"), relay.seen.count("lookup")) == (1, 2)


@on_a_loop
async def test_without_a_daemon_it_is_unreachable(tmp_path):
    tree = frametree.AsyncClient(f"unix:{tmp_path}/none")
    found = await asyncio.gather(tree.info(), tree.set(link("a")), return_exceptions=True)
    assert [type(each) for each in found] == [frametree.Unreachable] * 2


@on_a_loop
async def test_closing_delivers_unconfirmed_writes(daemon, tree):
    async with frametree.AsyncClient(daemon.address) as client:
        for i in range(2000):
            await client.publish(link("a"), stamp=i, confirm=False)
    assert tree.lookup("world", "a", time=1999, timeout=PATIENCE).stamp == 1999
