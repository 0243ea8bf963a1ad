"""The layers of the source, which check_includes.py enforces."""

BASE = ["core/base", "core/include/frametree/error.h", "core/include/frametree/export.h"]
MATH = ["core/include/frametree/math*", *BASE]
CORE_API = ["core/include/*", *BASE]
API = ["client/include/*", *CORE_API]
CORE = ["core/*"]
PROTO = ["proto/*", *CORE]
TEXT = ["client/formats/text", *API]
TABLES = ["client/formats/tables", *TEXT]
FORMATS = ["client/formats/*", *API]

# From the top down: a folder or a single file, and what it may include besides its own files.
# A pattern only matches rows further down, so no include can point up.
LAYERS: list[tuple[str, list[str]]] = [
    ("client/apps/cli", ["client/apps/viewer", "client/relay", *FORMATS]),
    ("client/apps/fleet", ["client/apps/fleet/*", *TEXT]),
    ("client/apps/fleet/broker", ["client/apps/fleet/wire", "client/apps/fleet/base", *TEXT]),
    ("client/apps/fleet/export", ["client/apps/fleet/wire", "client/apps/fleet/base", *API]),
    ("client/apps/fleet/import", ["client/apps/fleet/wire", "client/apps/fleet/base", *API]),
    ("client/apps/fleet/wire", ["client/apps/fleet/base", *API]),
    ("client/apps/fleet/base", TEXT),
    ("client/apps/ros2", ["client/relay", *FORMATS]),
    ("client/apps/viewer", ["client/relay", *FORMATS]),
    ("client/apps/viewer/page", []),
    ("client/python", []),
    ("client/python/src/frametree", []),
    ("client/python/native", ["client/lib/mirror", *FORMATS, *PROTO]),
    ("client/relay", FORMATS),
    ("client/formats/meshes", FORMATS),
    ("client/formats/models", FORMATS),
    ("client/formats/models/export", ["client/formats/models/common", *TEXT]),
    ("client/formats/models/gltf", ["client/formats/models/common", *TEXT]),
    ("client/formats/models/urdf", ["client/formats/models/common", *TEXT]),
    ("client/formats/models/common", TEXT),
    ("client/formats/recordings", FORMATS),
    ("client/formats/recordings/db3", ["client/formats/recordings/common", *TEXT]),
    ("client/formats/recordings/mcap", ["client/formats/recordings/common", *TEXT]),
    ("client/formats/recordings/ros1", ["client/formats/recordings/common", *TEXT]),
    ("client/formats/recordings/table", ["client/formats/recordings/common", *TABLES]),
    ("client/formats/recordings/common", TEXT),
    ("client/formats/tables", TEXT),
    ("client/formats/text", API),
    ("client/lib/mirror", ["client/lib", *API, *PROTO]),
    ("client/lib", [*API, *PROTO]),
    ("client/include/frametree/frametree.hpp", API),
    ("client/include/frametree/cpp", API),
    ("client/include/frametree", CORE_API),

    ("server", ["server/*", *PROTO]),
    ("server/methods", ["server/*", *PROTO]),
    ("server/archive", ["server/store", "server/base", *PROTO]),
    ("server/watch", ["server/work", "server/shm", "server/net", "server/base", *PROTO]),
    ("server/shm", ["server/net", "server/base", *PROTO]),
    ("server/work", ["server/net", "server/base", *PROTO]),
    ("server/net", ["server/base", *PROTO]),
    ("server/store", ["server/base", *PROTO]),
    ("server/base", PROTO),

    ("proto/messages", PROTO),
    ("proto/shm", CORE),
    ("proto/tls", ["proto/wire", *CORE]),
    ("proto/wire", CORE),

    ("core/tree/write", CORE),
    ("core/tree/read", CORE),
    ("core/tree/storage", CORE),
    ("core/include/frametree", CORE_API),
    ("core/math", MATH),
    ("core/include/frametree/math.h", MATH),
    ("core/include/frametree/math", BASE),
    ("core/base", BASE),
    ("core/include/frametree/error.h", BASE),
    ("core/include/frametree/export.h", []),
]

# Where to look for the .c file that implements a public header of the same name.
IMPLEMENTATIONS = {
    "client/include/frametree": ["client/lib"],
    "core/include/frametree": ["core/base", "core/tree/storage"],
    "core/include/frametree/math": ["core/math"],
}

# These public headers do not count as one with the .c file of the same name, because they also
# define types for the files below that one.
SEPARATE_HEADERS = [
    "client/include/frametree/client.h",  # ftree_client_options, for endpoint.c
    "core/include/frametree/error.h",  # ftree_time, for instant.h
    "core/include/frametree/math/vec3.h",  # ftree_vec3, for vec4.h
]
