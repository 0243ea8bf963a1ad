#include "proto/messages/request.h"

#define BIT(option) (1U << OPTION_##option)
#define OVER_TIME (BIT(INTERPOLATION) | BIT(HOLD) | BIT(MAX_AGE) | BIT(TIMEOUT))
#define AT_A_TIME (OVER_TIME | BIT(TIME) | BIT(FIXED) | BIT(SOURCE_TIME))

/* clang-format off */
const method_shape method_shapes[METHOD_UNKNOWN] = {
    [METHOD_SET] = {"set", {PARAMETER_FRAMES}, BIT(REPLACE), EFFECT_DURABLE_WRITE},
    [METHOD_REPARENT] =
        {"reparent", {PARAMETER_FRAME, PARAMETER_PARENT}, BIT(STAMP), EFFECT_DURABLE_WRITE},
    [METHOD_REMOVE] = {"remove", {PARAMETER_FRAME}, BIT(RECURSIVE), EFFECT_DURABLE_WRITE},
    [METHOD_PUBLISH] = {"publish", {PARAMETER_SAMPLES}, BIT(STAMP), EFFECT_WRITE},
    [METHOD_SET_JOINTS] = {"set_joints", {PARAMETER_POSITIONS}, BIT(STAMP), EFFECT_WRITE},
    [METHOD_CLEAR_HISTORY] = {"clear_history", {PARAMETER_NONE}, BIT(FRAMES), EFFECT_WRITE},

    [METHOD_LOOKUP] =
        {"lookup", {PARAMETER_TARGET, PARAMETER_SOURCE}, AT_A_TIME | BIT(FORMAT), EFFECT_READ},
    [METHOD_LOOKUP_MANY] =
        {"lookup_many", {PARAMETER_TARGET, PARAMETER_SOURCES}, AT_A_TIME | BIT(FORMAT), EFFECT_READ},
    [METHOD_TRAJECTORY] =
        {"trajectory", {PARAMETER_TARGET, PARAMETER_SOURCE, PARAMETER_TIMES}, OVER_TIME, EFFECT_READ},
    [METHOD_TRANSFORM] =
        {"transform", {PARAMETER_TARGET, PARAMETER_SOURCE, PARAMETER_DATA},
         AT_A_TIME | BIT(KIND) | BIT(DTYPE), EFFECT_READ},
    [METHOD_VELOCITY] =
        {"velocity", {PARAMETER_TARGET, PARAMETER_SOURCE},
         OVER_TIME | BIT(TIME) | BIT(WINDOW), EFFECT_READ},
    [METHOD_FRAMES] = {"frames", {PARAMETER_NONE}, BIT(LIMIT) | BIT(CURSOR), EFFECT_READ},
    [METHOD_INFO] = {"info", {PARAMETER_NONE}, 0, EFFECT_READ},
    [METHOD_HELLO] = {"hello", {PARAMETER_NONE}, BIT(NAME) | BIT(TOKEN), EFFECT_READ},

    [METHOD_SUBSCRIBE] =
        {"subscribe", {PARAMETER_TARGET, PARAMETER_SOURCES},
         BIT(TIME) | BIT(FORMAT) | BIT(MAX_RATE), EFFECT_READ},
    [METHOD_UNSUBSCRIBE] = {"unsubscribe", {PARAMETER_ID}, 0, EFFECT_READ},
    [METHOD_MIRROR] = {"mirror", {PARAMETER_NONE}, BIT(FRAMES), EFFECT_READ},
    [METHOD_MIRROR_SYNC] = {"mirror_sync", {PARAMETER_NONE}, 0, EFFECT_READ},
};
/* clang-format on */

const char *const option_keys[OPTION_COUNT + 1] = {
    "time",        "stamp",  "interpolation", "hold",   "max_age", "timeout",  "fixed",
    "source_time", "format", "kind",          "dtype",  "window",  "max_rate", "replace",
    "recursive",   "frames", "limit",         "cursor", "name",    "token"};
const char *const interpolation_words[] = {"linear", "previous", "cubic", NULL};
const char *const vector_kind_words[] = {"point", "vector", "normal", NULL};
const char *const dtype_words[] = {"f64", "f32", NULL};

rpc_method method_find(wire_value name) {
    rpc_method method = 0;
    while (method < METHOD_UNKNOWN && !value_equals(name, method_shapes[method].name))
        method++;
    return method;
}
