#include "client/apps/fleet/base/log.h"

#include "client/formats/text/escape.h"
#include "core/base/hash.h"

#include <stdarg.h>

__attribute__((format(printf, 2, 0))) static void log_if_new(log_memory *last, const char *format,
                                                             va_list arguments) {
    char line[2048];
    vsnprintf(line, sizeof line, format, arguments);
    log_memory hash = hash_bytes(0, line, strlen(line)) | 1;
    if (hash == *last)
        return;
    *last = hash;
    flockfile(stderr);
    fputs("frametree-fleet: ", stderr);
    text_put_safe(stderr, line);
    fputc('\n', stderr);
    funlockfile(stderr);
}

void fleet_log(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_if_new(&(log_memory){0}, format, arguments);
    va_end(arguments);
}

void fleet_log_once(log_memory *last, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_if_new(last, format, arguments);
    va_end(arguments);
}
