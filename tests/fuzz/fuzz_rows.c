/* The input is a table, taken through the steps that the commands with rows share. */
#include "client/apps/cli/columns.h"
#include "client/formats/text/titles.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* A command stops at its first bad row. This goes on, to reach more states. */
static void read_row(cli_columns *columns, cli_rows *rows) {
    for (size_t i = 0; i < rows->count; i++)
        if (rows->fields[i].text < rows->line.text ||
            rows->fields[i].text + rows->fields[i].length > rows->line.text + rows->line.length)
            abort();
    text_pose_order(rows->line.text);
    bool data;
    double number;
    if (cli_columns_take(columns, rows, &data) == CLI_DONE && data)
        for (int axis = 0; axis < 3; axis++)
            cli_rows_number(rows, rows->fields[columns->at[axis]], true, &number);
    ftree_time instant;
    if (rows->count > 0)
        cli_rows_instant(rows, rows->fields[0], &instant);
    for (size_t i = cli_rows_find_stamp(rows); i < rows->count; i++)
        cli_field_string(rows->fields[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char path[32];
    int fd = memfd_create("input", 0);
    if (fd < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    cli_args args = {0};
    cli_columns columns;
    cli_rows rows;
    if (cli_columns_start(&args, &columns) != CLI_DONE ||
        cli_rows_open(&rows, &args, path, 3) != CLI_DONE)
        abort();
    while (cli_rows_next(&rows))
        read_row(&columns, &rows);
    cli_rows_close(&rows, CLI_DONE);
    close(fd);
    return 0;
}
