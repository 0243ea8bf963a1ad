#include "client/formats/models/common/sampler.h"

#include "core/base/instant.h"

#include <math.h>

enum {
    USUAL_HZ = 60,
    MAX_HZ = 10000,
    /* The daemon takes an interval of 10 times the usual one for a gap in the data. */
    MAX_STEP_RATIO = 6,
    MAX_SAMPLES = 50000 /* between a track's keys; the daemon keeps 100,000 samples of a frame */
};

static ftree_time later(ftree_time a, ftree_time b) {
    return a > b ? a : b;
}

sampler sampler_start(const animation *clip) {
    ftree_time step = later(SECOND / USUAL_HZ, clip->end / MAX_SAMPLES);
    ftree_time min_step = later(SECOND / MAX_HZ, clip->end / MAX_SAMPLES);
    ftree_time spline_step = MAX_STEP_RATIO * min_step < step ? MAX_STEP_RATIO * min_step : step;
    return (sampler){
        .end = clip->end, .step = step, .spline_step = spline_step, .min_step = min_step};
}

static bool has_spline(const animation_track *track) {
    for (int path = 0; path < ANIMATION_PATHS; path++)
        if (track->channels[path].interpolation == ANIMATION_CUBIC)
            return true;
    return false;
}

/* Compares the track with the daemon's interpolation at three instants between two samples. */
static double interpolation_error(const animation_track *track, ftree_time from, ftree_time to) {
    ftree_trs a = animation_evaluate(track, from), b = animation_evaluate(track, to);
    double error = 0;
    for (int quarter = 1; quarter <= 3; quarter++) {
        ftree_time offset = (to - from) * quarter / 4;
        ftree_trs exact = animation_evaluate(track, from + offset);
        ftree_trs linear = ftree_trs_interpolate(a, b, (double)offset / (double)(to - from));
        error = fmax(error, ftree_vec3_distance(exact.translation, linear.translation));
        error = fmax(error, ftree_quat_angle_between(exact.rotation, linear.rotation));
        error = fmax(error, ftree_vec3_distance(exact.scale, linear.scale));
    }
    return error;
}

/* The margin covers the error between the instants that are compared. */
static ftree_time subdivide(sampler *self, const animation_track *track, ftree_time from,
                            ftree_time to) {
    double error;
    while ((error = interpolation_error(track, from, to)) > 0.9 * SAMPLER_TOLERANCE &&
           to - from >= 2 * self->min_step)
        to = from + (to - from) / 2;
    self->worst_error = fmax(self->worst_error, error);
    return to;
}

static bool is_mirrored(ftree_vec3 before, const animation_track *track, ftree_time time) {
    ftree_vec3 after = animation_evaluate(track, time).scale;
    return before.x * after.x < 0 || before.y * after.y < 0 || before.z * after.z < 0;
}

/* The daemon does not interpolate between scales of opposite sign. So a scale that passes through
 * zero gets a sample on each side of it, a nanosecond apart. */
static ftree_time stop_at_mirror(const animation_track *track, ftree_time from, ftree_time to) {
    if (track->channels[ANIMATION_SCALE].count == 0)
        return to;
    ftree_vec3 scale = animation_evaluate(track, from).scale;
    if (!is_mirrored(scale, track, to))
        return to;
    ftree_time same = from;
    while (to - same > 1) {
        ftree_time middle = same + (to - same) / 2;
        if (is_mirrored(scale, track, middle))
            to = middle;
        else
            same = middle;
    }
    return same > from ? same : to;
}

ftree_time sampler_next(sampler *self, const animation_track *track, ftree_time time) {
    if (time >= self->end)
        return TIME_MAX;
    ftree_time next = animation_next_breakpoint(track, time);
    next = next < self->end ? next : self->end;
    for (size_t i = 0; i < 2; i++)
        if (time < self->extra[i] && self->extra[i] < next)
            next = self->extra[i];
    /* No sample is added just before a key, where it would be nearly a duplicate. */
    bool is_spline = has_spline(track);
    ftree_time step = is_spline ? self->spline_step : self->step;
    if (next - time > step + step / 2)
        next = time + step;
    return stop_at_mirror(track, time, is_spline ? subdivide(self, track, time, next) : next);
}
