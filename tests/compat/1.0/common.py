"""What the programs of this release share: a comparison, and a bare msgpack-RPC connection."""

import socket

import msgpack

S = 10**9
HALF = 0.5**0.5
IDENTITY = [0, 0, 0, 1]
QUARTER = [0, 0, HALF, HALF]  # a quarter turn about z
SHEAR = [[1, 0.5, 0, 1], [0, 1, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1]]


def expect(actual, wanted, where="the answer"):
    """Maps may have more keys than wanted. A type stands for any value of that type."""
    if hasattr(actual, "tolist"):
        actual = actual.tolist()
    problem = f"{where} is {actual!r}, not {wanted!r}"
    if isinstance(wanted, type):
        assert isinstance(actual, wanted), problem
    elif isinstance(wanted, dict):
        assert isinstance(actual, dict) and wanted.keys() <= actual.keys(), problem
        if "stamp" in wanted and ("translation" in wanted or "matrix" in wanted):
            for key in ("scale", "at_rest", "restored"):  # in a pose, their absence has a meaning
                assert key in wanted or not actual.get(key), problem
        for key, value in wanted.items():
            if key in ("rotation", "quat") and sum(a * b for a, b in zip(actual[key], value)) < 0:
                value = [-part for part in value]
            expect(actual[key], value, f"{where}[{key!r}]")
    elif isinstance(wanted, list):
        assert isinstance(actual, (list, tuple)) and len(actual) == len(wanted), problem
        for index, value in enumerate(wanted):
            expect(actual[index], value, f"{where}[{index}]")
    elif type(wanted) in (int, float):
        assert type(actual) in (int, float) and abs(actual - wanted) < 1e-9, problem
    else:
        assert type(actual) is type(wanted) and actual == wanted, problem


def pose(stamp, translation, rotation=IDENTITY, **more):
    return {"stamp": stamp, "translation": translation, "rotation": rotation, **more}


class Rpc:
    def __init__(self, address):
        if address.startswith("unix:"):
            self.socket = socket.socket(socket.AF_UNIX)
            self.socket.connect(address[5:])
        else:
            host, port = address.rsplit(":", 1)
            self.socket = socket.create_connection((host, int(port)))
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.settimeout(30)
        self.messages = msgpack.Unpacker(self.socket.makefile("rb", buffering=0))
        self.last_id = 0
        self.replies = {}
        self.notifications = []

    def send(self, method, *params):
        self.last_id += 1
        self.socket.sendall(msgpack.packb([0, self.last_id, method, params]))
        return self.last_id

    def notify(self, method, *params):
        self.socket.sendall(msgpack.packb([2, method, params]))

    def receive(self):
        message = next(self.messages)
        if message[0] == 1:
            _, request, error, result = message
            self.replies[request] = error, result
        else:
            _, method, params = message
            self.notifications.append([method, params])

    def reply(self, request):
        """Returns (error, result)."""
        while request not in self.replies:
            self.receive()
        return self.replies.pop(request)

    def notification(self):
        while not self.notifications:
            self.receive()
        return self.notifications.pop(0)

    def call(self, method, *params):
        error, result = self.reply(self.send(method, *params))
        assert error is None, (method, params, error)
        return result

    def refused(self, code, method, *params, **details):
        expect(self.reply(self.send(method, *params)), [[code, str, details], None], method)

    def frames(self):
        return {entry["frame"]: entry for entry in self.call("frames")["frames"]}
