/* Tolerances that the daemon and the tools must agree on. */
#ifndef CORE_BASE_TOLERANCE_H
#define CORE_BASE_TOLERANCE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* A quaternion whose length is within this of 1 is normalised, and any other is refused. */
#define QUATERNION_TOLERANCE 0.02

/* Returns false for NaN. */
static inline bool quaternion_length_is_acceptable(double length) {
    return fabs(length - 1) <= QUATERNION_TOLERANCE + DBL_EPSILON;
}

/* From this magnitude on, floats are 3.9 mm apart, so rounding can exceed 1 mm. */
#define IMPRECISE_FLOAT 32768.0F

#endif
