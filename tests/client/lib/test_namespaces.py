"""Shared memory reaches a mirror that has only the socket in common with the daemon."""

import subprocess

import pytest

from harness import BUILD, PATIENCE, clean_environment

APART = ["unshare", "--user", "--map-root-user", "--mount", "--ipc", "--net", "--pid", "--fork",
         "--kill-child", "--mount-proc"]
OWN_SHM = ["sh", "-ec", 'mount -t tmpfs none /dev/shm; exec "$@"', "sh"]


# With another monotonic clock, `max_age` must still count from the sample's arrival.
@pytest.mark.parametrize("clock", [[], ["--time", "--monotonic", "5000"]], ids=["same", "other"])
def test_a_mirror_in_namespaces_of_its_own_reads_shared_memory(start_daemon, tmp_path, clock):
    launcher = [*APART, *clock, *OWN_SHM]
    if subprocess.run([*launcher, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user cannot make these namespaces")
    daemon = start_daemon(listen=f"unix:{tmp_path}/socket")
    rpc = daemon.connect()
    rpc.call("set", [{"frame": "cart", "parent": "world", "dynamic": True}])
    reader = subprocess.Popen(
        [*launcher, BUILD / "tests" / "bin" / "shared_reader", "cart"], text=True,
        stdout=subprocess.PIPE, env=clean_environment(FRAMETREE_SERVER=daemon.address))
    try:
        assert reader.stdout.readline() == "shared\n"
        rpc.call("publish", [{"frame": "cart", "translation": [7, 0, 0]}])
        assert reader.communicate(timeout=PATIENCE)[0] == "7\n" and reader.returncode == 0
    finally:
        reader.kill()
