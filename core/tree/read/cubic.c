/* The velocity at a sample is that of the parabola through it and its two neighbours. This is exact
 * for constant acceleration, unless the stamps are very uneven. */
#include "core/tree/read/cubic.h"

#include "core/base/assert.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/scale.h"

/* Samples that arrive in a burst are stamped microseconds apart, so the slope between them is
 * noise. When that slope shapes a long neighbouring interval, the motion of the short interval is
 * magnified at most this many times. */
#define MAX_SLOPE_RATIO 8

/* Rates of change per nanosecond. A joint's rate is in `linear.x`. The angular rate is in the
 * frame's own axes, where it is the same at both ends of a step. */
typedef struct rates {
    ftree_vec3 linear, angular, scale;
} rates;

typedef struct step {
    history_sample from, to;
    double length; /* nanoseconds */
    rates mean;
} step;

static rates blend(rates a, rates b, double weight) {
    return (rates){ftree_vec3_lerp(a.linear, b.linear, weight),
                   ftree_vec3_lerp(a.angular, b.angular, weight),
                   ftree_vec3_lerp(a.scale, b.scale, weight)};
}

static rates scaled(rates a, double factor) {
    return (rates){ftree_vec3_scale(a.linear, factor), ftree_vec3_scale(a.angular, factor),
                   ftree_vec3_scale(a.scale, factor)};
}

/* False where the frame does not move smoothly from the sample at `position` to the next. */
static bool read_step(const ftree_tree *tree, const tree_motion *motion, uint32_t position,
                      step *out) {
    history_sample from = history_get(&motion->history, position);
    history_sample to = history_get(&motion->history, position + 1);
    rates change = {0};
    if (motion->joint) {
        change.linear.x = joint_travel(tree, motion, position);
    } else {
        change.linear = ftree_vec3_sub(to.trs.translation, from.trs.translation);
        change.angular = ftree_quat_to_rotation_vector(
            ftree_quat_mul(ftree_quat_conjugate(from.trs.rotation), to.trs.rotation));
        change.scale = ftree_vec3_sub(to.trs.scale, from.trs.scale);
    }
    double length = (double)instant_distance(from.stamp, to.stamp);
    *out = (step){from, to, length, scaled(change, 1 / length)};
    return from.parent == to.parent &&
           (motion->joint || scale_count_flips(from.trs.scale, to.trs.scale) == 0) &&
           !motion_span_at(motion, to.stamp - 1) && !motion_breaks_before(motion, to.stamp);
}

static rates rates_between(const step *before, const step *after) {
    double weight = before->length / (before->length + after->length);
    weight = fmin(weight, MAX_SLOPE_RATIO * after->length / before->length);
    weight = fmax(weight, 1 - MAX_SLOPE_RATIO * before->length / after->length);
    return blend(before->mean, after->mean, weight);
}

history_sample cubic_interpolate(const ftree_tree *tree, const tree_motion *motion,
                                 uint32_t position, double fraction) {
    ASSERT(position + 1 < motion->history.count);
    step before, here, after;
    read_step(tree, motion, position, &here);
    bool has_before = position > 0 && read_step(tree, motion, position - 1, &before);
    bool has_after =
        position + 2 < motion->history.count && read_step(tree, motion, position + 1, &after);
    rates start = has_before ? rates_between(&before, &here) : here.mean;
    rates end = has_after ? rates_between(&here, &after) : here.mean;
    /* On a parabola the mean rate of a step is halfway between those at its ends. */
    if (!has_before)
        start = blend(end, here.mean, 2);
    else if (!has_after)
        end = blend(start, here.mean, 2);
    start = scaled(start, here.length);
    end = scaled(end, here.length);

    history_sample sample = here.from;
    if (motion->joint) {
        double travel = joint_travel(tree, motion, position);
        sample.position += ftree_hermite(0, start.linear.x, travel, end.linear.x, fraction);
        return sample;
    }
    const ftree_trs *a = &here.from.trs, *b = &here.to.trs;
    sample.trs.translation =
        ftree_vec3_hermite(a->translation, start.linear, b->translation, end.linear, fraction);
    sample.trs.rotation =
        ftree_quat_hermite(a->rotation, start.angular, b->rotation, end.angular, fraction);
    if (motion->history.extras)
        sample.trs.scale = scale_limit_overshoot(
            ftree_vec3_hermite(a->scale, start.scale, b->scale, end.scale, fraction), a->scale,
            b->scale);
    return sample;
}
