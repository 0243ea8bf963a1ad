#include "client/formats/models/player.h"

#include "client/formats/models/animate.h"
#include "client/formats/models/common/sampler.h"
#include "client/formats/models/common/transform.h"
#include "client/formats/models/formats.h"
#include "client/formats/recordings/common/reader.h"
#include "core/base/name.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void warn(void *context, const char *warning) {
    reader_skip(context, "warning: %s", warning);
}

static bool prepare(scene_player *self, reader *pass, int fd) {
    model_file file = {
        .path = self->path, .animation = &self->clip, .animation_name = self->animation_name};
    void *bytes = model_map_file(fd, &file.size);
    if (!bytes)
        return reader_fail(pass, "cannot read it: %s", strerror(errno));
    file.bytes = bytes;
    self->scene = (model){.prefix = self->prefix, .warn = warn, .context = pass};
    bool read = model_read(&self->scene, file);
    munmap(bytes, file.size);
    if (!read)
        return reader_fail(pass, "%s", self->scene.problem);
    return model_prepare_animation(&self->scene, &self->clip, self->client, pass->options->parent,
                                   self->edit, &self->z_up, pass->error) == FTREE_OK;
}

static void send_sample(const scene_player *self, reader *pass, const animation_track *track,
                        ftree_time time) {
    const model_entry *node = &self->scene.entries[track->entry];
    ftree_transform value = ftree_scaled(animation_evaluate(track, time));
    if (self->z_up && node->depth == 1)
        value = model_turn_z_up(value);
    size_t prefix_length = strlen(name_trim(self->prefix));
    tf_transform sample = {.frame = node->frame.name + prefix_length,
                           .parent = node->frame.parent + prefix_length,
                           .stamp = time,
                           .parent_from_frame = value.pose,
                           .scale = &value.trs.scale,
                           .space = ""};
    pass->sink->transform(pass->sink->context, &sample);
}

/* Each message holds the samples of one step. `due` has the next instant of each track. */
static void send_samples(const scene_player *self, reader *pass, sampler *steps, ftree_time *due) {
    const animation *clip = &self->clip;
    for (ftree_time tick = 0; tick < clip->end + steps->step && !reader_stopped(pass);
         tick += steps->step) {
        ftree_time now = tick < clip->end ? tick : clip->end;
        double progress = (double)(now + 1) / (double)(clip->end + 1);
        reader_announce(pass, (recording_message){.logged = now, .progress = progress});
        for (size_t i = 0; i < clip->tracks.count; i++) {
            const animation_track *track = &clip->tracks.items[i];
            for (; due[i] <= now && !reader_stopped(pass);
                 due[i] = sampler_next(steps, track, due[i]))
                send_sample(self, pass, track, due[i]);
        }
    }
}

static bool play(void *context, reader *pass, int fd) {
    scene_player *self = context;
    if (!self->is_prepared && !prepare(self, pass, fd))
        return false;
    self->is_prepared = true;
    ftree_time *due = calloc(self->clip.tracks.count, sizeof *due);
    if (!due)
        return reader_fail(pass, "out of memory");
    /* An animation starts at 0, so a relative bound is an absolute one too. */
    sampler steps = sampler_start(&self->clip);
    steps.extra[0] = pass->options->from.time;
    steps.extra[1] = pass->options->to.time;
    send_samples(self, pass, &steps, due);
    free(due);
    if (steps.worst_error > SAMPLER_TOLERANCE)
        reader_notice(pass, "between its keys, a cubic spline is followed only to within %.1e",
                      steps.worst_error);
    return true;
}

recording_plugin scene_player_plugin(scene_player *self) {
    return (recording_plugin){model_is_scene, play, self};
}

void scene_player_clear(scene_player *self) {
    animation_clear(&self->clip);
    model_clear(&self->scene);
}
