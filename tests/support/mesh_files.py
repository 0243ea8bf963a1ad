"""Writes one triangle in each format of mesh, and URDF files that name meshes."""

import struct
import zlib

from gltf_files import Scene

# No turn or mirror maps it onto itself, so a wrong axis shows.
TRIANGLE = [(0.1, 0.0, 0.0), (0.9, 0.1, 0.2), (0.2, 0.2, 0.6)]


def binary_stl(corners=TRIANGLE):
    """Its header starts as that of a text file does, as with many exporters."""
    return b"solid".ljust(80) + struct.pack("<I12fH", 1, 0, 0, 0, *sum(corners, ()), 0)


def text_stl():
    vertices = "".join(f"vertex {x} {y} {z}\n" for x, y, z in TRIANGLE)
    return f"solid t\nfacet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\nendsolid t\n"


def obj(library=None):
    """With a library of materials, it uses the one called "paint"."""
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in TRIANGLE)
    material = f"mtllib {library}\nusemtl paint\n" if library else ""
    return f"{material}{vertices}vt 0.5 0.9\nf 1/1 2/1 3/1\n"


def png(*rows):
    """An image that is one pixel wide, from the top down."""
    def chunk(kind, data):
        checksum = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + checksum

    pixels = b"".join(bytes([0, *row]) for row in rows)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">2I5B", 1, len(rows), 8, 2, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress(pixels)) + chunk(b"IEND", b""))


def collada(rgb):
    """In millimetres, and lifted by its node."""
    numbers = " ".join(f"{1000 * x} {1000 * y} {1000 * z - 500}" for x, y, z in TRIANGLE)
    return f"""<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.001"/><up_axis>Z_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>
  <diffuse><color>{rgb} 1</color></diffuse></lambert></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
  <source id="p"><float_array id="a" count="9">{numbers}</float_array><technique_common>
    <accessor source="#a" count="3" stride="3"><param name="X" type="float"/>
      <param name="Y" type="float"/><param name="Z" type="float"/></accessor>
  </technique_common></source>
  <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
  <triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p>
  </triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="w"><node id="n"><translate>0 0 500</translate>
  <instance_geometry url="#g"><bind_material><technique_common>
    <instance_material symbol="s" target="#m"/></technique_common></bind_material>
  </instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene>
</COLLADA>
"""


def gltf(rgb, corners=TRIANGLE, nodes=({"mesh": 0},), top=(0,)):
    scene = Scene(*nodes)
    positions = scene.accessor(corners)
    del scene.json["animations"]
    scene.json.update(
        meshes=[{"primitives": [{"attributes": {"POSITION": positions}, "material": 0}]}],
        materials=[{"pbrMetallicRoughness": {"baseColorFactor": [*rgb, 1]}}],
        scene=0, scenes=[{"nodes": list(top)}])
    return scene


def visual(geometry, rgb=None, origin=""):
    material = f'<material name=""><color rgba="{rgb} 1"/></material>' if rgb else ""
    return f"<visual>{origin}<geometry>{geometry}</geometry>{material}</visual>"


def mesh(filename, scale="1 1 1"):
    return f'<mesh filename="{filename}" scale="{scale}"/>'


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_urdf(path, *visuals):
    """A robot whose only link is "part"."""
    return write(path, f'<robot name="r"><link name="part">{"".join(visuals)}</link></robot>')
