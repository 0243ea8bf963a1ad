"""The real daemon as a child process, and a bare msgpack-RPC connection to it."""

import os
import select
import signal
import socket
import ssl
import subprocess
import tempfile
import time
import weakref
from pathlib import Path

import msgpack

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FRAMETREE_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"
DATA = Path(os.environ.get("FRAMETREE_TEST_DATA", ROOT.parent / "shared" / "data"))
PATIENCE = 30  # seconds; only a failing test waits this long
SECOND = 10**9


def clean_environment(**extra):
    """The environment without the user's own frametree settings."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("FRAMETREE_")}
    return {**kept, **extra}


def wait_until(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return value


def written_to(file):
    """A child shares the file's offset, so a seek here would make it overwrite its own output."""
    return os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0).decode(errors="replace")


class Refusal(Exception):
    def __init__(self, code, message, details):
        super().__init__(f"{code}: {message}")
        self.code, self.message, self.details = code, message, details


class Rpc:
    def __init__(self, address, ca=None):
        if address.startswith("unix:"):
            self.socket = socket.socket(socket.AF_UNIX)
            self.socket.settimeout(PATIENCE)
            self.socket.connect(address[5:])
        else:
            host, port = address.removeprefix("tls:").rsplit(":", 1)
            self.socket = socket.create_connection((host.strip("[]"), int(port)), PATIENCE)
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if address.startswith("tls:"):
            self.socket = ssl.create_default_context(cafile=ca).wrap_socket(
                self.socket, server_hostname=host.strip("[]"), suppress_ragged_eofs=False)
        self.unpacker = msgpack.Unpacker(max_buffer_size=1 << 27)
        self.last_id = 0
        self.replies = {}
        self.notifications = []

    def send(self, method, *params):
        """Sends a request without waiting, and returns its id."""
        self.last_id += 1
        self.socket.sendall(msgpack.packb([0, self.last_id, method, params]))
        return self.last_id

    def notify(self, method, *params):
        self.socket.sendall(msgpack.packb([2, method, params]))

    def receive(self):
        """Files one more message under `replies` or `notifications`."""
        while (message := next(self.unpacker, None)) is None:
            data = self.socket.recv(1 << 20)
            if not data:
                raise ConnectionError("the daemon closed the connection")
            self.unpacker.feed(data)
        if message[0] == 1:
            self.replies[message[1]] = message[2:]
        else:
            self.notifications.append(message[1:])

    def result(self, request_id):
        while request_id not in self.replies:
            self.receive()
        error, result = self.replies.pop(request_id)
        if error is not None:
            raise Refusal(*error)
        return result

    def call(self, method, *params):
        return self.result(self.send(method, *params))

    def refused(self, code, method, *params):
        """Asserts that the call is refused with this code, and returns the refusal."""
        try:
            result = self.call(method, *params)
        except Refusal as refusal:
            assert refusal.code == code, refusal
            return refusal
        raise AssertionError(f"{method} gave {result!r:.200} instead of {code}")

    def notification(self):
        """The next notification, as [method, params]."""
        while not self.notifications:
            self.receive()
        return self.notifications.pop(0)

    def close(self):
        self.socket.close()


class Daemon:
    def __init__(self, *flags, db=":memory:", listen=None, program=None, **popen):
        self.command = [program or BIN / "frametreed", "--db", db, *flags]
        self.address = listen or self.reserve_address()
        self.popen = {"env": clean_environment(), **popen}
        self.connections = []
        self.stderr = tempfile.TemporaryFile("a+b")
        self.start()

    def reserve_address(self):
        """Holds a port without listening on it, so that no other test is given that port while this
        daemon is stopped."""
        holder = socket.socket()
        weakref.finalize(self, holder.close)
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{holder.getsockname()[1]}"

    def start(self):
        """Starts it; after a stop, on the same address and database."""
        command = [str(word) for word in (*self.command, "--listen", self.address)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=self.stderr, bufsize=0, **self.popen
        )
        self.addresses = []
        for _ in range(command.count("--listen")):
            ready = select.select([self.process.stdout], [], [], PATIENCE)[0]
            line = self.process.stdout.readline().decode() if ready else ""
            if not line.startswith("listening on "):
                self.stop(signal.SIGKILL)
                raise AssertionError(f"the daemon did not start: {self.log()}")
            self.addresses.append(line.removeprefix("listening on ").rstrip("\n"))
        self.address = self.addresses[-1]

    def stop(self, signal_number=signal.SIGTERM):
        """Returns the exit status."""
        self.process.send_signal(signal_number)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdout.close()
            while self.connections:
                self.connections.pop().close()

    def restart(self):
        assert self.stop() == 0, self.log()
        self.start()

    def log(self):
        return written_to(self.stderr)

    def connect(self, ca=None):
        self.connections.append(Rpc(self.address, ca))
        return self.connections[-1]

    def cli(self, *arguments, check=True, **run):
        """Runs the CLI against this daemon. With `check`, it must succeed."""
        run = {"env": clean_environment(), "text": True, "timeout": 4 * PATIENCE, **run}
        command = [str(word) for word in (BIN / "frametree", "-s", self.address, *arguments)]
        done = subprocess.run(command, capture_output=True, **run)
        assert not check or done.returncode == 0, done.stderr
        return done
