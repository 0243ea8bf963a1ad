#include "client/formats/models/gltf/sampler.h"

#include "client/formats/models/gltf/accessor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SECONDS 4e9 /* so that the difference of two times fits in an ftree_time */

static bool read_interpolation(const json_fields *sampler, animation_channel *channel) {
    static const char *const names[] = {[ANIMATION_STEP] = "STEP",
                                        [ANIMATION_LINEAR] = "LINEAR",
                                        [ANIMATION_CUBIC] = "CUBICSPLINE"};
    const char *name = "LINEAR";
    if (!fields_text(sampler, "interpolation", &name))
        return false;
    for (animation_interpolation i = ANIMATION_STEP; i <= ANIMATION_CUBIC; i++) {
        channel->interpolation = i;
        if (strcmp(name, names[i]) == 0)
            return true;
    }
    return model_fail(sampler->model, sampler->place,
                      "the interpolation \"%.100s\" is not STEP, LINEAR or CUBICSPLINE", name);
}

static double *read_field(gltf_buffers *buffers, const json_fields *sampler, const char *key,
                          size_t width, size_t *count, size_t *budget) {
    json_fields accessor;
    return gltf_follow(sampler, key, buffers->document, "accessors", &accessor, NULL)
               ? gltf_read_accessor(buffers, &accessor, width, count, budget)
               : NULL;
}

static bool convert_times(const json_fields *sampler, const double *seconds,
                          animation_channel *channel) {
    channel->times = calloc(channel->count, sizeof *channel->times);
    if (!channel->times)
        return model_out_of_memory(sampler->model);
    for (size_t i = 0; i < channel->count; i++) {
        if (fabs(seconds[i]) > MAX_SECONDS || (i > 0 && seconds[i] < seconds[i - 1]))
            return model_fail(sampler->model, sampler->place,
                              "the time of key %zu, %g s, is out of order or out of range", i,
                              seconds[i]);
        channel->times[i] = llround(seconds[i] * 1e9);
    }
    return true;
}

static bool check_rotations(const json_fields *sampler, const animation_channel *channel) {
    bool is_cubic = channel->interpolation == ANIMATION_CUBIC;
    for (size_t i = 0; i < channel->count; i++) {
        const double *q = channel->values + 4 * (is_cubic ? 3 * i + 1 : i);
        if (!model_check_rotation(sampler->model, sampler->place,
                                  (ftree_quat){q[0], q[1], q[2], q[3]}))
            return false;
    }
    return true;
}

bool gltf_read_sampler(gltf_buffers *buffers, const json_fields *sampler, animation_path path,
                       animation_channel *channel, size_t *budget) {
    if (!read_interpolation(sampler, channel))
        return false;
    double *seconds = read_field(buffers, sampler, "input", 1, &channel->count, budget);
    bool has_times = seconds && convert_times(sampler, seconds, channel);
    free(seconds);
    if (!has_times)
        return false;

    size_t count, needed = channel->count * (channel->interpolation == ANIMATION_CUBIC ? 3 : 1);
    channel->values = read_field(buffers, sampler, "output", animation_width(path), &count, budget);
    if (!channel->values)
        return false;
    if (count != needed)
        return model_fail(sampler->model, sampler->place,
                          "its %zu keys need %zu values, but it has %zu", channel->count, needed,
                          count);
    return path != ANIMATION_ROTATION || check_rotations(sampler, channel);
}
