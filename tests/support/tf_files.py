"""Writes tf messages and the recordings that hold them, from the formats' specifications."""

import bz2
import shutil
import sqlite3
import struct
import subprocess
import zlib
from collections import namedtuple

import pytest

Tf = namedtuple(
    "Tf", "frame parent stamp translation rotation", defaults=[0, (0, 0, 0), (0, 0, 0, 1)]
)
# `content` is a list of Tf, or the bytes to record.
Message = namedtuple("Message", "topic logged content")

TF_TYPE = "tf2_msgs/msg/TFMessage"
JOINT_TYPE = "sensor_msgs/msg/JointState"
MCAP_MAGIC = b"\x89MCAP0\r\n"

# The motion that `drive` records.
EPOCH = 1_700_000_000_123_456_789
STEP = 10_000_001
TURN = (0, 0.6, 0, 0.8)


def compress(codec, data, *flags):
    if not codec:
        return data
    if codec == "bz2":
        return bz2.compress(data, 1)
    if not shutil.which(codec):
        pytest.skip(f"the {codec} program is not installed")
    command = [codec, "-c", *flags]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


class Cdr:
    """`form` is "little", "big", "cdr2" or "ros1"."""

    def __init__(self, form="little", data=b""):
        self.form, self.data, self.at = form, bytearray(data), 0
        self.order = ">" if form == "big" else "<"

    def padding(self, offset, code):
        most = {"ros1": 1, "cdr2": 4}.get(self.form, 8)
        return -offset % min(most, struct.calcsize(code))

    def put(self, code, *values):
        for value in values:
            self.data += bytes(self.padding(len(self.data), code))
            self.data += struct.pack(self.order + code, value)

    def put_text(self, text):
        raw = text if isinstance(text, bytes) else text.encode()
        raw += b"" if self.form == "ros1" else b"\0"
        self.put("I", len(raw))
        self.data += raw

    def put_header(self, stamp, frame):
        if self.form == "ros1":
            self.put("I", 77)
        self.put("i", stamp // 10**9)
        self.put("I", stamp % 10**9)
        self.put_text(frame)

    def get(self, code):
        self.at += self.padding(self.at, code) + struct.calcsize(code)
        return struct.unpack_from(self.order + code, self.data, self.at - struct.calcsize(code))[0]

    def get_text(self):
        length = self.get("I")
        self.at += length
        return self.data[self.at - length:self.at - 1].decode()

    def serialised(self):
        size = struct.pack("<I", len(self.data))
        heads = {"little": b"\0\1\0\0", "big": b"\0\0\0\0", "cdr2": b"\0\7\0\0" + size, "ros1": b""}
        return heads[self.form] + self.data


def encode_tf(transforms, form="little"):
    if isinstance(transforms, bytes):
        return transforms
    out = Cdr(form)
    out.put("I", len(transforms))
    for tf in transforms:
        out.put_header(tf.stamp, tf.parent)
        out.put_text(tf.frame)
        out.put("d", *tf.translation, *tf.rotation)
    return out.serialised()


def decode_tf(data):
    assert data[:2] == b"\0\1", "ROS 2 expects classic CDR"
    source = Cdr(data=data[4:])
    transforms = []
    for _ in range(source.get("I")):
        stamp = source.get("i") * 10**9 + source.get("I")
        parent, frame = source.get_text(), source.get_text()
        numbers = tuple(source.get("d") for _ in range(7))
        transforms.append(Tf(frame, parent, stamp, numbers[:3], numbers[3:]))
    return transforms


def encode_joint_state(stamp, names, positions, form="little"):
    out = Cdr(form)
    out.put_header(stamp, "")
    if form == "cdr2":
        out.put("I", 0)  # The size of the names, which readers need not use.
    out.put("I", len(names))
    for name in names:
        out.put_text(name)
    out.put("I", len(positions))
    out.put("d", *positions)
    out.put("I", 0, 0)
    return b"\0\7\0\0" + out.data if form == "cdr2" else out.serialised()


def topics_of(messages, types):
    """Each topic's id and type."""
    names = dict.fromkeys(message.topic for message in messages)
    return {name: (i, (types or {}).get(name, TF_TYPE)) for i, name in enumerate(names, 1)}


def record(op, *fields):
    body = b"".join(
        struct.pack("<I", len(f.encode())) + f.encode() if isinstance(f, str) else f for f in fields
    )
    return struct.pack("<BQ", op, len(body)) + body


def mcap(messages, codec="", per_chunk=50, form="little", types=None, flags=(), indexed=False):
    """`codec` is "", "zstd", "lz4", or None for no chunks."""
    topics = topics_of(messages, types)
    encoding = "ros1" if form == "ros1" else "cdr"
    declarations = b"".join(
        record(3, struct.pack("<H", i), kind, "ros2msg", "")
        + record(4, struct.pack("<HH", i, i), name, encoding, bytes(4))
        for name, (i, kind) in topics.items()
    )
    records = [
        record(5, struct.pack("<HIQQ", topics[topic][0], 0, logged, 0), encode_tf(content, form))
        for topic, logged, content in messages
    ]
    out = bytearray(MCAP_MAGIC + record(1, "ros2", "tests") + record(0x80, b"a private record"))
    index = b""
    for start in range(0, len(records), per_chunk):
        plain = (b"" if start else declarations) + b"".join(records[start:start + per_chunk])
        if codec is None:
            out += plain
        else:
            packed = compress(codec, plain, *flags)
            sizes = struct.pack("<16xQI", len(plain), zlib.crc32(plain))
            chunk = record(6, sizes, codec, struct.pack("<Q", len(packed)), packed)
            held = messages[start:start + per_chunk]
            times = [message.logged for message in held]
            channels = b"".join(struct.pack("<HQ", topics[t][0], 0) for t in topics_of(held, None))
            place = struct.pack("<4QI", min(times), max(times), len(out), len(chunk), len(channels))
            index += record(8, place, channels, bytes(8), codec, bytes(16))
            out += chunk
    out += record(0x0F, bytes(4))
    summary = declarations + (index if indexed else b"") + struct.pack("<BQQQ", 2, 20, len(out), 0)
    return bytes(out + summary + struct.pack("<I", zlib.crc32(summary) * indexed) + MCAP_MAGIC)


def sized(data):
    return struct.pack("<I", len(data)) + data


def ros1_fields(**fields):
    return b"".join(sized(name.encode() + b"=" + value) for name, value in fields.items())


def ros1_record(op, data, **fields):
    return sized(ros1_fields(op=bytes([op]), **fields)) + sized(data)


def ros1_bag(messages, codec="", per_chunk=50, types=None, killed=False):
    """A recorder that was `killed` leaves no index, and no sizes on its last chunk."""
    def u32(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers)

    def bag_header(position, chunks):
        return b"#ROSBAG V2.0\n" + ros1_record(
            3, b" " * 99, index_pos=struct.pack("<Q", position), conn_count=u32(len(topics)),
            chunk_count=u32(chunks))

    topics = topics_of(messages, types)
    connections = b"".join(
        ros1_record(7, ros1_fields(topic=b"/before_remapping", message_definition=b"#" * 600,
                                   type=kind.replace("/msg/", "/").encode(), md5sum=b"*"),
                    conn=u32(i), topic=name.encode())
        for name, (i, kind) in topics.items())
    out, infos = bytearray(bag_header(0, 0)), []
    for start in range(0, len(messages), per_chunk):
        held = messages[start:start + per_chunk]
        plain = (b"" if start else connections) + b"".join(
            ros1_record(2, encode_tf(content, "ros1"), conn=u32(topics[topic][0]),
                        time=u32(*divmod(logged, 10**9)))
            for topic, logged, content in held)
        first, *_, last = [divmod(t, 10**9) for t in sorted([m.logged for m in held] * 2)]
        counts = [u32(topics[t][0], sum(m.topic == t for m in held)) for t in topics_of(held, None)]
        infos.append(ros1_record(6, b"".join(counts), ver=u32(1), count=u32(len(counts)),
                                 chunk_pos=struct.pack("<Q", len(out)),
                                 start_time=u32(*first), end_time=u32(*last)))
        name, packed = (codec or "none").encode(), compress(codec, plain, "-B4")
        if killed and start + per_chunk >= len(messages):
            return bytes(out + ros1_record(5, b"", compression=name, size=u32(0)) + packed)
        out += ros1_record(5, packed, compression=name, size=u32(len(plain)))
    header = bag_header(len(out), len(infos))
    return bytes(header + out[len(header):] + connections + b"".join(infos))


def drive(count=120, start=0):
    """A static lidar on a base whose x counts the messages."""
    return [Message("/tf_static", 5, [Tf("lidar", "base", 0, (0, 0, 0.25))])] + [
        Message("/tf", 9 + i, [Tf("base", "odom", EPOCH + i * STEP, (i, 2, 3), TURN)])
        for i in range(start, start + count)
    ]


def db3(path, messages, old_schema=False, types=None, journal="delete"):
    """Returns the connection, still open."""
    topics = topics_of(messages, types)
    later = "" if old_schema else ", offered_qos_profiles TEXT, type_description_hash TEXT"
    db = sqlite3.connect(path)
    db.executescript(f"""
        PRAGMA journal_mode = {journal};
        PRAGMA synchronous = OFF;
        CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT,
                            serialization_format TEXT {later});
        CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER,
                              data BLOB);
        CREATE INDEX timestamp_idx ON messages (timestamp ASC);
    """)
    db.executemany(
        "INSERT INTO topics(id, name, type, serialization_format) VALUES (?, ?, ?, 'cdr')",
        [(i, name, kind) for name, (i, kind) in topics.items()],
    )
    db.executemany(
        "INSERT INTO messages VALUES (NULL, ?, ?, ?)",
        [(topics[topic][0], logged, encode_tf(content)) for topic, logged, content in messages],
    )
    db.commit()
    return db
