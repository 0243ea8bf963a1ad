/* Both requests look a path up at evenly spaced instants, with `strict`. So their cost does not
 * depend on how long the span is, and a gap is what the daemon calls one. */
#include "client/apps/viewer/api.h"

#include "core/base/instant.h"

#include <stdlib.h>

typedef struct sweep {
    ftree_client *client;
    const viewer_query *query;
    ftree_time *times;
    struct position {
        ftree_vec3 origin;
        bool is_known;
    } * positions;
    ftree_vec3 *buffer;
    json_t *gaps;
    ftree_error failure; /* one that holds for every instant */
} sweep;

static void sweep_range(sweep *s, size_t first, size_t end);

/* One instant refuses a whole call, and the error says which others would be refused too. This goes
 * on with the instants on both sides of those. */
static void sweep_around(sweep *s, size_t first, size_t end, const ftree_error *error) {
    ftree_time low = error->time, high = error->time;
    if (error->status == FTREE_GAP && error->oldest < error->newest) {
        low = error->oldest < low ? error->oldest + 1 : low;
        high = error->newest > high ? error->newest - 1 : high;
        s->gaps = json_with_item(
            s->gaps, json_pack("[oo]", json_instant(error->oldest), json_instant(error->newest)));
    } else if (error->status == FTREE_TOO_OLD && error->oldest > high) {
        high = error->oldest - 1;
        low = TIME_MIN;
    }
    size_t before = first, after = end;
    while (before < end && s->times[before] < low)
        before++;
    while (after > before && s->times[after - 1] > high)
        after--;
    if (after > before) {
        sweep_range(s, first, before);
        sweep_range(s, after, end);
    }
}

static void sweep_range(sweep *s, size_t first, size_t end) {
    if (first == end || s->failure.status != FTREE_OK)
        return;
    size_t count = end - first;
    for (size_t i = 0; i < count; i++)
        s->buffer[i] = (ftree_vec3){0, 0, 0};
    ftree_points points = {.count = count, .in = s->buffer, .out = s->buffer};
    ftree_lookup_options options = {.strict = true, .hold = VIEWER_HOLD};
    ftree_error error;
    ftree_status status = ftree_client_deskew(s->client, s->query->target, s->query->source,
                                              &points, s->times + first, &options, &error);
    if (status == FTREE_OK) {
        for (size_t i = 0; i < count; i++)
            s->positions[first + i] = (struct position){s->buffer[i], true};
    } else if (status == FTREE_GAP || status == FTREE_TOO_OLD || status == FTREE_TOO_NEW) {
        sweep_around(s, first, end, &error);
    } else if (status == FTREE_DISCONNECTED && count > 1) {
        /* The source may have been in another tree for only a part of the span. */
        sweep_range(s, first, first + count / 2);
        sweep_range(s, first + count / 2, end);
    } else if (status != FTREE_DISCONNECTED) {
        s->failure = error;
    }
}

static json_t *trail_json(const sweep *s) {
    json_t *points = json_array();
    for (size_t i = 0; i < s->query->count; i++) {
        const struct position *at = &s->positions[i];
        points = json_with_item(points, at->is_known ? json_vector(at->origin) : json_null());
    }
    return points;
}

static json_t *gaps_json(const sweep *s) {
    return json_incref(s->gaps);
}

static viewer_reply answer(ftree_client *client, const viewer_query *query,
                           json_t *(*describe)(const sweep *s)) {
    size_t count = query->count;
    sweep s = {.client = client,
               .query = query,
               .times = calloc(count, sizeof *s.times),
               .positions = calloc(count, sizeof *s.positions),
               .buffer = calloc(count, sizeof *s.buffer),
               .gaps = json_array()};
    json_t *result = NULL;
    if (s.times && s.positions && s.buffer) {
        uint64_t step = instant_distance(query->from, query->to) / (count - 1);
        for (size_t i = 0; i < count; i++)
            s.times[i] = instant_before(query->to, (count - 1 - i) * step);
        sweep_range(&s, 0, count);
        result = describe(&s);
    }
    free(s.times);
    free(s.positions);
    free(s.buffer);
    json_decref(s.gaps);
    return viewer_json_or_failure(result, &s.failure);
}

viewer_reply viewer_trail(ftree_client *client, const viewer_query *query) {
    return answer(client, query, trail_json);
}

viewer_reply viewer_gaps(ftree_client *client, const viewer_query *query) {
    return answer(client, query, gaps_json);
}
