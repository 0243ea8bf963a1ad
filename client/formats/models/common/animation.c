#include "client/formats/models/common/animation.h"

#include "core/base/instant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void animation_clear(animation *self) {
    for (size_t i = 0; i < self->tracks.count; i++) {
        for (int path = 0; path < ANIMATION_PATHS; path++) {
            free(self->tracks.items[i].channels[path].times);
            free(self->tracks.items[i].channels[path].values);
        }
    }
    free(self->tracks.items);
    *self = (animation){0};
}

/* Returns the index of the first key after `time`, which may be the count. */
static size_t find_next_key(const animation_channel *channel, ftree_time time) {
    size_t low = 0, high = channel->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (channel->times[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A zero quaternion stays zero, and is refused later. */
static ftree_quat unit_quaternion(const double *v) {
    ftree_quat q = {v[0], v[1], v[2], v[3]};
    ftree_quat unit;
    return ftree_quat_normalize(q, &unit) ? unit : q;
}

/* `a` and `b` point at the values of two keys in a row, which are `seconds` apart. */
static void hermite(const double *a, const double *b, size_t width, double seconds, double t,
                    double *out) {
    const double *a_out_tangent = a + width, *b_in_tangent = b - width;
    double s = 1 - t;
    for (size_t i = 0; i < width; i++)
        out[i] = s * s * (1 + 2 * t) * a[i] + t * t * (1 + 2 * s) * b[i] +
                 seconds * s * t * (s * a_out_tangent[i] - t * b_in_tangent[i]);
}

/* Returns false if the channel has no keys. */
static bool evaluate_channel(const animation_track *track, animation_path path, ftree_time time,
                             double out[4]) {
    const animation_channel *channel = &track->channels[path];
    if (channel->count == 0)
        return false;
    bool is_cubic = channel->interpolation == ANIMATION_CUBIC;
    size_t width = animation_width(path), stride = is_cubic ? 3 * width : width;
    size_t next = find_next_key(channel, time), key = next > 0 ? next - 1 : 0;
    const double *a = channel->values + key * stride + (is_cubic ? width : 0);
    memcpy(out, a, width * sizeof *out);
    if (next == 0 || next == channel->count || channel->interpolation == ANIMATION_STEP ||
        time == channel->times[key])
        return true;

    const double *b = a + stride;
    double span = (double)(channel->times[next] - channel->times[key]);
    double t = (double)(time - channel->times[key]) / span;
    if (is_cubic) {
        hermite(a, b, width, span / SECOND, t, out);
    } else if (path == ANIMATION_ROTATION) {
        ftree_quat q = ftree_quat_slerp(unit_quaternion(a), unit_quaternion(b), t);
        memcpy(out, (double[]){q.x, q.y, q.z, q.w}, 4 * sizeof *out);
    } else {
        for (size_t i = 0; i < width; i++)
            out[i] = ftree_lerp(a[i], b[i], t);
    }
    return true;
}

ftree_trs animation_evaluate(const animation_track *track, ftree_time time) {
    ftree_trs trs = track->rest;
    double v[4] = {0};
    if (evaluate_channel(track, ANIMATION_TRANSLATION, time, v))
        trs.translation = (ftree_vec3){v[0], v[1], v[2]};
    if (evaluate_channel(track, ANIMATION_ROTATION, time, v))
        trs.rotation = unit_quaternion(v);
    if (evaluate_channel(track, ANIMATION_SCALE, time, v))
        trs.scale = (ftree_vec3){v[0], v[1], v[2]};
    return trs;
}

static ftree_time next_breakpoint(const animation_channel *channel, ftree_time time) {
    size_t next = find_next_key(channel, time);
    if (next == channel->count)
        return TIME_MAX;
    ftree_time key = channel->times[next];
    bool jumps = (channel->interpolation == ANIMATION_STEP && next > 0) ||
                 (next + 1 < channel->count && channel->times[next + 1] == key);
    return jumps && key - 1 > time ? key - 1 : key;
}

ftree_time animation_next_breakpoint(const animation_track *track, ftree_time time) {
    ftree_time first = TIME_MAX;
    for (int path = 0; path < ANIMATION_PATHS; path++) {
        ftree_time next = next_breakpoint(&track->channels[path], time);
        first = next < first ? next : first;
    }
    return first;
}
