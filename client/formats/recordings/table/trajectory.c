#include "client/formats/recordings/table/trajectory.h"

#include "client/formats/recordings/table/stamp_source.h"
#include "client/formats/tables/poses.h"
#include "client/formats/tables/reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct trajectory {
    reader *pass;
    int fd;
    double size;
    bool checks_only; /* nothing is delivered */
    table_poses poses;
    stamp_source stamps;
    size_t count; /* of poses read */
    double progress;
    /* Bad rows before the first pose are reported once it is known whether the file is a table. */
    size_t early_rows;
    table_error early_error;
    bool has_numbers; /* some row had about as many numbers as a pose */
} trajectory;

static bool has_own_stamps(const recording_options *options) {
    return !options->times && options->hz == 0;
}

static const char *frame_name(const trajectory *self) {
    return self->pass->options->frame ? self->pass->options->frame : "camera";
}

static bool fail(const trajectory *self, const table_error *error) {
    if (self->has_numbers || self->poses.table.preamble.has_header)
        return reader_fail(self->pass, "line %zu: %s", error->line, error->cause);
    return reader_fail(self->pass, "not MCAP, a bag or a table of poses (line %zu: %s)",
                       error->line, error->cause);
}

/* Returns true if reading can go on after the table's error. */
static bool skip_row(trajectory *self) {
    table *rows = &self->poses.table;
    const table_error *error = &rows->rows.error;
    /* If the stamps come from elsewhere, a lost row would shift all the later ones. */
    if (error->fatal || !has_own_stamps(self->pass->options))
        return false;
    if (self->count > 0) {
        reader_skip(self->pass, "line %zu: skipped a pose of \"%s\": %s", error->line,
                    frame_name(self), error->cause);
        return true;
    }
    if (self->early_rows++ == 0)
        self->early_error = *error;
    rows->bound = false;
    return self->early_rows < TABLE_MAX_PREAMBLE;
}

static void report_preamble(const trajectory *self) {
    const table *rows = &self->poses.table;
    bool is_header = rows->header.line && !rows->header.comment;
    if (self->early_rows > 0)
        reader_notice(
            self->pass, "skipped %zu line(s) before the first pose of \"%s\"; line %zu: %s",
            self->early_rows, frame_name(self), self->early_error.line, self->early_error.cause);
    if (rows->preamble.first_doubtful_line && rows->preamble.last_doubtful_line > rows->header.line)
        reader_notice(self->pass, "skipped line %zu, which is not a pose",
                      rows->preamble.last_doubtful_line);
    if (is_header && !self->poses.columns.by_title)
        reader_notice(self->pass,
                      "line %zu has unknown titles, so the usual order of columns is "
                      "assumed; --columns can give another",
                      rows->header.line);
}

static void deliver(trajectory *self, const table_pose *row) {
    if (self->count == 0)
        report_preamble(self);
    if (self->count % 64 == 0)
        self->progress = (double)lseek(self->fd, 0, SEEK_CUR) / self->size;
    tf_transform transform = {.frame = row->frame ? row->frame : frame_name(self),
                              .parent = row->parent ? row->parent : "world",
                              .stamp = row->stamp,
                              .parent_from_frame = row->pose,
                              .space = ""};
    reader_announce(self->pass, (recording_message){row->stamp, false, self->progress});
    self->pass->sink->transform(self->pass->sink->context, &transform);
}

/* Decides the result after an error that reading cannot go on from. */
static bool stop(const trajectory *self) {
    const table_rows *rows = &self->poses.table.rows;
    if (self->count == 0)
        return fail(self,
                    self->early_rows && !rows->error.fatal ? &self->early_error : &rows->error);
    if (!text_lines_error(rows->lines) || self->checks_only)
        return fail(self, &rows->error);
    reader_notice(self->pass, "line %zu: %s; played as far as it goes", rows->error.line,
                  rows->error.cause);
    return true;
}

static bool read_rows(trajectory *self) {
    table *rows = &self->poses.table;
    for (table_row kind; (kind = table_next(rows)) != TABLE_END;) {
        table_pose row = {0};
        if (reader_stopped(self->pass))
            return true;
        self->has_numbers |= rows->rows.numbers >= rows->rows.wanted;
        if (kind == TABLE_TEXT)
            continue;
        if (kind == TABLE_ERROR || !table_poses_read(&self->poses, &row)) {
            if (!skip_row(self))
                return stop(self);
            continue;
        }
        if (!row.has_stamp && !stamp_source_next(&self->stamps, &row.stamp))
            return false;
        if (!self->checks_only)
            deliver(self, &row);
        self->count++;
    }
    if (self->count > 0)
        return stamp_source_finish(&self->stamps);
    return self->early_rows ? fail(self, &self->early_error)
                            : reader_fail(self->pass, "there are no poses in it");
}

static bool read_table(trajectory *self, text_lines *lines) {
    const recording_options *options = self->pass->options;
    self->poses = (table_poses){.columns.stamps = has_own_stamps(options) ? TABLE_STAMPS_REQUIRED
                                                                          : TABLE_STAMPS_EXTERNAL,
                                .frame.given = options->frame,
                                .parent.given = options->parent};
    table_options format = {.columns = options->columns,
                            .decimal_comma = options->decimal_comma,
                            .skips_bad_rows = has_own_stamps(options)};
    bool done = table_poses_open(&self->poses, lines, &format)
                    ? read_rows(self)
                    : reader_fail(self->pass, "%s", self->poses.table.rows.error.cause);
    table_close(&self->poses.table);
    return done;
}

static bool read_file(reader *pass, int fd, bool checks_only) {
    off_t size = lseek(fd, 0, SEEK_END);
    if (size < 0 || lseek(fd, 0, SEEK_SET) != 0)
        return reader_fail(pass, "cannot read it: %s", strerror(errno));
    text_lines *lines = text_lines_open_fd(fd);
    if (!lines)
        return reader_fail(pass, "out of memory");
    trajectory self = {
        .pass = pass, .fd = fd, .size = size > 0 ? (double)size : 1, .checks_only = checks_only};
    bool done = stamp_source_open(&self.stamps, pass) && read_table(&self, lines);
    stamp_source_close(&self.stamps);
    text_lines_close(lines);
    return done;
}

bool trajectory_read(reader *self, int fd, const char *path) {
    (void)path;
    /* Stamps from elsewhere are matched to the poses by counting, so check the counts first. */
    return (has_own_stamps(self->options) || read_file(self, fd, true)) &&
           read_file(self, fd, false);
}
