import pytest
from harness import clean_environment, wait_until
from strain import RIGGED


class FaultyDisk:
    """The switch of faulty_disk.c."""

    def __init__(self, folder):
        self.fault, self.stalled = folder / "fault", folder / "stalled"

    def fail(self, how):
        draft = self.fault.with_suffix(".new")
        draft.write_text(how)
        draft.replace(self.fault)

    def recover(self):
        self.fault.unlink(missing_ok=True)

    def wait_for_stall(self):
        wait_until(self.stalled.exists, "a sync")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "frames.db"


@pytest.fixture
def disk(tmp_path):
    return FaultyDisk(tmp_path)


@pytest.fixture
def rigged(start_daemon, db, disk):
    """A daemon on that disk."""
    environment = clean_environment(DISK_FAULT=str(disk.fault), DISK_STALLED=str(disk.stalled))
    yield start_daemon(db=db, program=RIGGED, env=environment)
    disk.recover()
