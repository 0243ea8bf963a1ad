#include "core/base/error.h"

#include "core/base/instant.h"
#include "core/base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(ftree_error *error, ftree_status status, const char *name, const char *format,
                  ...) {
    if (!error)
        return;
    char raw[sizeof error->message + 4]; /* so that the cut falls between whole characters */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);

    error->status = status;
    error->cause = FTREE_OK;
    error->time = error->oldest = error->newest = 0;
    text_make_printable(error->message, sizeof error->message, raw);
    if (name != error->name)
        text_make_printable(error->name, sizeof error->name, name ? name : "");
}

ftree_status error_outside(ftree_error *error, const char *frame, ftree_time time,
                           ftree_time oldest, ftree_time newest) {
    bool old = time < oldest;
    ftree_status status = old ? FTREE_TOO_OLD : FTREE_TOO_NEW;
    if (!error)
        return status;
    double gap =
        duration_seconds(old ? instant_distance(time, oldest) : instant_distance(newest, time));
    error_format(error, status, frame,
                 "%s s is %.9g s %s the history of '%s', which runs from %s s to %s s%s",
                 format_seconds(time).text, gap, old ? "before" : "after", frame,
                 format_seconds(oldest).text, format_seconds(newest).text,
                 old ? "" : ERROR_ADVICE_TOO_NEW);
    error->time = time;
    error->oldest = oldest;
    error->newest = newest;
    return status;
}
