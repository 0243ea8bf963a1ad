#include "core/tree/error.h"

#include "core/tree/instant.h"
#include "core/tree/name.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char *const status_names[] = {
    [FTREE_OK] = "ok",
    [FTREE_INVALID] = "invalid",
    [FTREE_UNKNOWN_METHOD] = "unknown_method",
    [FTREE_UNKNOWN_FRAME] = "unknown_frame",
    [FTREE_UNKNOWN_JOINT] = "unknown_joint",
    [FTREE_DISCONNECTED] = "disconnected",
    [FTREE_CYCLE] = "cycle",
    [FTREE_CONFLICT] = "conflict",
    [FTREE_NO_DATA] = "no_data",
    [FTREE_TOO_OLD] = "too_old",
    [FTREE_TOO_NEW] = "too_new",
    [FTREE_STALE] = "stale",
    [FTREE_SHEARED] = "sheared",
    [FTREE_NOT_RIGID] = "not_rigid",
    [FTREE_SINGULAR] = "singular",
    [FTREE_TIMEOUT] = "timeout",
    [FTREE_LIMIT] = "limit",
    [FTREE_DENIED] = "denied",
    [FTREE_STORAGE] = "storage",
    [FTREE_REFUSED] = "refused",
    [FTREE_UNREACHABLE] = "unreachable",
    [FTREE_NO_REPLY] = "no_reply",
    [FTREE_PROTOCOL] = "protocol",
    [FTREE_NO_MEMORY] = "no_memory",
    [FTREE_PENDING] = "pending",
};

const char *ftree_status_name(ftree_status status) {
    return (unsigned)status <= FTREE_PENDING && status_names[status] ? status_names[status]
                                                                     : "unknown";
}

ftree_status status_from_code(const char *code, size_t length) {
    for (ftree_status status = FTREE_INVALID; status <= FTREE_STORAGE; status++)
        if (strlen(status_names[status]) == length && !memcmp(status_names[status], code, length))
            return status;
    return FTREE_REFUSED;
}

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

seconds_text format_seconds(ftree_time instant) {
    seconds_text out;
    uint64_t size = instant < 0 ? 0 - (uint64_t)instant : (uint64_t)instant;
    int end = snprintf(out.text, sizeof out.text, "%s%" PRIu64 ".%09" PRIu64,
                       instant < 0 ? "-" : "", size / SECOND, size % SECOND);
    while (out.text[end - 1] == '0')
        end--;
    out.text[out.text[end - 1] == '.' ? end - 1 : end] = '\0';
    return out;
}

ftree_status error_outside(ftree_error *error, const char *frame, ftree_time time,
                           ftree_time oldest, ftree_time newest) {
    bool old = time < oldest;
    ftree_status status = old ? FTREE_TOO_OLD : FTREE_TOO_NEW;
    if (!error)
        return status;
    double gap = duration_seconds(old ? instant_gap(time, oldest) : instant_gap(newest, time));
    error_format(error, status, frame,
                 "%s s is %.9g s %s the history of '%s', which runs from %s s to %s s%s",
                 format_seconds(time).text, gap, old ? "before" : "after", frame,
                 format_seconds(oldest).text, format_seconds(newest).text,
                 old ? "" : "; wait for it with 'timeout', or use the newest sample with 'hold'");
    error->time = time;
    error->oldest = oldest;
    error->newest = newest;
    return status;
}
