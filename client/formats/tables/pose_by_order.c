#include "client/formats/tables/pose_by_order.h"

#include "client/formats/tables/words.h"

enum {
    KITTI_WIDTH = 12
};

static bool refuse_width(table *self, const table_pose_columns *columns) {
    const char *stamp = (const char *[]){"[STAMP] ", "STAMP ", ""}[columns->stamps];
    size_t count = self->rows.count;
    if (columns->stamps == TABLE_STAMPS_REQUIRED && count == KITTI_WIDTH)
        return table_bad_row(&self->rows, "it has 12 columns, as KITTI poses do, and they have no "
                                          "stamps; give --times FILE or --hz");
    return table_bad_row(
        &self->rows, "it has %zu column%s; expected %s%sX Y Z QX QY QZ QW%s, a header or --columns",
        count, count == 1 ? "" : "s", stamp, columns->needs_frame ? "FRAME PARENT " : "",
        columns->stamps == TABLE_STAMPS_EXTERNAL ? ", the 12 of KITTI" : "");
}

/* Returns true if no title contradicts the usual order, in which x is column `first`. */
static bool allows_usual_order(const table *self, size_t first, bool has_stamp) {
    for (size_t i = 0; i < self->header.titles.count; i++) {
        const table_title *title = table_title_at(self, i);
        char axis = table_title_axis(title);
        if (i == 0 && has_stamp
                ? axis || table_title_is_index(title)
                : table_stamp_rank(title) > 0 ||
                      (axis && (i < first || axis != "xyzxyzw"[i - first])) ||
                      words_contain_any("roll pitch yaw angle lat latitude", title->name))
            return false;
    }
    return true;
}

static bool bind_kitti(table *self, table_pose_columns *columns) {
    columns->rotation = (table_rotation){.form = TABLE_MATRIX, .at = {0, 1, 2, 4, 5, 6, 8, 9, 10}};
    return table_use_lengths(self, (size_t[]){3, 7, 11}, columns->position) &&
           table_use_rotation(self, &columns->rotation);
}

bool table_bind_pose_by_order(table *self, table_pose_columns *columns) {
    const table_header *header =
        self->header.line ? &self->header : table_preamble_best(&self->preamble);
    size_t count = self->rows.count, names = columns->needs_frame ? 2 : 0;
    bool is_plain = header && !header->comment;
    if (columns->other_order_line)
        return table_refuse_pose_header(self, columns->other_order_line);
    if (self->options.columns ||
        (is_plain && header != &self->header && header->match != TABLE_MATCH_NONE) ||
        (is_plain && header == &self->header && !self->options.skips_bad_rows))
        return table_refuse_pose_header(self, self->options.columns ? self->rows.line.number
                                                                    : header->line);
    self->width = count;
    if (count == KITTI_WIDTH && columns->stamps == TABLE_STAMPS_EXTERNAL &&
        !(is_plain && header->match))
        return bind_kitti(self, columns);
    bool has_stamp = count == names + TABLE_POSE_WIDTH + 1;
    if (has_stamp ? columns->stamps == TABLE_STAMPS_EXTERNAL
                  : count != names + TABLE_POSE_WIDTH || columns->stamps == TABLE_STAMPS_REQUIRED)
        return self->header.match != TABLE_MATCH_NONE
                   ? table_refuse_pose_header(self, self->header.line)
                   : refuse_width(self, columns);
    size_t x = has_stamp + names;
    if (!allows_usual_order(self, x, has_stamp))
        return table_refuse_pose_header(self, self->header.line);
    columns->frame_at = names ? x - 2 : TABLE_NO_COLUMN;
    columns->parent_at = names ? x - 1 : TABLE_NO_COLUMN;
    columns->rotation =
        (table_rotation){.form = TABLE_QUATERNION, .at = {x + 3, x + 4, x + 5, x + 6}};
    return (!has_stamp || table_use_stamp(self, 0, &columns->stamp)) &&
           table_use_lengths(self, (size_t[]){x, x + 1, x + 2}, columns->position) &&
           table_use_rotation(self, &columns->rotation);
}
