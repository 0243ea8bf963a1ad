#include "client/formats/models/gltf/animation.h"

#include "client/formats/models/common/transform.h"
#include "client/formats/models/gltf/accessor.h"
#include "client/formats/models/gltf/sampler.h"
#include "client/formats/text/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct animation_reader {
    gltf_buffers *buffers;
    animation *out;
    size_t index;        /* of the animation in the file */
    json_t *object;      /* the animation */
    size_t *track_after; /* for each node, 1 more than the index of its track, or 0 */
    size_t budget;
    size_t ignored; /* channels */
} animation_reader;

static const char *name_of(const json_t *animations, size_t index) {
    return json_string_value(json_object_get(json_array_get(animations, index), "name"));
}

static bool refuse_name(model *m, const json_t *animations, const char *wanted) {
    char list[700] = "";
    size_t used = 0;
    for (size_t i = 0; i < json_array_size(animations) && used < sizeof list; i++) {
        const char *name = name_of(animations, i);
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%zu \"%s\"", i ? ", " : "", i,
                                 name ? name : "");
    }
    return model_fail(m, NULL, "it has no animation \"%.100s\"; it has %s", wanted, list);
}

static bool choose(model *m, const json_t *animations, const char *wanted, size_t *index) {
    size_t count = json_array_size(animations);
    if (count == 0)
        return model_fail(m, NULL, "it has no animation; use frametree load");
    for (*index = 0; *index < count; ++*index) {
        const char *name = name_of(animations, *index);
        if (!wanted || (name && strcmp(name, wanted) == 0))
            return true;
    }
    int64_t number;
    if (!text_parse_integer(wanted, strlen(wanted), &number) || (uint64_t)number >= count)
        return refuse_name(m, animations, wanted);
    *index = (size_t)number;
    return true;
}

/* Returns ANIMATION_PATHS for a channel that moves no node, such as one of morph weights. */
static animation_path find_path(const json_t *target) {
    static const char *const names[ANIMATION_PATHS] = {"translation", "rotation", "scale"};
    const char *name = json_string_value(json_object_get(target, "path"));
    for (animation_path path = 0; name && path < ANIMATION_PATHS; path++)
        if (strcmp(name, names[path]) == 0 && json_object_get(target, "node"))
            return path;
    return ANIMATION_PATHS;
}

/* In the model, node i is entry i + 1. */
static animation_track *find_or_add_track(animation_reader *r, size_t node) {
    model *m = r->buffers->model;
    if (r->track_after[node] > 0)
        return &r->out->tracks.items[r->track_after[node] - 1];
    animation_track track = {.entry = node + 1};
    const model_entry *entry = &m->entries[track.entry];
    if (!model_decompose(&entry->frame.transform, MODEL_ROUNDING, &track.rest)) {
        model_fail(m, entry->place, "it is animated, but its matrix has shear");
        return NULL;
    }
    if (!array_push(&r->out->tracks, track)) {
        model_out_of_memory(m);
        return NULL;
    }
    r->track_after[node] = r->out->tracks.count;
    return &r->out->tracks.items[r->out->tracks.count - 1];
}

static bool read_channel(animation_reader *r, json_t *object, size_t index) {
    model *m = r->buffers->model;
    char place[80];
    snprintf(place, sizeof place, "animation %zu, channel %zu", r->index, index);
    json_fields channel = {m, place, object}, target = {m, place, fields_get(&channel, "target")};
    animation_path path = find_path(target.object);
    r->ignored += path == ANIMATION_PATHS;
    if (path == ANIMATION_PATHS)
        return true;

    json_fields node, sampler;
    size_t node_index;
    if (!gltf_follow(&target, "node", r->buffers->document, "nodes", &node, &node_index) ||
        !gltf_follow(&channel, "sampler", r->object, "samplers", &sampler, NULL))
        return false;
    animation_track *track = find_or_add_track(r, node_index);
    if (!track)
        return false;
    animation_channel *keys = &track->channels[path];
    if (keys->count > 0)
        return model_fail(m, place, "an earlier channel has the same node and path");
    sampler.place = place;
    if (!gltf_read_sampler(r->buffers, &sampler, path, keys, &r->budget))
        return false;
    if (keys->times[keys->count - 1] > r->out->end)
        r->out->end = keys->times[keys->count - 1];
    return true;
}

static bool read_channels(animation_reader *r) {
    model *m = r->buffers->model;
    const json_t *channels = json_object_get(r->object, "channels");
    for (size_t i = 0; i < json_array_size(channels); i++)
        if (!read_channel(r, json_array_get(channels, i), i))
            return false;
    if (r->out->tracks.count == 0)
        return model_fail(m, NULL, "animation %zu moves no node", r->index);
    if (r->ignored > 0)
        model_warn(m, NULL,
                   "ignored %zu channel(s) that are not a node's translation, rotation or scale",
                   r->ignored);
    return true;
}

/* Errors in the animations that are not played do not matter, so bad targets are passed over. */
static void mark_animated_nodes(model *m, const json_t *animations) {
    for (size_t i = 0; i < json_array_size(animations); i++) {
        const json_t *channels = json_object_get(json_array_get(animations, i), "channels");
        for (size_t j = 0; j < json_array_size(channels); j++) {
            const json_t *target = json_object_get(json_array_get(channels, j), "target");
            double node = json_number_value(json_object_get(target, "node"));
            if (find_path(target) != ANIMATION_PATHS && node >= 0 && node + 1 < (double)m->count)
                m->entries[(size_t)node + 1].is_animated = true;
        }
    }
}

bool gltf_read_animation(gltf_buffers *buffers, const model_file *file) {
    model *m = buffers->model;
    const json_t *animations = json_object_get(buffers->document, "animations");
    animation_reader r = {.buffers = buffers, .out = file->animation, .budget = GLTF_NUMBERS_MAX};
    if (!choose(m, animations, file->animation_name, &r.index))
        return false;
    mark_animated_nodes(m, animations);
    r.object = json_array_get(animations, r.index);
    r.track_after = calloc(m->count, sizeof *r.track_after);
    bool read = r.track_after ? read_channels(&r) : model_out_of_memory(m);
    free(r.track_after);
    return read;
}
