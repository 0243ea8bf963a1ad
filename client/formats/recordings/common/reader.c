#include "client/formats/recordings/common/reader.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SKIPS_SHOWN = 10
};

static void describe(const reader *self, ftree_error *into, const char *format, va_list arguments) {
    int used = snprintf(into->message, sizeof into->message, "%.400s: ", self->name);
    vsnprintf(into->message + used, sizeof into->message - (size_t)used, format, arguments);
}

static void notify(const reader *self, const char *format, va_list arguments) {
    ftree_error line;
    describe(self, &line, format, arguments);
    self->sink->notice(self->sink->context, line.message);
}

bool reader_fail(reader *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    self->error->status = FTREE_INVALID;
    describe(self, self->error, format, arguments);
    va_end(arguments);
    return false;
}

void reader_notice(reader *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    notify(self, format, arguments);
    va_end(arguments);
}

void reader_skip(reader *self, const char *format, ...) {
    if (++self->skips > SKIPS_SHOWN)
        return;
    va_list arguments;
    va_start(arguments, format);
    notify(self, format, arguments);
    va_end(arguments);
}

void reader_finish(reader *self) {
    free(self->decompressed);
    name_table_clear(&self->joint_index);
    for (size_t i = 0; i < self->joint_owners.count; i++)
        free(self->joint_owners.items[i]);
    free(self->joint_owners.items);
    if (self->skips > SKIPS_SHOWN)
        reader_notice(self, "skipped %" PRIu64 " more that could not be read",
                      self->skips - SKIPS_SHOWN);
}

bool reader_stopped(const reader *self) {
    return self->sink->stopped(self->sink->context);
}

void reader_announce(reader *self, recording_message message) {
    if (self->parts > 1)
        message.progress = ((double)self->part + message.progress) / (double)self->parts;
    self->messages++;
    self->sink->message(self->sink->context, &message);
}
