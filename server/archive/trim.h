/* Deletes the oldest rows of the file, by arrival. Call these inside a transaction. */
#ifndef SERVER_ARCHIVE_TRIM_H
#define SERVER_ARCHIVE_TRIM_H

#include "server/archive/rows.h"

/* A series that has lost samples, and the stamp of the oldest that it still has. */
typedef struct trimmed_series {
    char *name;
    int64_t series;
    ftree_time oldest;
} trimmed_series;

typedef ARRAY(trimmed_series) trim_report;

/* Returns the bytes of the pages that are in use. */
int64_t trim_used_bytes(past_file *file);
/* Returns when the oldest row arrived, in milliseconds, or INT64_MAX if there is none. */
int64_t trim_oldest_arrival(past_file *file);

/* Deletes what arrived before this millisecond, but only so much that it takes a short time. */
void trim_to_age(past_file *file, int64_t arrival, trim_report *report);
void trim_to_size(past_file *file, int64_t bytes, trim_report *report);

/* Fills in each `oldest`. */
void trim_report_finish(past_file *file, trim_report *report);
void trim_report_clear(trim_report *report);

#endif
