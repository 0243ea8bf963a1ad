#include "proto/messages/options.h"

#include <frametree/types.h>

static const char *const interpolations[] = {
    [FTREE_LINEAR] = "linear", [FTREE_PREVIOUS] = "previous", [FTREE_CUBIC] = "cubic", NULL};
static const char *const formats[] = {[false] = "pose", [true] = "matrix", NULL};
static const char *const vector_kinds[] = {
    [FTREE_POINTS] = "point", [FTREE_DIRECTIONS] = "vector", [FTREE_NORMALS] = "normal", NULL};
static const char *const dtypes[] = {
    [FTREE_F64] = "f64", [FTREE_F32] = "f32", [FTREE_F32_TO_F64] = "f32_to_f64", NULL};

#define ANY_VALUE .words = NULL

#define X(id, name, type, member, ...) [OPTION_##id] = {.key = (name), __VA_ARGS__},
const option_spec option_specs[OPTION_COUNT] = {RPC_OPTIONS(X)};
#undef X

#define X(id, name, ...) [OPTION_##id] = (name),
const char *const option_keys[OPTION_COUNT + 1] = {RPC_OPTIONS(X)};
#undef X
