"""DDS listens on every interface, so each process that speaks it runs in a network namespace that
holds only loopback. The daemon stays outside, on a Unix socket."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from harness import BIN, BUILD, PATIENCE, clean_environment, wait_until
from tf_files import decode_tf, encode_tf

BRIDGE = BIN / "frametree-ros2"
PEER = BUILD / "tests" / "bin" / "fastdds_peer"
CYCLONE = """<CycloneDDS><Domain id="any">
  <General><Interfaces><NetworkInterface name="lo"/></Interfaces>
    <AllowMulticast>false</AllowMulticast></General>
  <Discovery><ParticipantIndex>auto</ParticipantIndex>
    <Peers><Peer address="127.0.0.1"/></Peers></Discovery>
</Domain></CycloneDDS>"""
TOPICS = {
    "tf": "tf2_msgs::msg::dds_::TFMessage_ reliable",
    "tf_static": "tf2_msgs::msg::dds_::TFMessage_ latched",
    "poses": "tf2_msgs::msg::dds_::TFMessage_ reliable",
    "joint_states": "sensor_msgs::msg::dds_::JointState_ sensor",
}


class Process:
    """Its output, of both kinds, goes to a file, so `lines` has all that it has written so far."""

    def __init__(self, command, **environment):
        self.output = tempfile.TemporaryFile("a+b")
        self.process = subprocess.Popen(
            [str(word) for word in command], env=clean_environment(**environment), text=True,
            stdin=subprocess.PIPE, stdout=self.output, stderr=subprocess.STDOUT, bufsize=1)

    @property
    def lines(self):
        fd = self.output.fileno()
        return os.pread(fd, os.fstat(fd).st_size, 0).decode(errors="replace").split("\n")[:-1]

    def said(self, words):
        return [line for line in self.lines if words in line]

    def wait(self):
        try:
            self.process.stdin.close()
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()


class Bridge(Process):
    def stop(self):
        self.process.terminate()
        assert self.wait() == 0, self.lines


class Peer(Process):
    def stop(self):
        assert self.wait() == 0, self.lines

    def open(self, verb, *topics, qos=None):
        for topic in topics:
            kind, usual = TOPICS[topic.split("/")[-1]].split()
            print(verb, f"rt/{topic}", kind, qos or usual, file=self.process.stdin)
        return self

    def send(self, topic, content):
        print("write", f"rt/{topic}", encode_tf(content).hex(), file=self.process.stdin)

    def send_until(self, topic, content, condition):
        """A volatile topic loses what is written before both sides have found each other."""
        return wait_until(lambda: self.send(topic, content) or condition(), f"{topic} to arrive")

    def messages(self, topic):
        lines = self.said(f"data rt/{topic} ")
        return [decode_tf(bytes.fromhex(line.split()[2])) for line in lines]

    def heard(self, topic):
        """The last transform of each frame."""
        return {tf.frame: tf for message in self.messages(topic) for tf in message}


class Network:
    def __init__(self, holder, daemon, state):
        self.enter = ["nsenter", f"--target={holder}", "--user", "--net", "--preserve-credentials"]
        self.udp = Path(f"/proc/{holder}/net/udp")
        self.daemon = daemon
        self.settings = {"CYCLONEDDS_URI": CYCLONE, "XDG_STATE_HOME": state}
        self.settings.update((name, "") for name in os.environ if name.startswith("ROS_"))
        self.started = []

    def bridge(self, *flags, ready=True, **environment):
        command = [*self.enter, BRIDGE, "-s", self.daemon.address, *flags]
        bridge = Bridge(command, **{**self.settings, **environment})
        self.started.append(bridge)
        if ready:
            wait_until(lambda: bridge.said("bridging ROS 2 domain"), "the bridge to start")
        return bridge

    def port_is_taken(self, port):
        return f":{port:04X} " in self.udp.read_text()

    def crowd(self, processes, first=1):
        """Holds the ports of so many processes of domain 0, from the index `first` on."""
        script = ("import socket, sys\n"
                  "held = {port: socket.socket(type=socket.SOCK_DGRAM)"
                  f" for port in range({7410 + 2 * first}, {7410 + 2 * (first + processes)})}}\n"
                  "for port, each in held.items(): each.bind(('', port))\n"
                  "print('ready', flush=True); sys.stdin.read()")
        self.started.append(Peer([*self.enter, sys.executable, "-c", script]))
        wait_until(lambda: self.started[-1].said("ready"))

    def peer(self, reads=(), writes=(), domain=0):
        if not PEER.exists():
            pytest.skip("the test peer was not built: it needs Fast DDS 2")
        # Fast DDS 2.9 deletes one of its own objects through a base class of another size.
        self.started.append(
            Peer([*self.enter, PEER, domain], ASAN_OPTIONS="new_delete_type_mismatch=0"))
        return self.started[-1].open("read", *reads).open("advertise", *writes)


@pytest.fixture
def daemon(start_daemon):
    with tempfile.TemporaryDirectory() as folder:  # tmp_path can be too long for a socket
        yield start_daemon(listen=f"unix:{folder}/socket")


@pytest.fixture
def frames(daemon):
    """Lists them on a new connection, so that it outlasts a restart."""

    def listed():
        rpc = daemon.connect()
        found = rpc.call("frames")["frames"]
        rpc.close()
        return {entry["frame"]: entry for entry in found}

    return listed


@pytest.fixture
def ros(daemon, tmp_path):
    if not BRIDGE.exists():
        pytest.skip("frametree-ros2 was not built: it needs Cyclone DDS")
    script = "ip link set lo up && echo ready && exec cat"
    try:
        holder = Process(["unshare", "--map-root-user", "--net", "sh", "-c", script])
    except FileNotFoundError:
        pytest.skip("cannot make a network namespace: unshare is not installed")
    wait_until(lambda: holder.lines or holder.process.poll() is not None)
    if holder.lines != ["ready"]:
        holder.wait()
        pytest.skip(f"cannot make a network namespace: {holder.lines}")
    network = Network(holder.process.pid, daemon, tmp_path / "state")
    try:
        devices = Path(f"/proc/{holder.process.pid}/net/dev").read_text().splitlines()[2:]
        if [line.split(":")[0].strip() for line in devices] != ["lo"]:
            pytest.skip("a new network namespace here holds more than loopback")
        yield network
        for each in network.started:
            if not each.process.stdin.closed:
                each.stop()
    finally:
        for each in network.started:
            each.process.kill()
        holder.wait()
