/* Reads the keys of one sampler of a glTF animation. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_SAMPLER_H
#define CLIENT_FORMATS_MODELS_GLTF_SAMPLER_H

#include "client/formats/models/common/animation.h"
#include "client/formats/models/gltf/buffer.h"

/* Fills an empty channel, which owns its arrays even after a failure. `budget` is as for
 * gltf_read_accessor. */
bool gltf_read_sampler(gltf_buffers *buffers, const json_fields *sampler, animation_path path,
                       animation_channel *channel, size_t *budget);

#endif
