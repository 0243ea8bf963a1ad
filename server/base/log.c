#include "server/base/log.h"

#include "core/base/instant.h"
#include "core/base/name.h"
#include "core/base/utf8.h"

#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>
#include <uv.h>

enum {
    BURST = 5
};

static void write_line(uint64_t skipped, const char *format, va_list arguments) {
    char raw[2048], line[sizeof raw];
    vsnprintf(raw, sizeof raw, format, arguments);
    text_make_printable(line, sizeof line, raw);
    if (skipped)
        fprintf(stderr, "frametreed: %s (and %" PRIu64 " more not shown)\n", line, skipped);
    else
        fprintf(stderr, "frametreed: %s\n", line);
}

void log_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(0, format, arguments);
    va_end(arguments);
}

/* If standard error is a full pipe, another line would block the loop. */
static bool log_has_room(void) {
    return poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, 0) > 0;
}

void log_limited(log_limit *limit, const char *format, ...) {
    uint64_t now = uv_hrtime();
    if (limit->busy_until > now + (BURST - 1) * SECOND || !log_has_room()) {
        limit->skipped++;
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    write_line(limit->skipped, format, arguments);
    va_end(arguments);
    *limit = (log_limit){(limit->busy_until > now ? limit->busy_until : now) + SECOND, 0};
}
