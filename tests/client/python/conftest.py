"""A client of the real daemon, and a relay that loses messages between the two."""

import contextlib
import os
import select
import socket
import threading

import frametree
import msgpack
import pytest
from harness import BUILD
from native_part import can_load_here

frametree.__path__.append(str(BUILD / "python/frametree"))  # for the native part


@pytest.fixture
def native():
    if not can_load_here():
        pytest.skip("test_native_sanitized.py runs the native part under the sanitizers")


@pytest.fixture(autouse=True)
def no_settings_of_the_user(monkeypatch):
    for name in [name for name in os.environ if name.startswith("FRAMETREE_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def tree(daemon):
    with frametree.Client(daemon.address) as client:
        yield client


class Relay:
    """Passes messages on, and lists the methods in `seen`. `faults` maps a method to what befalls
    its next replies: "cut" (the connection ends), "drop" (silence), or bytes to send instead."""

    def __init__(self, daemon, path):
        self.daemon, self.address = daemon, f"unix:{path}"
        self.seen, self.faults = [], {}
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(path))
        self.listener.listen()
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                client = self.listener.accept()[0]
                threading.Thread(target=self.serve, args=[client], daemon=True).start()

    def serve(self, client):
        host, port = self.daemon.address.split(":")
        requests, fault = msgpack.Unpacker(), None
        with contextlib.suppress(OSError), client, socket.create_connection((host, port)) as daemon:
            while data := (ready := select.select([client, daemon], [], [])[0][0]).recv(1 << 16):
                if ready is client:
                    requests.feed(data)
                    for *_, method, _ in requests:
                        self.seen.append(method)
                        fault = (self.faults.get(method) or [None]).pop(0)
                    daemon.sendall(data)
                elif fault == "cut":
                    return
                elif fault != "drop":
                    client.sendall(fault or data)


@pytest.fixture
def relay(daemon, tmp_path):
    relay = Relay(daemon, tmp_path / "relay")
    yield relay
    relay.listener.shutdown(socket.SHUT_RDWR)
    relay.listener.close()
