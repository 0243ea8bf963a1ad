/* Remembers the sample that the database holds for each moving frame, so that a frame which stands
 * still causes no writes. */
#ifndef SERVER_STORE_SAVED_SAMPLES_H
#define SERVER_STORE_SAVED_SAMPLES_H

#include "server/store/job.h"

typedef struct saved_sample {
    bool known;
    history_sample sample;
} saved_sample;

/* A zeroed one knows nothing. */
typedef struct saved_samples {
    ARRAY(uint32_t) places; /* for each node, its index in `entries` plus 1, or 0 */
    ARRAY(saved_sample) entries;
} saved_samples;

/* Records the rows of a job. If the job fails, the next job must repeat its rows. Without memory,
 * a frame is not recorded, and so it counts as having moved. */
void saved_samples_record(saved_samples *saved, const store_job *job);
/* Returns true if the node's newest sample is the saved one, except that its stamp may be later. */
bool saved_samples_match(const saved_samples *saved, const ftree_tree *tree, node_id id);
void saved_samples_free(saved_samples *saved);

#endif
