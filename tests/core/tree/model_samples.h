/* The model's writes that add or drop samples. Each returns its faults. */
#ifndef TESTS_CORE_TREE_MODEL_SAMPLES_H
#define TESTS_CORE_TREE_MODEL_SAMPLES_H

#include "tests/core/tree/model.h"

unsigned model_publish(model *world, const model_write *write, ftree_time stamp, ftree_time now);
unsigned model_set_joints(model *world, const model_write *write, ftree_time stamp, ftree_time now);
unsigned model_clear(model *world, int only);

#endif
