"""Writes glTF files with animations, from the specification."""

import base64
import json
import struct

import numpy as np

COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "f4": 5126}


class Scene:
    def __init__(self, *nodes):
        self.data = bytearray()
        self.json = {"asset": {"version": "2.0"}, "nodes": list(nodes), "accessors": [],
                     "bufferViews": [], "animations": []}

    def view(self, raw, **fields):
        self.json["bufferViews"].append(
            {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(raw), **fields})
        self.data += raw + bytes(-len(raw) % 4)
        return len(self.json["bufferViews"]) - 1

    def accessor(self, values, kind="f4", layout="packed"):
        """`layout` is "packed", "strided" or "sparse"."""
        rows = np.array(values, "<" + kind).reshape(len(values), -1)
        fields = {"componentType": COMPONENTS[kind], "normalized": kind != "f4", "count": len(rows),
                  "type": {1: "SCALAR", 3: "VEC3", 4: "VEC4"}[rows.shape[1]]}
        if layout == "sparse":
            used = np.flatnonzero(rows.any(axis=1)).astype("<u2")
            fields["sparse"] = {
                "count": len(used), "values": {"bufferView": self.view(rows[used].tobytes())},
                "indices": {"bufferView": self.view(used.tobytes()), "componentType": 5123}}
        elif layout == "strided":
            raw = b"".join(b"junk" + row.tobytes() for row in rows)
            fields.update(byteOffset=4, bufferView=self.view(raw, byteStride=len(raw) // len(rows)))
        else:
            fields["bufferView"] = self.view(rows.tobytes())
        self.json["accessors"].append(fields)
        return len(self.json["accessors"]) - 1

    def animate(self, name, *channels, **storage):
        """Each channel is (node, path, interpolation, times, values)."""
        self.json["animations"].append({
            "name": name,
            "channels": [{"sampler": i, "target": {"node": node, "path": path}}
                         for i, (node, path, *_) in enumerate(channels)],
            "samplers": [{"interpolation": interpolation, "input": self.accessor(times),
                          "output": self.accessor(values, **storage)}
                         for _, _, interpolation, times, values in channels]})
        return self

    def gltf(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        buffers = [{"byteLength": len(self.data), "uri": uri}]
        return json.dumps({**self.json, "buffers": buffers}).encode()

    def glb(self):
        text = json.dumps({**self.json, "buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (struct.pack("<I4s", len(text), b"JSON") + text
                  + struct.pack("<I4s", len(self.data), b"BIN") + self.data)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
