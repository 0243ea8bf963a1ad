#include "client/formats/models/daemon.h"

#include <frametree/tree.h>

#include <string.h>

/* Upper bounds on the encoded size of a frame without its names, and of a request without its
 * frames. */
enum {
    FRAME_BYTES = 384,
    REQUEST_BYTES = 1024
};

static size_t length(const char *text) {
    return text ? strlen(text) : 0;
}

size_t model_message_size(const ftree_info *info, const ftree_frame *frames, size_t count) {
    size_t bytes = REQUEST_BYTES;
    for (size_t i = 0; i < count; i++) {
        const ftree_frame *frame = &frames[i];
        bytes += FRAME_BYTES + length(frame->name) + length(frame->parent) +
                 length(frame->joint.name) + length(frame->joint.mimic);
        if (i > 0 && (i >= info->limits.entries || bytes > info->limits.message_bytes))
            return i;
    }
    return count;
}

/* Applies the writes to a local tree, so that an error in the last message is found before the
 * first is sent. */
static ftree_status dry_run(const ftree_info *info, const ftree_frame *frames, size_t count,
                            ftree_error *error) {
    ftree_tree *tree = NULL;
    ftree_tree_options options = {.max_frames = info->limits.frames};
    ftree_status status = ftree_tree_create(&options, &tree, error);
    for (size_t done = 0, size = 0; status == FTREE_OK && done < count; done += size) {
        size = model_message_size(info, frames + done, count - done);
        status = ftree_tree_set(tree, frames + done, size, NULL, error);
    }
    ftree_tree_destroy(tree);
    return status;
}

ftree_status model_send(ftree_client *client, const ftree_info *info, const ftree_frame *frames,
                        size_t count, const ftree_edit_options *edit, size_t *sent,
                        ftree_error *error) {
    ftree_status status = FTREE_OK;
    if (model_message_size(info, frames, count) < count)
        status = dry_run(info, frames, count, error);
    for (*sent = 0; status == FTREE_OK && *sent < count;) {
        size_t size = model_message_size(info, frames + *sent, count - *sent);
        status = ftree_client_set(client, frames + *sent, size,
                                  &(ftree_set_options){.keep_samples = true, .edit = edit}, error);
        if (status == FTREE_OK)
            *sent += size;
    }
    return status;
}
