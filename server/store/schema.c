#include "server/store/schema.h"

#include <stddef.h>

/* Step n takes a file from version n to n + 1, and a new file takes them all. A step that has been
 * released never changes: add one. The comments are kept in the file, for whoever reads it. */
static const char *const steps[] = {
    "CREATE TABLE frames (\n"
    "  name TEXT PRIMARY KEY NOT NULL,\n"
    "  parent TEXT,        -- NULL for a root\n"
    "  kind TEXT NOT NULL, -- root, static, dynamic or joint\n"
    "  -- The pose in the parent; of a moving frame, at rest. No scale is a scale of 1.\n"
    "  x REAL, y REAL, z REAL, qx REAL, qy REAL, qz REAL, qw REAL, sx REAL, sy REAL, sz REAL,\n"
    "  -- In place of rotation and scale: a matrix, row by row.\n"
    "  m00 REAL, m01 REAL, m02 REAL, m10 REAL, m11 REAL, m12 REAL, m20 REAL, m21 REAL, m22 REAL,\n"
    "  rest TEXT,          -- of a dynamic frame: pose, none or static\n"
    "  rest_parent TEXT,   -- what the rest pose was set under, if that is not the parent now\n"
    "  joint TEXT, joint_type TEXT, axis_x REAL, axis_y REAL, axis_z REAL,\n"
    "  lower_limit REAL, upper_limit REAL,\n"
    "  mimic TEXT, mimic_multiplier REAL, mimic_offset REAL\n"
    ") WITHOUT ROWID;\n"
    "CREATE TABLE samples (\n"
    "  -- The newest of each moving frame, in the parent that `frames` gives.\n"
    "  frame TEXT PRIMARY KEY NOT NULL,\n"
    "  stamp INTEGER NOT NULL, -- nanoseconds\n"
    "  x REAL, y REAL, z REAL, qx REAL, qy REAL, qz REAL, qw REAL, sx REAL, sy REAL, sz REAL,\n"
    "  position REAL           -- of a joint, in place of the pose\n"
    ") WITHOUT ROWID;\n",

    /* When the link that `reparent` made began, and the stamps of the samples that it overruled. */
    "ALTER TABLE frames ADD COLUMN static_from INTEGER;\n"
    "ALTER TABLE frames ADD COLUMN overruled_from INTEGER;\n"
    "ALTER TABLE frames ADD COLUMN overruled_until INTEGER;\n"
    /* 1 for a locked frame, and the revision at which its definition last changed. */
    "ALTER TABLE frames ADD COLUMN locked INTEGER;\n"
    "ALTER TABLE frames ADD COLUMN revision INTEGER;\n"
    "ALTER TABLE frames ADD COLUMN imported INTEGER;\n" /* 1 for an imported frame */
    "CREATE TABLE log (\n"
    "  revision INTEGER PRIMARY KEY,\n"
    "  change BLOB NOT NULL -- msgpack: [2, 'change', the change as the method `log` gives it]\n"
    ");\n",
};

const char *schema_step(int version) {
    return (size_t)version < sizeof steps / sizeof *steps ? steps[version] : NULL;
}
