/* Messages on standard error. Any thread may write one. */
#ifndef CLIENT_APPS_FLEET_BASE_LOG_H
#define CLIENT_APPS_FLEET_BASE_LOG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

__attribute__((format(printf, 1, 2))) void fleet_log(const char *format, ...);

/* Remembers the last message about a problem that may last. Zero it when the problem has ended. */
typedef uint64_t log_memory;
/* Writes the message unless it is the same as the last one. */
__attribute__((format(printf, 2, 3))) void fleet_log_once(log_memory *last, const char *format,
                                                          ...);

/* Ends the program if memory has run out. It keeps no state that a restart would lose. */
static inline void require_memory(bool has_memory) {
    if (has_memory)
        return;
    fleet_log("out of memory");
    _Exit(EXIT_FAILURE);
}

/* Returns zeroed memory, even for no items. */
static inline void *allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    require_memory(memory);
    return memory;
}

#endif
