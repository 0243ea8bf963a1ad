#include "client/apps/cli/point_row.h"

#include "client/apps/cli/flags.h"
#include "client/apps/cli/print.h"

#include <string.h>

cli_point_row cli_point_row_of(const table_points *points) {
    const table_rows *rows = &points->table.rows;
    cli_point_row row = {.line = rows->line.number, .separator = rows->separator};
    for (uint8_t axis = 0; axis < 3; axis++) {
        size_t at = points->columns[axis].at, place = 0;
        for (int other = 0; other < 3; other++)
            place += points->columns[other].at < at;
        table_field field = table_rows_field(rows, at);
        row.fields[place].start = (uint32_t)(field.text - rows->line.text);
        row.fields[place].length = (uint32_t)field.length;
        row.fields[place].axis = axis;
        row.fields[place].quoted = field.quoted;
    }
    return row;
}

void cli_point_row_print(const cli_point_row *row, const char *text, char mark,
                         const double point[3]) {
    size_t done = 0;
    for (int i = 0; i < 3; i++) {
        char number[TEXT_NUMBER_SIZE];
        char *dot = strchr(text_format_number(point[row->fields[i].axis] + 0.0, number), '.');
        if (dot)
            *dot = mark;
        bool needs_quotes = dot && mark == row->separator && !row->fields[i].quoted;
        fwrite(text + done, 1, row->fields[i].start - done, stdout);
        printf(needs_quotes ? "\"%s\"" : "%s", number);
        done = (size_t)row->fields[i].start + row->fields[i].length;
    }
    puts(text + done);
}

void cli_point_row_print_json(const cli_point_row *row, ftree_flags flags, const double point[3]) {
    cli_json_open();
    cli_json_count("line", row->line);
    cli_json_numbers("xyz", point, 3);
    cli_json_flags(flags);
    cli_json_close();
    putchar('\n');
}
