/* The steps that the model's writes share: they change one frame's events or definition. */
#ifndef TESTS_CORE_TREE_MODEL_FRAME_H
#define TESTS_CORE_TREE_MODEL_FRAME_H

#include "tests/core/tree/model.h"

ftree_time model_last_stamp(const model_frame *frame);
ftree_time model_newest_sample(const model_frame *frame);
real model_horizon(const model_frame *frame);
void model_erase(model_frame *frame, int at);
void model_insert(model_frame *frame, model_event event);
void model_expire(model_frame *frame);
void model_pin(model_frame *frame, ftree_time stamp, exact_matrix matrix);
void model_redefine(model_frame *frame, const ftree_frame *definition);
void model_make_root(model_frame *frame);
void model_ensure(model *world, int id);
bool model_fits(const ftree_transform *transform, ftree_kind kind);

#endif
