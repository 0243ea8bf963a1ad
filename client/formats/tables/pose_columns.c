#include "client/formats/tables/pose_columns.h"

#include "client/formats/tables/words.h"

#include <string.h>

enum {
    POSE_WIDTH = 7,
    KITTI_WIDTH = 12,
    MOST_OF_A_POSE = 5 /* a line with this many of a pose's titles is not prose */
};

#define NONE TABLE_NO_COLUMN

table_match table_match_pose(const table_header *header) {
    size_t at[3], known = 0;
    table_rotation rotation;
    if (table_find_position(header, false, at) == TABLE_FOUND &&
        table_find_rotation(header, &rotation) == TABLE_FOUND)
        return TABLE_MATCH_COMPLETE;
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        known +=
            table_title_axis(title) || table_stamp_rank(title) > 0 ||
            words_contain_any("roll pitch yaw heading lat lon latitude longitude", title->name);
    }
    return known >= MOST_OF_A_POSE || (known >= 3 && !header->comment) ? TABLE_MATCH_PARTIAL
                                                                       : TABLE_MATCH_NONE;
}

static bool refuse_header(table *self, size_t line) {
    return table_refuse(&self->rows, line,
                        "a header names the columns in another order, or by unknown titles; title "
                        "them x y z qx qy qz qw, there or with --columns");
}

static bool refuse_rivals(table *self, const size_t at[2]) {
    return table_refuse(&self->rows, table_header_line(self),
                        "a header names a part of the pose twice, as '%s' (column %zu) and '%s' "
                        "(column %zu); choose with --columns",
                        table_title_at(self, at[0])->text, at[0] + 1,
                        table_title_at(self, at[1])->text, at[1] + 1);
}

/* ---- Without titles ---- */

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

static bool bind_by_order(table *self, table_pose_columns *columns) {
    const table_header *header =
        self->header.line ? &self->header : table_preamble_best(&self->preamble);
    size_t count = self->rows.count, names = columns->needs_frame ? 2 : 0;
    bool is_plain = header && !header->comment;
    if (columns->other_order_line)
        return refuse_header(self, columns->other_order_line);
    if (self->options.columns ||
        (is_plain && header != &self->header && header->match != TABLE_MATCH_NONE) ||
        (is_plain && header == &self->header && !self->options.skips_bad_rows))
        return refuse_header(self, self->options.columns ? self->rows.line.number : header->line);
    self->width = count;
    if (count == KITTI_WIDTH && columns->stamps == TABLE_STAMPS_EXTERNAL &&
        !(is_plain && header->match))
        return bind_kitti(self, columns);
    bool has_stamp = count == names + POSE_WIDTH + 1;
    if (has_stamp ? columns->stamps == TABLE_STAMPS_EXTERNAL
                  : count != names + POSE_WIDTH || columns->stamps == TABLE_STAMPS_REQUIRED)
        return self->header.match == TABLE_MATCH_PARTIAL ? refuse_header(self, self->header.line)
                                                         : refuse_width(self, columns);
    size_t x = has_stamp + names;
    if (!allows_usual_order(self, x, has_stamp))
        return refuse_header(self, self->header.line);
    columns->frame_at = names ? x - 2 : NONE;
    columns->parent_at = names ? x - 1 : NONE;
    columns->rotation =
        (table_rotation){.form = TABLE_QUATERNION, .at = {x + 3, x + 4, x + 5, x + 6}};
    return (!has_stamp || table_use_stamp(self, 0, &columns->stamp)) &&
           table_use_lengths(self, (size_t[]){x, x + 1, x + 2}, columns->position) &&
           table_use_rotation(self, &columns->rotation);
}

/* ---- By title ---- */

static bool ends_with(const char *text, const char *end) {
    size_t length = strlen(text), end_length = strlen(end);
    return length >= end_length && strcmp(text + length - end_length, end) == 0;
}

static bool is_frame_title(const table_title *title) {
    return strcmp(title->name, "frame") == 0 || strcmp(title->name, "child") == 0 ||
           strcmp(title->name, "child frame") == 0 || ends_with(title->name, "child frame id");
}

/* In a ROS message, the header's frame_id is the parent. */
static bool is_parent_title(const table_title *title) {
    return strcmp(title->name, "parent") == 0 || strcmp(title->name, "parent frame") == 0 ||
           strcmp(title->name, "parent frame id") == 0 || ends_with(title->name, "header frame id");
}

static bool find_name(table *self, bool (*is_title)(const table_title *), size_t *at) {
    for (size_t i = 0; i < self->header.titles.count; i++) {
        const table_title *title = table_title_at(self, i);
        if (!is_title(title) || (*at != NONE && table_title_at(self, *at)->chosen > title->chosen))
            continue;
        if (*at != NONE && table_title_at(self, *at)->chosen == title->chosen)
            return refuse_rivals(self, (size_t[]){*at, i});
        *at = i;
    }
    return true;
}

static bool bind_names(table *self, table_pose_columns *columns) {
    if (!find_name(self, is_frame_title, &columns->frame_at) ||
        !find_name(self, is_parent_title, &columns->parent_at))
        return false;
    /* A column "frame" with numbers counts the frames of a video. */
    if (!columns->needs_frame && !table_title_at(self, columns->frame_at)->chosen &&
        table_field_is_number(table_rows_field(&self->rows, columns->frame_at)))
        columns->frame_at = NONE;
    return !columns->needs_frame || columns->frame_at != NONE ||
           table_refuse(
               &self->rows, table_header_line(self),
               "a header names no column 'frame'; add one, or name the frame on the command line");
}

static bool bind_stamp(table *self, table_pose_columns *columns) {
    if (!table_find_stamp(self, &columns->stamp))
        return false;
    size_t at = columns->stamp.column.at;
    if (at != NONE)
        return columns->stamps != TABLE_STAMPS_EXTERNAL ||
               table_refuse(&self->rows, table_header_line(self),
                            "column %zu has stamps; leave out --times and --hz, or skip it with "
                            "--columns=-=%zu",
                            at + 1, at + 1);
    /* A TUM file has its stamp before x, whatever the title. */
    const table_title *first = table_title_at(self, 0);
    const table_unit *unit = table_title_unit(first);
    bool may_assume = self->header.comment || self->options.skips_bad_rows;
    if (columns->stamps != TABLE_STAMPS_EXTERNAL && columns->position[0].at == 1 &&
        !first->numeric && !table_title_is_index(first) && columns->frame_at != 0 &&
        columns->parent_at != 0 && (may_assume || (unit && unit->quantity == TABLE_TIME))) {
        columns->by_title = unit != NULL;
        return table_use_stamp(self, 0, &columns->stamp);
    }
    return columns->stamps != TABLE_STAMPS_REQUIRED ||
           table_refuse(&self->rows, table_header_line(self),
                        "a header names no column of times; give --columns stamp=COLUMN, --times "
                        "FILE or --hz");
}

/* Returns what an unused column could be that would change the sample, or NULL. */
static const char *possible_meaning(const table *self, const table_pose_columns *columns,
                                    size_t at) {
    const table_title *title = table_title_at(self, at);
    bool is_value = table_field_starts_as_value(table_rows_field(&self->rows, at));
    if (title->numeric || title->chosen || at == columns->frame_at || at == columns->parent_at)
        return NULL;
    if (strcmp(title->name, "sx") == 0 || strncmp(title->name, "scale", 5) == 0)
        return "a scale";
    if (is_value && columns->stamps == TABLE_STAMPS_OPTIONAL && columns->stamp.column.at == NONE)
        return "the stamp";
    return !is_value && columns->needs_frame && columns->parent_at == NONE ? "the parent" : NULL;
}

static bool check_unused(table *self, const table_pose_columns *columns) {
    for (size_t i = 0; i < self->header.titles.count; i++) {
        const char *meaning = possible_meaning(self, columns, i);
        if (meaning)
            return table_refuse(&self->rows, table_header_line(self),
                                "a header names the column '%s', which may be %s; give it a known "
                                "title with --columns, or skip it with --columns=-=%zu",
                                table_title_at(self, i)->text, meaning, i + 1);
    }
    return true;
}

static bool bind_by_title(table *self, table_pose_columns *columns, const size_t position[3]) {
    const table_rotation *rotation = &columns->rotation;
    for (size_t i = 0; i < rotation->form; i++)
        if (rotation->at[i] == position[0])
            return refuse_header(self, table_header_line(self));
    /* One comment lists the columns with w last, and another says that it comes first. */
    if (self->header.comment && !self->options.columns && columns->other_order_line &&
        columns->other_order_line != self->header.line && rotation->at[3] > rotation->at[0])
        return refuse_header(self, columns->other_order_line);
    columns->by_title = true;
    return table_use_lengths(self, position, columns->position) &&
           table_use_rotation(self, &columns->rotation) && bind_names(self, columns) &&
           bind_stamp(self, columns) && check_unused(self, columns);
}

bool table_bind_pose(table *self, table_pose_columns *columns) {
    columns->by_title = false;
    columns->stamp = (table_stamp){{NONE, 1}, NONE};
    columns->frame_at = columns->parent_at = NONE;
    size_t position[3];
    table_search has_position = table_find_position(&self->header, false, position);
    table_search has_rotation = table_find_rotation(&self->header, &columns->rotation);
    if (has_position == TABLE_FOUND && has_rotation == TABLE_FOUND)
        return bind_by_title(self, columns, position);
    /* "x y z x y z w" repeats its titles, but can still be read by their order. */
    bool is_wide = self->header.titles.count > POSE_WIDTH + 1U + (columns->needs_frame ? 2 : 0);
    if (is_wide && (has_position == TABLE_AMBIGUOUS || has_rotation == TABLE_AMBIGUOUS))
        return refuse_rivals(self,
                             has_position == TABLE_AMBIGUOUS ? position : columns->rotation.at);
    return bind_by_order(self, columns);
}
