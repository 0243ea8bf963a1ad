#include "client/formats/tables/poses.h"

#include "client/formats/tables/pose_by_order.h"
#include "client/formats/tables/pose_by_title.h"
#include "client/formats/tables/pose_order.h"

#include <string.h>

enum {
    FEWEST_NUMBERS = 6 /* a position and three angles */
};

static table_match match(table *base, const table_header *header) {
    (void)base;
    return table_match_pose(header);
}

static bool find_columns(table *self, table_pose_columns *columns) {
    columns->by_title = false;
    columns->stamp = (table_stamp){{TABLE_NO_COLUMN, 1}, TABLE_NO_COLUMN};
    columns->frame_at = columns->parent_at = TABLE_NO_COLUMN;
    size_t position[3];
    table_search has_position = table_find_position(&self->header, false, position);
    table_search has_rotation = table_find_rotation(&self->header, &columns->rotation);
    /* In "x y z qx qy qz w", the quaternion that is found is the position with w. */
    if (has_position == TABLE_FOUND && has_rotation == TABLE_FOUND &&
        position[0] != columns->rotation.at[0])
        return table_bind_pose_by_title(self, columns, position);
    /* "x y z x y z w" repeats its titles, but can still be read by their order. */
    bool is_wide =
        self->header.titles.count > TABLE_POSE_WIDTH + 1U + (columns->needs_frame ? 2 : 0);
    if (is_wide && (has_position == TABLE_AMBIGUOUS || has_rotation == TABLE_AMBIGUOUS))
        return table_refuse_duplicate(self, has_position == TABLE_AMBIGUOUS ? position
                                                                            : columns->rotation.at);
    return table_bind_pose_by_order(self, columns);
}

static bool bind(table *base) {
    table_pose_columns *columns = &((table_poses *)base)->columns;
    if (!find_columns(base, columns))
        return false;
    size_t numbers = 3 + columns->rotation.form + (columns->stamp.column.at != TABLE_NO_COLUMN);
    base->has_names = columns->frame_at != TABLE_NO_COLUMN;
    if (base->has_names && columns->frame_at >= base->needed)
        base->needed = columns->frame_at + 1;
    base->rows.mixed = base->rows.mixed && base->width == numbers;
    return true;
}

static bool has_same_unit(const table_title *title, double per_base) {
    const table_unit *unit = table_title_unit(title);
    return !*title->unit || (unit && unit->per_base == per_base);
}

static bool has_same_columns(const table_pose_columns *columns, const table_header *header) {
    size_t at[3];
    table_rotation rotation = {0};
    table_find_position(header, false, at);
    table_find_rotation(header, &rotation);
    for (int i = 0; i < 3; i++)
        if (at[i] != columns->position[i].at ||
            !has_same_unit(&header->titles.items[at[i]], columns->position[i].per_base))
            return false;
    table_column stamp = columns->stamp.column;
    return memcmp(rotation.at, columns->rotation.at, sizeof rotation.at) == 0 &&
           (stamp.at >= header->titles.count ||
            has_same_unit(&header->titles.items[stamp.at], stamp.per_base));
}

/* Files that were joined together have a header further down, which must agree with the first. */
static bool check_text(table *base) {
    table_pose_columns *columns = &((table_poses *)base)->columns;
    table_rows *rows = &base->rows;
    if (!base->bound && table_mentions_other_order(rows->line.text))
        columns->other_order_line = rows->line.number;
    if (!base->bound || base->options.columns || rows->count < FEWEST_NUMBERS ||
        rows->count > TABLE_MAX_TITLES || rows->numbers > 0)
        return true;
    if (!table_header_read(&base->scratch, rows))
        return false;
    return base->scratch.titles.count != base->width ||
           table_match_pose(&base->scratch) != TABLE_MATCH_COMPLETE ||
           has_same_columns(columns, &base->scratch) ||
           table_refuse(rows, rows->line.number,
                        "this header changes the columns or their units; split the file here");
}

bool table_poses_open(table_poses *self, text_lines *lines, const table_options *options) {
    static const table_layout layout = {
        .wanted = FEWEST_NUMBERS,
        .usual = "stamp x y z qx qy qz qw",
        .numbers_help = ", or eight numbers from 1, for stamp x y z qx qy qz qw",
        .exact_width = true,
        .match = match,
        .bind = bind,
        .check_text = check_text};
    bool opened = table_open(&self->table, &layout, lines, options);
    self->table.rows.mixed = !self->columns.needs_frame;
    return opened;
}

static bool read_name(table_rows *rows, size_t at, table_name *name, const char **result) {
    table_field field = table_rows_field(rows, at);
    *result = name->given;
    if (field.length == 0)
        return true;
    const char *text = table_field_string(field);
    size_t length = strlen(text);
    if (length > FTREE_NAME_MAX)
        return table_bad_row(rows, "a frame's name may have at most %d bytes", FTREE_NAME_MAX);
    if (!name->given)
        *result = text;
    else if (!*name->replaced)
        memcpy(name->replaced, text, length + 1);
    else if (strcmp(name->replaced, text) != 0)
        return table_refuse(
            rows, rows->line.number,
            "the table has both '%s' and '%s', so one name on the command line cannot replace them",
            name->replaced, text);
    return true;
}

bool table_poses_read(table_poses *self, table_pose *pose) {
    table *base = &self->table;
    const table_pose_columns *columns = &self->columns;
    ftree_vec3 *position = &pose->pose.translation;
    pose->has_stamp = columns->stamp.column.at != TABLE_NO_COLUMN;
    pose->stamp = 0;
    if (base->has_names && table_rows_field(&base->rows, columns->frame_at).length == 0 &&
        !self->frame.given)
        return table_bad_row(&base->rows, "its frame has no name");
    return (!pose->has_stamp || table_read_stamp(base, &columns->stamp, &pose->stamp)) &&
           table_read_column(base, columns->position[0], &position->x) &&
           table_read_column(base, columns->position[1], &position->y) &&
           table_read_column(base, columns->position[2], &position->z) &&
           table_read_rotation(base, &columns->rotation, &pose->pose.rotation) &&
           read_name(&base->rows, columns->frame_at, &self->frame, &pose->frame) &&
           read_name(&base->rows, columns->parent_at, &self->parent, &pose->parent);
}
