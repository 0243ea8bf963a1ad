#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

#include <stdint.h>

/* One line on standard error, in which no byte can act on a terminal or start another line. */
__attribute__((format(printf, 1, 2))) void log_line(const char *format, ...);

/* For what clients can cause at will: a few lines at once, then one a second. Starts zeroed. */
typedef struct log_limit {
    uint64_t paid_until, skipped;
} log_limit;

__attribute__((format(printf, 2, 3))) void log_limited(log_limit *limit, const char *format, ...);

#endif
