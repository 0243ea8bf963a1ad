#include "client/formats/models/animate.h"

#include "client/formats/models/common/transform.h"
#include "client/formats/models/daemon.h"
#include "core/base/error.h"
#include "core/base/name.h"

#include <stdlib.h>
#include <string.h>

typedef ARRAY(ftree_frame) frame_list;

static bool same_parent(const ftree_frame *frame, const char *parent) {
    return frame->parent && strcmp(frame->parent, parent) == 0;
}

static bool is_loaded(const model *scene, const model *existing) {
    for (size_t i = 0; i < scene->count; i++) {
        const ftree_frame *frame = &scene->entries[i].frame;
        const model_entry *found = model_find(existing, frame->name);
        if (!found || (frame->parent && !same_parent(&found->frame, frame->parent)))
            return false;
    }
    return true;
}

static bool decompose(ftree_transform transform, ftree_trs *trs) {
    return model_decompose(&transform, MODEL_ROUNDING, trs);
}

/* True if the daemon has a top node with the rotation that --z-up gives it. */
static bool is_turned(const model *scene, const model *existing) {
    for (size_t i = 0; i < scene->count; i++) {
        const ftree_frame *frame = &scene->entries[i].frame;
        ftree_trs turned, actual;
        if (scene->entries[i].depth == 1 && decompose(model_turn_z_up(frame->transform), &turned) &&
            decompose(model_find(existing, frame->name)->frame.transform, &actual))
            return ftree_quat_angle_between(turned.rotation, actual.rotation) < 1e-3;
    }
    return false;
}

static void adopt_snapped_scale(animation_track *track, const model_entry *existing) {
    ftree_trs actual;
    if (existing && decompose(existing->frame.transform, &actual) &&
        ftree_vec3_distance(actual.scale, track->rest.scale) <=
            3 * MODEL_ROUNDING * ftree_vec3_length(track->rest.scale))
        track->rest.scale = actual.scale;
}

static bool list_dynamic(const model *scene, animation *clip, const model *existing, bool z_up,
                         frame_list *frames) {
    for (size_t i = 0; i < clip->tracks.count; i++) {
        animation_track *track = &clip->tracks.items[i];
        const model_entry *node = &scene->entries[track->entry];
        adopt_snapped_scale(track, model_find(existing, node->frame.name));
        ftree_frame frame = {.name = node->frame.name,
                             .parent = node->frame.parent,
                             .kind = FTREE_DYNAMIC,
                             .transform = ftree_scaled(track->rest)};
        if (z_up && node->depth == 1)
            frame.transform = model_turn_z_up(frame.transform);
        if (!array_push(frames, frame))
            return false;
    }
    return true;
}

/* Otherwise a lookup would mix the samples of an earlier animation with those of this one. */
static bool list_static_again(const model *scene, const animation *clip, const model *existing,
                              frame_list *frames) {
    bool *has_track = calloc(scene->count, sizeof *has_track), listed = has_track != NULL;
    for (size_t i = 0; listed && i < clip->tracks.count; i++)
        has_track[clip->tracks.items[i].entry] = true;
    for (size_t i = 0; listed && i < scene->count; i++) {
        const model_entry *found = model_find(existing, scene->entries[i].frame.name);
        if (!scene->entries[i].is_animated || has_track[i] || !found ||
            found->frame.kind != FTREE_DYNAMIC || found->frame.rest != FTREE_REST_POSE)
            continue;
        ftree_frame frame = found->frame;
        frame.kind = FTREE_STATIC;
        listed = array_push(frames, frame);
    }
    free(has_track);
    return listed;
}

static bool list_moved_root(const model *scene, const model *existing, const char *parent,
                            frame_list *frames) {
    const model_entry *root = model_find(existing, scene->entries[0].frame.name);
    if (!parent || !root || same_parent(&root->frame, name_trim(parent)))
        return true;
    ftree_frame frame = {.name = root->frame.name,
                         .parent = parent,
                         .transform = ftree_rigid(ftree_pose_identity())};
    return array_push(frames, frame);
}

static ftree_status send_frames(ftree_client *client, const frame_list *frames,
                                const ftree_edit_options *edit, ftree_error *error) {
    ftree_set_options options = {.keep_samples = true, .edit = edit};
    return frames->count > 0
               ? ftree_client_set(client, frames->items, frames->count, &options, error)
               : FTREE_OK;
}

ftree_status model_prepare_animation(const model *scene, animation *clip, ftree_client *client,
                                     const char *parent, const ftree_edit_options *edit, bool *z_up,
                                     ftree_error *error) {
    model existing = {0};
    frame_list frames = {0};
    ftree_status status = model_fetch(&existing, client, error);
    bool loaded = status == FTREE_OK && is_loaded(scene, &existing);
    *z_up = loaded && is_turned(scene, &existing);
    if (status == FTREE_OK && !loaded) {
        model_clear(&existing); /* The load replaces what it said about the scene's frames. */
        status =
            model_load(scene, client, &(model_load_options){.parent = parent, .edit = edit}, error);
    }
    /* After a dry run of the load, the daemon lacks the frames that the next write builds on. */
    if (status == FTREE_OK && (loaded || !edit || !edit->dry_run)) {
        bool listed = list_moved_root(scene, &existing, parent, &frames) &&
                      list_static_again(scene, clip, &existing, &frames) &&
                      list_dynamic(scene, clip, &existing, *z_up, &frames);
        status = listed ? send_frames(client, &frames, edit, error) : error_no_memory(error);
    }
    free(frames.items);
    model_clear(&existing);
    return status;
}
