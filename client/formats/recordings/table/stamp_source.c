#include "client/formats/recordings/table/stamp_source.h"

#include "client/formats/tables/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool stamp_source_open(stamp_source *self, reader *pass) {
    const char *path = pass->options->times;
    *self = (stamp_source){.pass = pass, .fd = -1};
    if (!path)
        return true;
    struct stat status;
    self->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (self->fd < 0 || fstat(self->fd, &status) != 0)
        return reader_fail(pass, "cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return reader_fail(pass, "--times needs a regular file, because it is read more than once");
    self->lines = text_lines_open_fd(self->fd);
    table_options options = {.decimal_comma = pass->options->decimal_comma};
    return (self->lines && table_times_open(&self->times, self->lines, &options)) ||
           reader_fail(pass, "out of memory");
}

void stamp_source_close(stamp_source *self) {
    table_close(&self->times.table);
    text_lines_close(self->lines);
    if (self->fd >= 0)
        close(self->fd);
}

/* Returns TABLE_DATA, TABLE_END, or TABLE_ERROR after reader_fail. */
static table_row read_time(stamp_source *self, ftree_time *stamp) {
    table_row row;
    do
        row = table_next(&self->times.table);
    while (row == TABLE_TEXT);
    if (row == TABLE_END || (row == TABLE_DATA && table_times_read(&self->times, stamp)))
        return row;
    const table_error *error = &self->times.table.rows.error;
    /* --columns describes the table of poses, so advice to use it would not help with this file. */
    const char *advice = strrchr(error->cause, ';');
    if (advice && strstr(advice, "--columns"))
        reader_fail(self->pass,
                    "%s, line %zu: %.*s; give this file one column titled time, with its unit, as "
                    "in time[ms]",
                    self->pass->options->times, error->line, (int)(advice - error->cause),
                    error->cause);
    else
        reader_fail(self->pass, "%s, line %zu: %s", self->pass->options->times, error->line,
                    error->cause);
    return TABLE_ERROR;
}

static bool count_time(stamp_source *self, ftree_time *stamp) {
    long double nanoseconds = (long double)self->count * 1e9L / self->pass->options->hz;
    if (!(nanoseconds < 9e18L))
        return reader_fail(self->pass, "--hz is so low that the stamps do not fit");
    *stamp = llroundl(nanoseconds);
    return true;
}

bool stamp_source_next(stamp_source *self, ftree_time *stamp) {
    table_row row = self->lines               ? read_time(self, stamp)
                    : count_time(self, stamp) ? TABLE_DATA
                                              : TABLE_ERROR;
    if (row == TABLE_END)
        return reader_fail(self->pass, "it has more poses than the %zu times in %s", self->count,
                           self->pass->options->times);
    self->count++;
    return row == TABLE_DATA;
}

bool stamp_source_finish(stamp_source *self) {
    ftree_time stamp;
    table_row row = self->lines ? read_time(self, &stamp) : TABLE_END;
    if (row == TABLE_DATA)
        return reader_fail(self->pass, "it has %zu poses, but %s has more times", self->count,
                           self->pass->options->times);
    return row == TABLE_END;
}
