/* The input is a glTF file with no path, so no other file is opened. */
#include "client/formats/models/common/sampler.h"
#include "client/formats/models/formats.h"
#include "core/base/instant.h"

#include <stdlib.h>

/* The instants of a track's samples must increase, and stay within the animation. */
static void check_samples(const animation *clip, const animation_track *track) {
    sampler steps = sampler_start(clip);
    ftree_time time = 0;
    for (int i = 0; i < 100 && time != TIME_MAX; i++) {
        animation_evaluate(track, time);
        ftree_time next = sampler_next(&steps, track, time);
        if (next <= time || (next == TIME_MAX ? time != clip->end : next > clip->end))
            abort();
        time = next;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    model m = {0};
    animation clip = {0};
    bool read = model_read(&m, (model_file){.bytes = bytes, .size = size, .animation = &clip});
    if (read ? clip.tracks.count == 0 : m.problem[0] == '\0')
        abort();
    for (size_t i = 0; read && i < clip.tracks.count; i++)
        check_samples(&clip, &clip.tracks.items[i]);
    animation_clear(&clip);
    model_clear(&m);
    return 0;
}
