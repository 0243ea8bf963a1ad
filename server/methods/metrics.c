/* The handler of `metrics`. */
#include "proto/messages/metrics.h"
#include "core/base/error.h"
#include "server/base/counters.h"
#include "server/methods/handlers.h"
#include "server/store/change_log.h"

#include <sys/resource.h>

/* The arrays that an ftree_metrics points to. The last row of `counts` is for the commits. */
typedef struct report {
    double bounds[HISTOGRAM_BOUNDS];
    uint64_t counts[METHOD_UNKNOWN + 2][HISTOGRAM_BOUNDS];
    ftree_error_count errors[METHOD_UNKNOWN + 1][STATUS_COUNT];
    ftree_method_metrics methods[METHOD_UNKNOWN + 1];
} report;

static ftree_histogram accumulate(report *self, size_t row, const histogram *from) {
    uint64_t total = 0;
    for (size_t i = 0; i < HISTOGRAM_BOUNDS; i++)
        self->counts[row][i] = total += from->counts[i];
    return (ftree_histogram){self->bounds, self->counts[row], HISTOGRAM_BOUNDS,
                             total + from->counts[HISTOGRAM_BOUNDS], from->nanoseconds / 1e9};
}

static void add_method(report *self, rpc_method method, const method_counters *from) {
    ftree_error_count *errors = self->errors[method];
    size_t codes = 0;
    for (int status = 0; status < STATUS_COUNT; status++)
        if (from->errors[status] > 0)
            errors[codes++] =
                (ftree_error_count){ftree_status_name((ftree_status)status), from->errors[status]};
    ftree_histogram latency = accumulate(self, method, &from->latency);
    self->methods[method] =
        (ftree_method_metrics){method == METHOD_UNKNOWN ? "unknown" : method_shapes[method].name,
                               latency.count, errors, codes, latency};
}

static double cpu_seconds(int who) {
    struct rusage usage = {0};
    getrusage(who, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

ftree_status call_metrics(rpc_call *call) {
    const server *owner = call->client->server;
    report *self = malloc(sizeof *self);
    if (!self)
        return error_no_memory(&call->error);
    for (size_t i = 0; i < HISTOGRAM_BOUNDS; i++)
        self->bounds[i] = (double)histogram_bounds[i] / 1e9;
    for (rpc_method method = 0; method <= METHOD_UNKNOWN; method++)
        add_method(self, method, &owner->counters->methods[method]);
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    ftree_metrics metrics = {
        .methods = self->methods,
        .method_count = METHOD_UNKNOWN + 1,
        .commit_time = accumulate(self, METHOD_UNKNOWN + 1, &owner->counters->commit_time),
        .failed_commits = owner->counters->failed_commits,
        .resident_bytes = resident,
        .log_bytes = owner->log->bytes,
        .cpu_seconds = cpu_seconds(RUSAGE_SELF) + cpu_seconds(RUSAGE_CHILDREN)};
    pack_metrics(call->out, &metrics);
    free(self);
    return FTREE_OK;
}
