#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

#include <stdint.h>

/* Writes one line to standard error. Bytes that could control a terminal or start another line are
 * replaced. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

/* A rate limit for messages that clients can cause. It allows a few lines at once, and then one a
 * second. It starts zeroed. */
typedef struct log_limit {
    uint64_t busy_until, skipped;
} log_limit;

__attribute__((format(printf, 2, 3))) void log_limited(log_limit *limit, const char *format, ...);

#endif
