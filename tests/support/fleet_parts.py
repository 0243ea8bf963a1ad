"""Real NATS brokers, owners that use them, and a network link that can be cut."""

import json
import select
import signal
import socket
import subprocess
import tempfile
import threading
import urllib.request
from shutil import rmtree, which

from harness import BIN, PATIENCE, Daemon, Refusal, clean_environment, wait_until, written_to

PROGRAM = BIN / "frametree-fleet"
NATS_SERVER = which("nats-server") or which("nats-server", path="/usr/sbin")


def reserve_port():
    """Returns a socket that keeps its port from other tests, and lets a server listen on it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


def port_of(holder):
    return holder.getsockname()[1]


class Process:
    """A child that can be started again. `log` gives the output of its latest run."""

    def __init__(self, command, **environment):
        self.command = [str(word) for word in command]
        self.environment = clean_environment(**environment)
        self.process = None

    def start(self):
        self.output = tempfile.TemporaryFile("a+b")
        self.process = subprocess.Popen(
            self.command, stdout=self.output, stderr=self.output, env=self.environment)

    def stop(self, signal_number=signal.SIGTERM):
        """Returns the exit status, or None if it was not running."""
        process, self.process = self.process, None
        if process is None:
            return None
        process.send_signal(signal_number)
        try:
            return process.wait(PATIENCE)
        finally:
            process.kill()

    def wait(self):
        self.process.wait(PATIENCE)
        return self.stop()

    def log(self):
        return written_to(self.output)

    def says(self, text):
        wait_until(lambda: text in self.log(), f"the message {text!r}")


class Broker(Process):
    def __init__(self, folder, config="", jetstream=True, **environment):
        folder.mkdir()
        (folder / "nats.conf").write_text(config)
        self.store = folder / "store"
        self.holders = reserve_port(), reserve_port()
        self.port, self.monitor_port = map(port_of, self.holders)
        self.url = f"nats://127.0.0.1:{self.port}"
        super().__init__([NATS_SERVER, "-c", folder / "nats.conf", "-a", "127.0.0.1", "-p",
                          self.port, "-m", self.monitor_port,
                          *(["-js", "-sd", self.store] if jetstream else [])], **environment)

    def start(self):
        super().start()
        wait_until(lambda: "Server is ready" in self.log() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()

    def erase(self):
        rmtree(self.store)

    def stream(self, owner):
        """What this server knows of the owner's stream, or None."""
        url = f"http://127.0.0.1:{self.monitor_port}/jsz?accounts=1&streams=1"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(url, timeout=PATIENCE) as reply:
            accounts = json.load(reply).get("account_details", [])
        return next((stream for account in accounts for stream in account.get("stream_detail", [])
                     if stream["name"] == f"ft_{owner}"), None)

    def wait_for_stored(self, owner):
        """Waits for the definitions and the poses of an owner that has moving frames."""
        wait_until(lambda: (self.stream(owner) or {}).get("state", {}).get("messages", 0) >= 2,
                   f"the stream of {owner}")


class Owner:
    """A daemon, and the fleet program beside it."""

    def __init__(self, name, daemon: Daemon, url, flags):
        self.name, self.daemon, self.rpc = name, daemon, daemon.connect()
        self.fleet = Process([PROGRAM, "-s", daemon.address, "--nats", url, "--name", name, *flags])

    def call(self, method, *params):
        return self.rpc.call(method, *params)

    def start_daemon(self):
        self.daemon.start()
        self.rpc = self.daemon.connect()

    def frames(self):
        return {entry["frame"]: entry for entry in self.call("frames", {"limit": 10**5})["frames"]}

    def lookup(self, target, source, **options):
        """Returns the pose, or the code of the error."""
        try:
            return self.call("lookup", target, source, options)
        except Refusal as refusal:
            return refusal.code


class Link:
    """A TCP relay to a broker. While it is cut it holds what is sent, as a lossy network does, and
    passes that on afterwards."""

    def __init__(self, broker):
        self.target = ("127.0.0.1", broker.port)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"nats://127.0.0.1:{port_of(self.listener)}"
        self.is_cut = self.is_closed = False
        self.peers = {}
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def run(self):
        while not self.is_closed:
            watched = [] if self.is_cut else [self.listener, *self.peers]
            for ready in select.select(watched, [], [], 0.01)[0]:
                if ready is self.listener:
                    near, far = ready.accept()[0], socket.create_connection(self.target)
                    self.peers.update({near: far, far: near})
                elif ready in self.peers and not self.is_cut:
                    self.pass_on(ready)

    def pass_on(self, source):
        try:
            if data := source.recv(1 << 20):
                return self.peers[source].sendall(data)
        except OSError:
            pass
        for end in source, self.peers[source]:
            del self.peers[end]
            end.close()

    def close(self):
        self.is_closed = True
        self.thread.join()
        for each in self.listener, *self.peers:
            each.close()


class NatsClient:
    """Enough of the NATS protocol to publish and to listen."""

    def __init__(self, broker, **login):
        self.socket = socket.create_connection(("127.0.0.1", broker.port), PATIENCE)
        self.input = self.socket.makefile("rb")
        options = {"verbose": False, "headers": True, "no_responders": True, **login}
        self.socket.sendall(f"CONNECT {json.dumps(options)}\r\n".encode())

    def publish(self, subject, data, reply=""):
        self.socket.sendall(f"PUB {subject} {reply} {len(data)}\r\n".encode() + data + b"\r\n")

    def subscribe(self, subject):
        self.socket.sendall(f"SUB {subject} {subject}\r\nPING\r\n".encode())
        while self.input.readline() != b"PONG\r\n":
            pass

    def receive(self):
        """Returns the subject and the bytes of the next message."""
        while (words := self.input.readline().split())[0] not in (b"MSG", b"HMSG"):
            assert words[0] != b"-ERR", words
            if words[0] == b"PING":
                self.socket.sendall(b"PONG\r\n")
        return words[1].decode(), self.input.read(int(words[-1]) + 2)[:-2]

    def request(self, subject, data=b""):
        self.subscribe("reply")
        self.publish(subject, data, "reply")
        return self.receive()[1]


# ---- Comparing a copy with its original ----

ROBOT = [
    {"frame": "base", "parent": "map", "dynamic": True, "rest": "none"},
    {"frame": "arm", "parent": "base", "translation": [0, 0, 1],
     "joint": {"name": "elbow", "type": "revolute", "axis": [0, 0, 1], "lower": -2, "upper": 2}},
    {"frame": "finger", "parent": "arm", "joint": {
        "name": "grip", "type": "prismatic",
        "mimic": {"joint": "elbow", "multiplier": 0.5, "offset": 0.25}}},
    {"frame": "camera", "parent": "base", "translation": [0.5, 0, 2]},
]
COMPARED = ("kind", "translation", "rotation", "scale", "matrix", "rest", "joint", "newest",
            "position")


def move(owner, value, **options):
    owner.call("publish", [{"frame": "base", "translation": [value, 0, 0]}], options)
    owner.call("set_joints", {"elbow": value % 1}, options)


def normalise(value, prefix):
    """Takes the prefix from names, and rounds numbers."""
    if isinstance(value, dict):
        return {key: normalise(item, prefix) for key, item in value.items()}
    if isinstance(value, list):
        return [normalise(item, prefix) for item in value]
    if isinstance(value, str):
        return value.removeprefix(prefix)
    return float(f"{value:.9g}") if isinstance(value, float) else value


def state_of(owner, prefix=""):
    """The definition and the newest pose of each frame that has the prefix."""
    state = {}
    for name, entry in owner.frames().items():
        if name.startswith(prefix) and entry.get("imported", False) == bool(prefix):
            state[name] = {key: entry.get(key) for key in ("parent", *COMPARED)}
            if entry["kind"] == "dynamic":
                state[name]["pose"] = owner.lookup(entry["parent"], name, format="matrix")
    return {name.removeprefix(prefix): normalise(entry, prefix) for name, entry in state.items()}


def converge(follower, owner):
    """Waits until the follower has an exact copy of the owner's frames."""
    def states():
        return state_of(follower, owner.name + "/"), state_of(owner)
    try:
        wait_until(lambda: (both := states())[0] == both[1])
    except AssertionError:
        copy, original = states()
        wrong = {name: (copy.get(name), original.get(name)) for name in {*copy, *original}
                 if copy.get(name) != original.get(name)}
        raise AssertionError(f"{wrong!r:.3000}\n{follower.fleet.log()}{owner.fleet.log()}")
