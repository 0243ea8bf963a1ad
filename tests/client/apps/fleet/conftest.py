import signal

import pytest
from fleet_parts import NATS_SERVER, PROGRAM, ROBOT, Broker, Link, Owner, move


@pytest.fixture(autouse=True)
def needs_nats():
    if not PROGRAM.exists() or not NATS_SERVER:
        pytest.skip("needs the packages libnats-dev and nats-server")


@pytest.fixture
def start_broker(tmp_path):
    started = []

    def start(config="", **options):
        started.append(Broker(tmp_path / f"broker{len(started)}", config, **options))
        started[-1].start()
        return started[-1]

    yield start
    for each in started:
        each.stop(signal.SIGKILL)


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def link(broker):
    made = Link(broker)
    yield made
    made.close()


@pytest.fixture
def start_owner(start_broker, start_daemon, tmp_path):
    """Starts owners. Each fleet program that the test did not stop must exit with 0."""
    started = []

    def start(via, name, *flags, robot=False, **options):
        daemon = start_daemon(db=tmp_path / f"{len(started)}.db", **options)
        owner = Owner(name, daemon, getattr(via, "url", via), flags)
        if robot:
            owner.call("set", ROBOT)
            move(owner, 0.5)
        owner.fleet.start()
        started.append(owner)
        return owner

    yield start
    ended = [(owner.fleet.stop(), owner.fleet.log()) for owner in started]
    assert [end for end in ended if end[0] not in (0, None)] == []


@pytest.fixture
def r1(start_owner, broker):
    return start_owner(broker, "r1", robot=True)


@pytest.fixture
def hub(start_owner, broker):
    return start_owner(broker, "hub", "--follow", "*")
