#include "client/relay/restart.h"

#include "client/relay/history.h"

#include <math.h>

enum {
    FEW_SAMPLES = 5,
    LONG_RUN = 10 /* so many steps forward are not the chance result of a shuffle */
};

static const double JITTER = 1.5; /* the factor by which a steady stream's intervals may vary */

/* Describes the held samples. A step is an advance beyond all the earlier ones. */
typedef struct held_run {
    ftree_time oldest, newest;
    size_t steps;
    double shortest_step, longest_step;
} held_run;

static held_run measure(const relay_name *name) {
    ftree_time start = name->held.items[0].stamp;
    held_run run = {start, start, .shortest_step = INFINITY};
    for (size_t i = 1; i < name->held.count; i++) {
        ftree_time stamp = name->held.items[i].stamp;
        double step = tf_elapsed(run.newest, stamp);
        if (stamp < run.oldest)
            run.oldest = stamp;
        if (step <= 0)
            continue;
        run.newest = stamp;
        run.steps++;
        run.shortest_step = fmin(run.shortest_step, step);
        run.longest_step = fmax(run.longest_step, step);
    }
    return run;
}

/* True if the run lies between two neighbouring samples, or ends directly before the first. */
static bool fills_gap(const relay_name *name, const held_run *run) {
    size_t at = relay_search_stamps(name, run->oldest);
    if (at == name->stamps.count || name->stamps.items[at] <= run->newest)
        return false;
    return at > 0 || tf_elapsed(run->newest, name->stamps.items[0]) <= JITTER * run->longest_step;
}

static bool is_long(const relay_name *name, const held_run *run) {
    return run->steps >= LONG_RUN && 4 * run->steps >= name->held.count;
}

/* A shuffle repeats no stamp, and seldom has many samples in order. */
static bool could_be_chance(const relay_name *name, const held_run *run) {
    size_t at = relay_search_stamps(name, run->oldest);
    bool repeats = at < name->stamps.count && name->stamps.items[at] == run->oldest;
    return !repeats && name->samples + run->steps < FEW_SAMPLES;
}

/* A short run counts only if it has the rate of a stream that was in order so far. More steps are
 * better evidence, so they may vary more. */
static bool has_usual_rate(const relay_name *name, const held_run *run) {
    double factor = run->steps > 2 ? JITTER * JITTER : JITTER;
    return run->steps > 0 && !name->had_late_sample && !could_be_chance(name, run) &&
           run->longest_step <= factor * name->interval &&
           factor * run->shortest_step >= name->interval;
}

bool relay_has_restarted(const relay *self, const relay_name *name, const ftree_time *next) {
    held_run run = measure(name);
    double jump = next ? tf_elapsed(run.newest, *next) : 0;
    if (fills_gap(name, &run) && name->resets_seen == self->resets)
        return false;
    if (is_long(name, &run))
        return jump <= fmax(RELAY_LATE, JITTER * run.longest_step);
    if (jump > JITTER * fmax(run.longest_step, name->interval))
        return false;
    /* A slow frame has too few samples to decide by, so it follows the others. */
    if (name->resets_seen != self->resets)
        return true;
    return has_usual_rate(name, &run) && (jump >= 0 || run.steps > 1);
}
