#include "client/formats/models/daemon.h"

typedef struct fetch {
    model *held;
    bool out_of_memory;
} fetch;

static bool keep(model *m, const char **text) {
    if (!*text)
        return true;
    *text = model_format(m, "%s", *text);
    return *text != NULL;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    fetch *f = context;
    model *m = f->held;
    ftree_frame frame = info->frame;
    if (frame.kind != FTREE_JOINT)
        frame.joint = (ftree_joint){0};
    if (f->out_of_memory || !keep(m, &frame.name) || !keep(m, &frame.parent) ||
        !keep(m, &frame.joint.name) || !keep(m, &frame.joint.mimic)) {
        f->out_of_memory = true;
        return;
    }
    /* A frame that is removed and made again between two pages can come twice. */
    model_entry *earlier = model_find(m, frame.name);
    if (earlier)
        earlier->frame = frame;
    else
        f->out_of_memory = !model_add(m, NULL, &frame);
}

ftree_status model_no_memory(ftree_error *error) {
    *error = (ftree_error){.status = FTREE_NO_MEMORY, .message = "out of memory"};
    return error->status;
}

ftree_status model_fetch(model *held, ftree_client *client, ftree_error *error) {
    fetch f = {held, false};
    ftree_status status = ftree_client_frames(client, add_frame, &f, error);
    return status == FTREE_OK && f.out_of_memory ? model_no_memory(error) : status;
}
