/* What a daemon has counted since its start. The members are named after the protocol's keys. Only
 * the library makes these structs, and later releases may add members to ftree_metrics. */
#ifndef FRAMETREE_METRICS_H
#define FRAMETREE_METRICS_H

#include <stddef.h>
#include <stdint.h>

typedef struct ftree_histogram {
    const double *bounds;   /* seconds, in rising order */
    const uint64_t *counts; /* for each bound, how many took at most that long */
    size_t bound_count;
    uint64_t count; /* how many there were in all */
    double sum;     /* their seconds */
} ftree_histogram;

typedef struct ftree_error_count {
    const char *code;
    uint64_t count;
} ftree_error_count;

typedef struct ftree_method_metrics {
    const char *name;                /* "unknown" stands for all messages without a known method */
    uint64_t requests;               /* including notifications and those that failed */
    const ftree_error_count *errors; /* only the codes that have occurred */
    size_t code_count;
    ftree_histogram latency;
} ftree_method_metrics;

typedef struct ftree_metrics {
    const ftree_method_metrics *methods;
    size_t method_count;
    ftree_histogram commit_time; /* including the commits that failed */
    uint64_t failed_commits;
    uint64_t resident_bytes, log_bytes;
    double cpu_seconds;
} ftree_metrics;

/* The metrics last until the callback returns. */
typedef void ftree_metrics_fn(void *context, const ftree_metrics *metrics);

#endif
