#include "client/formats/tables/pose_by_title.h"

#include "client/formats/tables/words.h"

#include <string.h>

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
        if (!is_title(title) ||
            (*at != TABLE_NO_COLUMN && table_title_at(self, *at)->chosen > title->chosen))
            continue;
        if (*at != TABLE_NO_COLUMN && table_title_at(self, *at)->chosen == title->chosen)
            return table_refuse_duplicate(self, (size_t[]){*at, i});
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
        columns->frame_at = TABLE_NO_COLUMN;
    return !columns->needs_frame || columns->frame_at != TABLE_NO_COLUMN ||
           table_refuse(
               &self->rows, table_header_line(self),
               "the header has no column 'frame'; add one, or name the frame on the command line");
}

static bool bind_stamp(table *self, table_pose_columns *columns) {
    if (!table_find_stamp(self, &columns->stamp))
        return false;
    size_t at = columns->stamp.column.at;
    if (at != TABLE_NO_COLUMN)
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
                        "the header has no column of times; give --columns stamp=COLUMN, --times "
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
    if (is_value && columns->stamps == TABLE_STAMPS_OPTIONAL &&
        columns->stamp.column.at == TABLE_NO_COLUMN)
        return "the stamp";
    return !is_value && columns->needs_frame && columns->parent_at == TABLE_NO_COLUMN ? "the parent"
                                                                                      : NULL;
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

bool table_bind_pose_by_title(table *self, table_pose_columns *columns, const size_t position[3]) {
    const table_rotation *rotation = &columns->rotation;
    /* One comment lists the columns with w last, and another says that it comes first. */
    if (self->header.comment && !self->options.columns && columns->other_order_line &&
        columns->other_order_line != self->header.line && rotation->at[3] > rotation->at[0])
        return table_refuse_pose_header(self, columns->other_order_line);
    columns->by_title = true;
    return table_use_lengths(self, position, columns->position) &&
           table_use_rotation(self, &columns->rotation) && bind_names(self, columns) &&
           bind_stamp(self, columns) && check_unused(self, columns);
}
