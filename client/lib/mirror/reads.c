/* The functions that read a mirror, and the waiting that they may need. */
#include "client/lib/mirror/local_whole.h"
#include "client/lib/mirror/shared_read.h"
#include "client/lib/mirror/state.h"
#include "client/lib/mirror/waits.h"
#include "core/base/monotonic.h"
#include "proto/messages/waiting.h"

#include <stdio.h>

static ftree_status refuse_offline(ftree_mirror *mirror, ftree_error *error) {
    if (!error)
        return FTREE_UNREACHABLE;
    pthread_mutex_lock(&mirror->lock);
    ftree_status status = mirror_explain_offline(mirror, error);
    pthread_mutex_unlock(&mirror->lock);
    return status;
}

/* ---- Lookups ---- */

/* A partial copy can lack a frame that the daemon has. Say so in the message. */
static void explain_unknown(const ftree_mirror *mirror, ftree_error *error) {
    const rpc_request *request = mirror->request;
    for (size_t i = 0; i < request->count; i++)
        if (strcmp(name_trim(request->names[i]), error->name) == 0)
            return;
    size_t length = strlen(error->message);
    if (request->names)
        snprintf(error->message + length, sizeof error->message - length,
                 " (the mirror holds only its 'frames' and their ancestors)");
}

static inline ftree_status look_up_now(ftree_mirror *mirror, const mirror_lookup *lookup,
                                       ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (read_retry retry = {0}; status == FTREE_OK; status = retry_wait(mirror, &retry, error)) {
        if (!mirror->answering)
            return refuse_offline(mirror, error);
        const mirror_side *side;
        atomic_uint *visit = left_right_enter(&mirror->copies, &side);
        if (side_is_shared(side))
            retry.outcome =
                shared_lookup(side, &mirror->windows, lookup, &retry.shape, &status, error);
        else
            status = lookup->evaluate(lookup, (query_subject){side->tree, side->generation, NULL},
                                      error);
        bool done = !side_is_shared(side) || retry.outcome == COPY_DONE;
        retry.generation = side->generation;
        left_right_leave(visit);
        if (done)
            break;
    }
    if (status == FTREE_UNKNOWN_FRAME && error)
        explain_unknown(mirror, error);
    return status;
}

static __attribute__((noinline)) ftree_status look_up_within(ftree_mirror *mirror,
                                                             const mirror_lookup *lookup,
                                                             double timeout, ftree_error *error) {
    double deadline = monotonic_now() + timeout;
    for (;;) {
        ftree_error cause;
        write_ticket ticket = ticket_take(mirror);
        ftree_status status = look_up_now(mirror, lookup, &cause);
        if (write_can_fix(status) && monotonic_now() >= deadline)
            explain_timeout(timeout, &cause, &cause);
        if (!write_can_fix(cause.status))
            return status == FTREE_OK ? error_none(error) : error_copy(error, &cause);
        ticket_wait(mirror, ticket, status != FTREE_UNKNOWN_FRAME, deadline);
    }
}

static inline ftree_status look_up(ftree_mirror *mirror, const mirror_lookup *lookup,
                                   ftree_error *error) {
    const ftree_lookup_options *options = lookup->scope.options;
    ftree_status status = look_up_now(mirror, lookup, error);
    return write_can_fix(status) && options && options->timeout > 0
               ? look_up_within(mirror, lookup, options->timeout, error)
               : status;
}

ftree_status ftree_mirror_lookup(ftree_mirror *mirror, const char *target, const char *source,
                                 const ftree_lookup_options *options, ftree_result *result,
                                 ftree_error *error) {
    single_lookup lookup = {{{target, &source, 1, options}, single_lookup_evaluate}, result};
    return look_up(mirror, &lookup.base, error);
}

/* ---- Prepared queries ---- */

typedef struct query_lookup {
    mirror_lookup base;
    ftree_query *query;
    ftree_pose *poses;
    ftree_query_info *info;
} query_lookup;

static ftree_status evaluate_query(const mirror_lookup *base, query_subject subject,
                                   ftree_error *error) {
    const query_lookup *self = (const query_lookup *)base;
    return query_evaluate(self->query, subject, base->scope.options, self->poses, self->info,
                          error);
}

static ftree_status read_query(void *mirror, ftree_query *query,
                               const ftree_lookup_options *options, ftree_pose *poses,
                               ftree_query_info *info, ftree_error *error) {
    query_lookup lookup = {{{.options = options}, evaluate_query}, query, poses, info};
    lookup.base.scope.count =
        query_names(query, &lookup.base.scope.target, &lookup.base.scope.sources);
    return look_up(mirror, &lookup.base, error);
}

ftree_status ftree_mirror_prepare_query(ftree_mirror *mirror, const char *target,
                                        const char *const *sources, size_t count,
                                        ftree_query **query, ftree_error *error) {
    return query_create(target, sources, count, read_query, mirror, query, error);
}

/* ---- The whole tree ---- */

/* Returns false if it must be tried again. */
static bool try_read(ftree_mirror *mirror, ftree_read_fn *read, void *context, read_retry *retry,
                     ftree_status *status, ftree_error *error) {
    const mirror_side *side;
    atomic_uint *visit = left_right_enter(&mirror->copies, &side);
    if (!side_is_shared(side)) {
        *status = read(context, side->tree, error);
        left_right_leave(visit);
        return true;
    }
    local_copy *copy = copy_pool_take(&mirror->wholes);
    retry->outcome = copy ? local_copy_whole(copy, side) : COPY_NO_MEMORY;
    retry->shape = view_header(&side->segment)->shape;
    retry->generation = side->generation;
    left_right_leave(visit);
    if (retry->outcome == COPY_DONE)
        *status = read(context, copy->tree, error);
    copy_pool_put(&mirror->wholes, copy);
    return retry->outcome == COPY_DONE;
}

ftree_status ftree_mirror_read(ftree_mirror *mirror, ftree_read_fn *read, void *context,
                               ftree_error *error) {
    ftree_status status = FTREE_OK;
    for (read_retry retry = {0}; status == FTREE_OK; status = retry_wait(mirror, &retry, error)) {
        if (!mirror->answering)
            return refuse_offline(mirror, error);
        if (try_read(mirror, read, context, &retry, &status, error))
            break;
    }
    return status;
}
