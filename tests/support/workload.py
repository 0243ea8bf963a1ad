"""Clients that write at random, each in a thread, until they are told to stop or are cut off."""

import random
import threading
from contextlib import contextmanager, suppress

from harness import Refusal, Rpc
from wire_poses import link, listing


def ancestry(parents, name):
    """The frame and all above it. A loop or a missing parent fails."""
    names = [name]
    while parents[names[-1]] is not None:
        names.append(parents[names[-1]])
        assert len(names) <= len(parents), f"{name} hangs on a loop"
    return names


class Ledger:
    """Makes durable writes to frames of its own, and knows each state that may be on disk: that of
    the last reply, and those of the writes sent since. A state maps a frame to (parent, x)."""

    def __init__(self, root, depth):
        self.root, self.depth = root, depth
        self.random = random.Random(root)
        self.states = [{}]
        self.acknowledged = 0

    def next_write(self, state):
        """A request, and the state that it leaves."""
        choose = self.random.choice
        parents = {self.root: None, **{name: parent for name, (parent, _) in state.items()}}
        dice = self.random.random()
        if not state or dice < 0.5:
            made, x = {}, self.random.randrange(10**6)
            for number in self.random.sample(range(300), choose([1, 5, 200])):
                made[f"{self.root}/{number}"] = (choose([self.root, *made]), x)
            entries = [link(name, *place) for name, place in made.items()]
            return ("set", entries, {"replace": self.root if state else None}), made
        frame = choose(sorted(state))
        below = {name for name in state if frame in ancestry(parents, name)}
        if dice < 0.7:
            kept = {name: place for name, place in state.items() if name not in below}
            return ("remove", frame, {"recursive": True}), kept
        parent = choose(sorted(parents.keys() - below))
        old, new = (sum(state[n][1] for n in ancestry(parents, f)[:-1]) for f in (frame, parent))
        return ("reparent", frame, parent), {**state, frame: (parent, old - new)}

    def __call__(self, rpc):
        sent = []
        for _ in range(self.depth):
            request, state = self.next_write(self.states[-1])
            self.states.append(state)
            sent.append(rpc.send(*request))
        for request in sent:
            try:
                rpc.result(request)
                del self.states[0]
                self.acknowledged += 1
            except Refusal as refusal:
                assert refusal.code == "storage" and self.depth == 1, refusal
                del self.states[1]

    def check(self, rpc):
        found = {
            name: (entry["parent"], entry["translation"][0])
            for name, entry in listing(rpc).items()
            if name.startswith(self.root + "/")
        }
        assert found in self.states
        self.states = [found]


class Shuffler:
    """Moves a few frames under each other, by samples or by durable writes. Several share them."""

    def __init__(self, durable):
        self.durable = durable
        self.random = random.Random(durable)

    def __call__(self, rpc):
        frame, parent = (f"shared{i}" for i in self.random.sample(range(8), 2))
        durable = [
            ("set", [link(frame, parent, dynamic=True)]),
            ("set", [{"frame": frame}]),
            ("reparent", frame, parent),
            ("remove", frame, {"recursive": self.random.random() < 0.2}),
            ("lock", frame),
            ("unlock", [frame, parent]),
        ]
        samples = [("publish", [link(frame, parent, self.random.random())])] * 9
        samples += [("publish", [link(frame, parent)], {"ttl": 0.01})] * 3
        samples.append(("clear_history", {"frames": [frame]}))
        with suppress(Refusal):
            rpc.call(*self.random.choice(durable if self.durable else samples))


@contextmanager
def writing(daemon, writers):
    """Calls each writer again and again, with a connection of its own."""
    done, failures = threading.Event(), []

    def repeat(writer, rpc):
        try:
            while not done.is_set():
                writer(rpc)
        except ConnectionError:
            pass
        except BaseException as failure:
            failures.append(failure)
        rpc.close()

    threads = [threading.Thread(target=repeat, args=(w, Rpc(daemon.address))) for w in writers]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        done.set()
        for thread in threads:
            thread.join()
    if failures:
        raise failures[0]
