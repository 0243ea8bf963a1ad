"""Writes tf messages and the recordings that hold them, from the formats' specifications."""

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
MCAP_MAGIC = b"\x89MCAP0\r\n"


def compress(codec, data, *flags):
    if not codec:
        return data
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


def encode_joint_state(stamp, names, positions):
    out = Cdr()
    out.put_header(stamp, "")
    out.put("I", len(names))
    for name in names:
        out.put_text(name)
    out.put("I", len(positions))
    out.put("d", *positions)
    out.put("I", 0, 0)
    return out.serialised()


def topics_of(messages, types):
    """Each topic's id and type."""
    names = dict.fromkeys(message.topic for message in messages)
    return {name: (i, (types or {}).get(name, TF_TYPE)) for i, name in enumerate(names, 1)}


def record(op, *fields):
    body = b"".join(
        struct.pack("<I", len(f.encode())) + f.encode() if isinstance(f, str) else f for f in fields
    )
    return struct.pack("<BQ", op, len(body)) + body


def mcap(messages, codec="", per_chunk=50, form="little", types=None, flags=()):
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
    for start in range(0, len(records), per_chunk):
        plain = (b"" if start else declarations) + b"".join(records[start:start + per_chunk])
        if codec is None:
            out += plain
        else:
            packed = compress(codec, plain, *flags)
            sizes = struct.pack("<16xQI", len(plain), zlib.crc32(plain))
            out += record(6, sizes, codec, struct.pack("<Q", len(packed)), packed)
    out += record(0x0F, bytes(4))
    footer = record(2, struct.pack("<QQI", len(out), 0, 0))
    return bytes(out + declarations + footer + MCAP_MAGIC)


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
