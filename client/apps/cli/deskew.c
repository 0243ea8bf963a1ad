#include "client/apps/cli/deskew.h"

#include "client/apps/cli/flags.h"
#include "client/apps/cli/point_row.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_POINTS = 2000000, /* With their instants, these fit in one message. */
    MAX_TEXT_BYTES = 1 << 30
};

typedef struct held_point {
    size_t text_at;
    cli_point_row row;
} held_point;

typedef struct cloud {
    ARRAY(char) text; /* every line, each ended by a NUL */
    ARRAY(held_point) rows;
    ARRAY(ftree_vec3) points; /* in metres */
    ARRAY(ftree_time) times;
    double per_metre[3];
    char mark;
} cloud;

static bool hold_line(cloud *self, table_rows *rows) {
    size_t size = strlen(rows->line.text) + 1;
    if (self->text.count + size > MAX_TEXT_BYTES)
        return table_bad_row(rows, "--times reads at most 1 GiB of text");
    if (!array_reserve(&self->text, self->text.count + size))
        return table_bad_row(rows, "out of memory");
    memcpy(self->text.items + self->text.count, rows->line.text, size);
    self->text.count += size;
    return true;
}

/* The line is copied first, because reading it may change its decimal commas. The units are those
 * of the first row of data. */
static bool hold_point(cloud *self, table_points *points, ftree_time origin) {
    table_rows *rows = &points->table.rows;
    size_t text_at = self->text.count;
    double xyz[3];
    ftree_time time = 0;
    if (!hold_line(self, rows) || !table_points_read(points, xyz) ||
        (!isnan(xyz[0] + xyz[1] + xyz[2]) && !table_points_read_stamp(points, &time)))
        return false;
    if (__builtin_add_overflow(time, origin, &time))
        return table_bad_row(rows, "its time, added to --time-origin, is out of range");
    if (self->rows.count == MAX_POINTS)
        return table_bad_row(rows, "--times reads at most 2,000,000 points; split the table");
    if (!self->mark) {
        self->mark = rows->mark == ',' ? ',' : '.';
        for (int axis = 0; axis < 3; axis++)
            self->per_metre[axis] = points->columns[axis].per_base;
    }
    const double *unit = self->per_metre;
    ftree_vec3 point = {xyz[0] / unit[0], xyz[1] / unit[1], xyz[2] / unit[2]};
    held_point held = {text_at, cli_point_row_of(points)};
    return (array_push(&self->rows, held) && array_push(&self->points, point) &&
            array_push(&self->times, time)) ||
           table_bad_row(rows, "out of memory");
}

static int hold_table(cloud *self, const cli_input *input, table_points *points,
                      ftree_time origin) {
    table *reader = &points->table;
    for (table_row row; (row = cli_input_next(input, reader)) != TABLE_END;)
        if (row == TABLE_ERROR || !(row == TABLE_DATA ? hold_point(self, points, origin)
                                                      : hold_line(self, &reader->rows)))
            return cli_input_fail(input, reader);
    return CLI_DONE;
}

static void print_table(const cloud *self, bool json, ftree_flags flags) {
    size_t next = 0;
    for (size_t at = 0; at < self->text.count; at += strlen(self->text.items + at) + 1) {
        if (next == self->rows.count || self->rows.items[next].text_at != at) {
            if (!json)
                puts(self->text.items + at);
            continue;
        }
        const double *unit = self->per_metre;
        ftree_vec3 metres = self->points.items[next];
        double point[3] = {metres.x * unit[0], metres.y * unit[1], metres.z * unit[2]};
        const cli_point_row *row = &self->rows.items[next++].row;
        if (json)
            cli_point_row_print_json(row, flags, point);
        else
            cli_point_row_print(row, self->text.items + at, self->mark, point);
    }
}

static int transform_table(cloud *self, const cli_args *args, const ftree_lookup_options *options) {
    ftree_points points = {.kind = (ftree_vector_kind)cli_choice(args, "kind"),
                           .count = self->points.count,
                           .in = self->points.items,
                           .out = self->points.items};
    ftree_error error;
    if (points.count > 0 &&
        ftree_client_deskew(args->client, args->operands[0], args->operands[1], &points,
                            self->times.items, options, &error) != FTREE_OK)
        return cli_report(&error);
    if (!cli_has(args, "json"))
        cli_warn_of_flags(args->operands[1], points.flags, (ftree_flags){0});
    print_table(self, cli_has(args, "json"), points.flags);
    return CLI_DONE;
}

int cli_deskew(const cli_args *args, const ftree_lookup_options *options, const cli_input *input,
               table_points *points) {
    cloud self = {0};
    int code = hold_table(&self, input, points, cli_when(args, "time-origin").instant);
    if (code == CLI_DONE)
        code = transform_table(&self, args, options);
    free(self.text.items);
    free(self.rows.items);
    free(self.points.items);
    free(self.times.items);
    return code;
}
