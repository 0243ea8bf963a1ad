#include "core/base/instant.h"

#include <inttypes.h>
#include <stdio.h>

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
