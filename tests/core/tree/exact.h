/* The textbook formulas in long double. They share no code with the product. */
#ifndef TESTS_CORE_TREE_EXACT_H
#define TESTS_CORE_TREE_EXACT_H

#include <frametree/types.h>

typedef long double real;

#define EXACT_PI 3.14159265358979323846264338327950288L

typedef struct exact_matrix {
    real m[3][4];
} exact_matrix;

/* A dynamic frame's value at a stamp. A joint's position is in `translation[0]`. */
typedef struct exact_sample {
    ftree_time stamp;
    real translation[3], rotation[4], scale[3];
} exact_sample;

exact_matrix exact_identity(void);
exact_matrix exact_multiply(exact_matrix a, exact_matrix b);
exact_matrix exact_inverse(exact_matrix a);
/* A rotation is taken at the length that it has, so one that is not a unit shows as an error. */
exact_matrix exact_of(const ftree_transform *transform);
/* The largest difference between elements; NaN if there is one. */
double exact_distance(exact_matrix a, exact_matrix b);
/* Both at the protocol's 1e-9. */
bool exact_is_sheared(exact_matrix a);
bool exact_is_rigid(exact_matrix a);

exact_sample exact_pose_sample(ftree_time stamp, const ftree_transform *transform);
exact_sample exact_joint_sample(ftree_time stamp, real position);
exact_matrix exact_sample_matrix(const exact_sample *sample);
exact_matrix exact_joint_motion(const ftree_joint *joint, real position);
/* Adds whole turns to each position, so that it is within a half turn of the one before. */
void exact_unwrap(exact_sample *samples, int count);

/* Of samples in order of stamp, at an instant that is not before the first. The last one holds. */
exact_sample exact_interpolate(const exact_sample *samples, int count, ftree_time instant,
                               ftree_interpolation interpolation);

#endif
