#include "server/base/counters.h"

#include <stdlib.h>

const uint64_t histogram_bounds[HISTOGRAM_BOUNDS] = {
    10000,    30000,     100000,    300000,     1000000,    3000000,    10000000,
    30000000, 100000000, 300000000, 1000000000, 3000000000, 10000000000};

void counters_destroy(server_counters *self) {
    if (self)
        free(self->unsaved.items);
    free(self);
}

void counters_add_call(server_counters *self, counted_call call) {
    histogram_add(&self->methods[call.method].latency, uv_hrtime() - call.began);
    counters_add_error(self, call.method, call.status);
}

void counters_add_batch_call(server_counters *self, counted_call call) {
    if (!array_push(&self->unsaved, call))
        counters_add_call(self, call);
}

void counters_finish_batch(server_counters *self, ftree_status failure) {
    for (size_t i = 0; i < self->unsaved.count; i++) {
        counted_call call = self->unsaved.items[i];
        call.status = failure != FTREE_OK ? failure : call.status;
        counters_add_call(self, call);
    }
    self->unsaved.count = 0;
}

void counters_finish_commit(server_counters *self, uint64_t commits, bool failed) {
    if (failed || commits != self->commits)
        histogram_add(&self->commit_time, uv_hrtime() - self->commit_began);
    self->commits = commits;
    self->failed_commits += failed;
}
