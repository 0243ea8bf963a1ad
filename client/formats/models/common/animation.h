/* Keyframes that move a model's frames, and the pose that they give at an instant. The rules are
 * those of glTF 2.0. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_ANIMATION_H
#define CLIENT_FORMATS_MODELS_COMMON_ANIMATION_H

#include "core/base/array.h"

#include <frametree/types.h>

typedef enum animation_interpolation {
    ANIMATION_STEP,
    ANIMATION_LINEAR,
    ANIMATION_CUBIC
} animation_interpolation;

typedef enum animation_path {
    ANIMATION_TRANSLATION,
    ANIMATION_ROTATION,
    ANIMATION_SCALE,
    ANIMATION_PATHS
} animation_path;

/* The keys of one part of a transform. */
typedef struct animation_channel {
    animation_interpolation interpolation;
    size_t count;      /* 0 if the part is not animated */
    ftree_time *times; /* they never decrease; two equal ones make a jump */
    /* A vector or a quaternion for each key. A cubic key has three: in-tangent, value, out-tangent.
     */
    double *values;
} animation_channel;

/* The motion of one frame. */
typedef struct animation_track {
    size_t entry;   /* in the model */
    ftree_trs rest; /* gives the parts that are not animated */
    animation_channel channels[ANIMATION_PATHS];
} animation_track;

/* A zeroed animation is empty. It runs from 0 to `end`. */
typedef struct animation {
    ARRAY(animation_track) tracks;
    ftree_time end;
} animation;

void animation_clear(animation *self);

/* The number of components in a value. */
static inline size_t animation_width(animation_path path) {
    return path == ANIMATION_ROTATION ? 4 : 3;
}

/* Before its first key and after its last, a channel keeps that key's value. */
ftree_trs animation_evaluate(const animation_track *track, ftree_time time);
/* Returns the first instant after `time` that is a key or the last nanosecond before a jump, or
 * TIME_MAX if there is none. */
ftree_time animation_next_breakpoint(const animation_track *track, ftree_time time);

#endif
