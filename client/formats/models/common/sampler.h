/* Chooses the instants at which an animation is published.
 *
 * The daemon interpolates linearly between samples. That reproduces linear keys exactly, a step
 * needs a sample just before it, and a cubic spline needs samples close enough together. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_SAMPLER_H
#define CLIENT_FORMATS_MODELS_COMMON_SAMPLER_H

#include "client/formats/models/common/animation.h"

/* The error allowed for a spline, in metres, radians or units of scale. */
#define SAMPLER_TOLERANCE 1e-5

typedef struct sampler {
    ftree_time end;
    ftree_time step;        /* the usual time between samples, so that a live viewer sees motion */
    ftree_time spline_step; /* the same for a track with a spline */
    ftree_time min_step;    /* a spline is not divided further than this */
    ftree_time extra[2];    /* further instants that must be samples; 0 for none */
    double worst_error;     /* the largest error of a spline that was found so far */
} sampler;

sampler sampler_start(const animation *clip);
/* Returns the instant of the track's sample after the one at `time`, or TIME_MAX after the last. */
ftree_time sampler_next(sampler *self, const animation_track *track, ftree_time time);

#endif
