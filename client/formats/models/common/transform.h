/* Operations on the transforms of a scene's nodes. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_TRANSFORM_H
#define CLIENT_FORMATS_MODELS_COMMON_TRANSFORM_H

#include <frametree/types.h>

/* The relative error of floats, also when they are printed to five decimals, is well below this. */
#define MODEL_ROUNDING 1e-4

/* Returns false if the transform is a matrix with more shear than `tolerance`. */
bool model_decompose(const ftree_transform *transform, double tolerance, ftree_trs *trs);
/* Returns the same pose in a parent whose z axis is the old parent's y axis. */
ftree_transform model_turn_z_up(ftree_transform transform);

#endif
