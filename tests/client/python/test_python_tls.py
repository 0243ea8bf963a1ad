"""The clients at a tls: address."""

import asyncio
import shutil
from concurrent.futures import ThreadPoolExecutor

import frametree
import numpy as np
import pytest
from certificates import Certificate
from harness import PATIENCE, ROOT, wait_until
from wire_poses import link


@pytest.fixture
def ca(tmp_path):
    return Certificate(tmp_path / "ca")


@pytest.fixture
def robot(tmp_path, ca):
    return Certificate(tmp_path / "robot", "IP:127.0.0.1", ca)


@pytest.fixture
def secure(start_daemon, robot):
    return start_daemon(*robot.flags, listen="tls:127.0.0.1:0")


def blocking_frames(address, **settings):
    with frametree.Client(address, **settings) as client:
        return client.frames()


def async_frames(address, **settings):
    async def main():
        async with frametree.AsyncClient(address, **settings) as client:
            return await client.frames()

    return asyncio.run(main())


@pytest.fixture(params=[blocking_frames, async_frames])
def frames(request):
    return request.param


def test_it_trusts_the_argument_or_the_variable(frames, secure, ca, robot, monkeypatch):
    assert frames(secure.address, tls_ca=ca.file) == {}
    monkeypatch.setenv("FRAMETREE_TLS_CA", str(robot.file))
    assert frames(secure.address) == {}


def test_another_issuer_or_host_is_refused(frames, secure, ca, tmp_path):
    with pytest.raises(frametree.Unreachable, match="not accepted.*FRAMETREE_TLS_CA"):
        frames(secure.address)
    with pytest.raises(frametree.Unreachable, match="not accepted"):
        frames(secure.address, tls_ca=Certificate(tmp_path / "other").file)
    with pytest.raises(frametree.Unreachable, match="not accepted.*localhost"):
        frames(secure.address.replace("127.0.0.1", "localhost"), tls_ca=ca.file)


def test_the_wrong_kind_of_address_is_explained(frames, secure, daemon, ca):
    with pytest.raises(frametree.Invalid, match="tls:"):
        frames(secure.address.removeprefix("tls:"))
    with pytest.raises(frametree.Unreachable, match="TLS"):
        frames(f"tls:{daemon.address}", tls_ca=ca.file, timeout=1)


def test_a_ca_file_may_be_saved_in_any_usual_way(secure, ca, tmp_path):
    text = "# Zürich\n" + ca.file.read_text()
    for encoding in "utf-8", "utf-8-sig", "utf-16", "latin-1":
        (tmp_path / "saved").write_text(text, encoding=encoding, newline="\r\n")
        assert blocking_frames(secure.address, tls_ca=tmp_path / "saved") == {}


@pytest.mark.parametrize("content", [None, b"", b"\x30\x82\xff", b"\n" * (5 << 20)], ids=range(4))
def test_a_ca_file_without_a_certificate_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "trusted").write_bytes(content)
    with pytest.raises(frametree.Invalid, match="trusted"):
        frametree.Client("tls:127.0.0.1:1", tls_ca=tmp_path / "trusted", lazy=True)


def test_large_calls_subscriptions_and_closing_work_inside_tls(secure, ca):
    tree = frametree.Client(secure.address, tls_ca=ca.file)
    tree.set(link("a", x=1))
    cloud = np.arange(600_000.0).reshape(-1, 3)
    assert (tree.transform("world", "a", cloud).data == cloud + [1, 0, 0]).all()
    subscription = tree.subscribe("world", ["a"])
    assert next(subscription).keys() == {"a"} and subscription.get(0) is None
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(tree.lookup, "world", "b", timeout=3600)
        wait_until(lambda: tree.info()["waits"])
        tree.close()
        assert isinstance(waiting.exception(PATIENCE), frametree.Unreachable)


def test_a_replaced_ca_file_is_read_again(secure, ca, tmp_path, monkeypatch):
    shutil.copy(Certificate(tmp_path / "other").file, tmp_path / "trusted")
    monkeypatch.chdir(tmp_path)
    tree = frametree.Client(secure.address, tls_ca="trusted", lazy=True)
    monkeypatch.chdir(ROOT)
    with pytest.raises(frametree.Unreachable):
        tree.frames()
    shutil.copy(ca.file, tmp_path / "trusted")
    assert tree.frames() == {}
