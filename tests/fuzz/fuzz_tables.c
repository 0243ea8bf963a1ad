/* Reads the input as a table with each command's layout. If the input starts with '!', the rest of
 * its first line is the value of --columns. */
#include "client/formats/tables/joints.h"
#include "client/formats/tables/points.h"
#include "client/formats/tables/poses.h"
#include "client/formats/tables/reader.h"
#include "client/formats/tables/times.h"

#include <stdlib.h>
#include <string.h>

typedef struct input {
    const uint8_t *data;
    size_t size;
    table_options options;
} input;

static ssize_t read_input(void *context, void *buffer, size_t size) {
    input *from = context;
    size = size < from->size ? size : from->size;
    memcpy(buffer, from->data, size);
    from->data += size;
    from->size -= size;
    return (ssize_t)size;
}

static void require(bool condition) {
    if (!condition)
        abort();
}

static void check_fields(const table_rows *rows) {
    for (size_t i = 0; i < rows->count; i++) {
        table_field field = rows->fields.items[i];
        require(field.text >= rows->line.text &&
                field.text + field.length <= rows->line.text + rows->line.length);
    }
}

/* Like `play`, it goes on after a bad row. */
static void read_all(table *self, bool (*read_row)(table *self)) {
    for (table_row row; !self->rows.error.fatal && (row = table_next(self)) != TABLE_END;) {
        if (row == TABLE_DATA)
            check_fields(&self->rows);
        if (row == TABLE_ERROR || (row == TABLE_DATA && !read_row(self)))
            require(self->rows.error.line > 0 && strlen(self->rows.error.cause) > 0);
    }
}

static bool read_point(table *self) {
    const table_column *columns = ((table_points *)self)->columns;
    for (int i = 0; i < 3; i++)
        require(columns[i].at < self->rows.count && columns[i].at != columns[(i + 1) % 3].at);
    double xyz[3];
    table_points *points = (table_points *)self;
    ftree_time time;
    return table_points_read(points, xyz) &&
           (!points->has_stamps || table_points_read_stamp(points, &time));
}

static bool read_time(table *self) {
    ftree_time time;
    return table_times_read((table_times *)self, &time);
}

static bool read_pose(table *self) {
    table_pose pose;
    if (!table_poses_read((table_poses *)self, &pose))
        return false;
    require(strlen(pose.frame) <= FTREE_NAME_MAX && ftree_vec3_is_finite(pose.pose.translation));
    return true;
}

static bool read_joints(table *self) {
    table_joints *joints = (table_joints *)self;
    if (!table_joints_read(joints))
        return false;
    for (size_t i = 0; i < joints->positions.count; i++)
        require(strlen(joints->positions.items[i].joint) <= TEXT_LINE_MAX);
    return true;
}

static table_quantity find_joint(void *context, const char *name) {
    (void)context;
    return strcmp(name, "elbow") == 0  ? TABLE_ANGLE
           : strcmp(name, "lift") == 0 ? TABLE_LENGTH
                                       : TABLE_UNITLESS;
}

static const char *spell_joint(void *context, const char *name) {
    (void)context;
    return strcmp(name, "ELBOW") == 0 ? "elbow" : name;
}

static void as_points(text_lines *lines, const table_options *options, int variant) {
    table_points points = {.has_stamps = variant == 2};
    if (table_points_open(&points, lines, options, variant != 0))
        read_all(&points.table, read_point);
    table_close(&points.table);
}

static void as_times(text_lines *lines, const table_options *options, int variant) {
    (void)variant;
    table_times times;
    if (table_times_open(&times, lines, options))
        read_all(&times.table, read_time);
    table_close(&times.table);
}

static void as_poses(text_lines *lines, const table_options *options, int variant) {
    bool needs_frame = variant == 3;
    table_poses poses = {
        .columns = {.stamps = (table_stamps)(variant % 3), .needs_frame = needs_frame},
        .frame.given = needs_frame ? NULL : "camera"};
    if (table_poses_open(&poses, lines, options))
        read_all(&poses.table, read_pose);
    table_close(&poses.table);
}

static void as_joints(text_lines *lines, const table_options *options, int variant) {
    table_joints joints = {
        .find_joint = find_joint, .spell_joint = spell_joint, .degrees = variant != 0};
    if (table_joints_open(&joints, lines, options))
        read_all(&joints.table, read_joints);
    table_joints_close(&joints);
}

static void read_with(void (*layout)(text_lines *, const table_options *, int), input from,
                      int variant) {
    from.options.skips_bad_rows = variant == 1 || variant == 2;
    text_lines *lines = text_lines_open(read_input, &from);
    require(lines != NULL);
    layout(lines, &from.options, variant);
    text_lines_close(lines);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size > 0 && *data == '!' ? memchr(data, '\n', size) : NULL;
    char *columns = end ? strndup((const char *)data + 1, (size_t)(end - data) - 1) : NULL;
    size_t skipped = end ? (size_t)(end - data) + 1 : 0;
    input from = {
        data + skipped, size - skipped, {.columns = columns, .decimal_comma = size % 8 == 0}};
    read_with(as_times, from, 0);
    for (int variant = 0; variant < 3; variant++)
        read_with(as_points, from, variant);
    for (int variant = 0; variant < 2; variant++)
        read_with(as_joints, from, variant);
    for (int variant = 0; variant < 4; variant++)
        read_with(as_poses, from, variant);
    free(columns);
    return 0;
}
