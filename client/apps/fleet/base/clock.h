/* The two clocks that messages carry, in seconds. */
#ifndef CLIENT_APPS_FLEET_BASE_CLOCK_H
#define CLIENT_APPS_FLEET_BASE_CLOCK_H

#include <time.h>
#include <unistd.h>

static inline double clock_read(clockid_t clock) {
    struct timespec reading;
    clock_gettime(clock, &reading);
    return (double)reading.tv_nsec / 1e9 + (double)reading.tv_sec;
}

/* The clock for all ages and timers. It never goes back, and it runs on while the machine is
 * suspended, so its distance from another machine's stays the same. */
static inline double steady_now(void) {
    return clock_read(CLOCK_BOOTTIME);
}

static inline double wall_now(void) {
    return clock_read(CLOCK_REALTIME);
}

static inline void pause_for(double seconds) {
    if (seconds > 0)
        usleep((useconds_t)(seconds * 1e6));
}

#endif
