#include "client/formats/models/daemon.h"
#include "core/base/error.h"

typedef struct fetch {
    model *existing;
    bool out_of_memory;
} fetch;

static bool copy_string(model *m, const char **text) {
    if (!*text)
        return true;
    *text = model_printf(m, "%s", *text);
    return *text != NULL;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    fetch *f = context;
    model *m = f->existing;
    ftree_frame frame = info->frame;
    if (frame.kind != FTREE_JOINT)
        frame.joint = (ftree_joint){0};
    if (f->out_of_memory || !copy_string(m, &frame.name) || !copy_string(m, &frame.parent) ||
        !copy_string(m, &frame.joint.name) || !copy_string(m, &frame.joint.mimic)) {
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

ftree_status model_fetch(model *existing, ftree_client *client, ftree_error *error) {
    fetch f = {existing, false};
    ftree_status status = ftree_client_frames(client, add_frame, &f, error);
    return status == FTREE_OK && f.out_of_memory ? error_no_memory(error) : status;
}

ftree_status model_fetch_tree(model *existing, const ftree_tree *tree, ftree_error *error) {
    fetch f = {existing, false};
    ftree_tree_frames(tree, add_frame, &f);
    return f.out_of_memory ? error_no_memory(error) : FTREE_OK;
}
