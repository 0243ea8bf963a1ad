/* Merges a model into the frames that the daemon already has. */
#include "client/formats/models/daemon.h"
#include "core/base/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct load {
    const model *file;
    const model_load_options *options;
    ftree_client *client;
    ftree_info info;
    model existing;      /* the daemon's frames */
    bool *inside;        /* for each existing frame: the file names it or an ancestor */
    ftree_frame *frames; /* what to set */
    size_t count;
    size_t added; /* frames that the daemon lacks */
} load;

static size_t existing_parent(const load *l, size_t index) {
    const char *parent = l->existing.entries[index].frame.parent;
    return parent ? name_table_find(&l->existing.index, parent) : MODEL_NONE;
}

/* Takes linear time, because each walk towards the root stops at the first frame already seen. */
static bool mark_inside(load *l) {
    bool *seen = calloc(l->existing.count + 1, sizeof *seen);
    l->inside = calloc(l->existing.count + 1, sizeof *l->inside);
    if (!seen || !l->inside) {
        free(seen);
        return false;
    }
    for (size_t i = 0; i < l->existing.count; i++)
        seen[i] = l->inside[i] = model_find(l->file, l->existing.entries[i].frame.name) != NULL;
    for (size_t i = 0; i < l->existing.count; i++) {
        size_t known = i;
        for (; known != MODEL_NONE && !seen[known]; known = existing_parent(l, known))
            seen[known] = true;
        if (known != MODEL_NONE && l->inside[known])
            for (size_t at = i; at != known; at = existing_parent(l, at))
                l->inside[at] = true;
    }
    free(seen);
    return true;
}

/* Returns false if the daemon's definition of this root should stay unchanged. */
static bool place_root(const load *l, size_t existing, ftree_frame *root) {
    const char *wanted = l->options->parent;
    const char *current =
        existing == MODEL_NONE ? NULL : l->existing.entries[existing].frame.parent;
    if (wanted)
        wanted += strspn(wanted, "/");
    if (wanted && strcmp(wanted, root->name) != 0) {
        *root = (ftree_frame){
            .name = root->name, .parent = wanted, .transform = ftree_rigid(ftree_pose_identity())};
        return !current || strcmp(current, wanted) != 0;
    }
    if (existing == MODEL_NONE)
        return true;
    /* If it stayed below a frame of the file, it would form a loop or join two separate trees. */
    size_t parent = existing_parent(l, existing);
    return parent != MODEL_NONE && l->inside[parent];
}

/* True if the file moves a frame away from a parent that the file does not name. A dynamic frame
 * does not count, because its publisher chooses its parent. */
static bool changes_owner(const load *l, const ftree_frame *before, const ftree_frame *after) {
    return before->parent && !(before->kind == FTREE_DYNAMIC && after->kind == FTREE_DYNAMIC) &&
           !model_find(l->file, before->parent);
}

/* A joint comes before the joints that mimic it, and a parent before its children. */
static int compare_order(const model_entry *a, const model_entry *b) {
    if (a->mimic_depth != b->mimic_depth)
        return a->mimic_depth < b->mimic_depth ? -1 : 1;
    return (a->depth > b->depth) - (a->depth < b->depth);
}

static bool plan(load *l) {
    size_t count = l->file->count;
    size_t *order = model_sort(l->file, compare_order);
    l->frames = calloc(count + 1, sizeof *l->frames);
    if (!order || !l->frames) {
        free(order);
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        ftree_frame frame = l->file->entries[order[i]].frame;
        size_t existing = name_table_find(&l->existing.index, frame.name);
        l->added += existing == MODEL_NONE;
        if (frame.kind != FTREE_ROOT || place_root(l, existing, &frame))
            l->frames[l->count++] = frame;
    }
    free(order);
    return true;
}

/* A frame that changes its owner usually means that two files use the same name. */
static void warn_of_name_clashes(const load *l) {
    for (size_t i = 0; i < l->count; i++) {
        const ftree_frame *after = &l->frames[i];
        const model_entry *before = model_find(&l->existing, after->name);
        bool asked_for = l->options->parent && model_find(l->file, after->name)->depth == 0;
        if (before && !asked_for && changes_owner(l, &before->frame, after))
            model_warn(l->file, NULL,
                       "\"%s\" hung on \"%s\" and now is where this file puts it; if those are two "
                       "frames of one name, use --prefix",
                       after->name, before->frame.parent);
    }
}

static const char *only_root(const model *m) {
    const char *root = NULL;
    for (size_t i = 0; i < m->count; i++) {
        if (m->entries[i].frame.kind != FTREE_ROOT)
            continue;
        if (root)
            return NULL;
        root = m->entries[i].frame.name;
    }
    return root;
}

static bool is_unlisted(const load *l, size_t index) {
    return l->inside[index] && !model_find(l->file, l->existing.entries[index].frame.name);
}

/* Does the work of the `replace` option of `set` when the model needs more than one `set`. */
static ftree_status remove_unlisted(const load *l, ftree_error *error) {
    for (size_t i = 0; i < l->existing.count; i++) {
        if (!is_unlisted(l, i) || is_unlisted(l, existing_parent(l, i)))
            continue;
        const char *name = l->existing.entries[i].frame.name;
        if (ftree_client_remove_many(l->client, &name, 1, true, l->options->edit, NULL, error) !=
            FTREE_OK) {
            model_warn(l->file, NULL, "its frames are set, but not all others are removed");
            return error->status;
        }
    }
    for (size_t i = 0; l->options->on_removed && i < l->existing.count; i++)
        if (is_unlisted(l, i))
            l->options->on_removed(l->options->context, l->existing.entries[i].frame.name);
    return FTREE_OK;
}

static ftree_status write_in_parts(const load *l, ftree_error *error) {
    if (l->existing.count + l->added > l->info.limits.frames) {
        *error = (ftree_error){.status = FTREE_LIMIT};
        snprintf(error->message, sizeof error->message,
                 "%zu more frames would pass the daemon's limit of %zu; see its --max-frames",
                 l->added, (size_t)l->info.limits.frames);
        return error->status;
    }
    size_t sent = 0;
    ftree_status status =
        model_send(l->client, &l->info, l->frames, l->count, l->options->edit, &sent, error);
    if (status != FTREE_OK && sent > 0)
        model_warn(l->file, NULL, "%zu of its %zu frames were set; loading it again is safe", sent,
                   l->count);
    return status == FTREE_OK && l->options->replace ? remove_unlisted(l, error) : status;
}

static ftree_status write_plan(const load *l, ftree_error *error) {
    ftree_set_options set = {.replace = l->options->replace ? only_root(l->file) : NULL,
                             .on_removed = l->options->on_removed,
                             .context = l->options->context,
                             .keep_samples = true,
                             .edit = l->options->edit};
    if (model_message_size(&l->info, l->frames, l->count) < l->count ||
        (l->options->replace && !set.replace))
        return write_in_parts(l, error);
    return ftree_client_set(l->client, l->frames, l->count, &set, error);
}

ftree_status model_load(const model *m, ftree_client *client, const model_load_options *options,
                        ftree_error *error) {
    load l = {.file = m, .options = options, .client = client};
    ftree_status status = ftree_client_info(client, &l.info, error);
    if (status == FTREE_OK)
        status = model_fetch(&l.existing, client, error);
    if (status == FTREE_OK)
        status = mark_inside(&l) && plan(&l) ? write_plan(&l, error) : error_no_memory(error);
    if (status == FTREE_OK)
        warn_of_name_clashes(&l);
    free(l.frames);
    free(l.inside);
    model_clear(&l.existing);
    return status;
}

/* ---- A tree in this process ---- */

static ftree_status remove_unlisted_from_tree(const load *l, ftree_tree *tree, ftree_error *error) {
    const char **names = calloc(l->existing.count + 1, sizeof *names);
    if (!names)
        return error_no_memory(error);
    size_t count = 0;
    for (size_t i = 0; i < l->existing.count; i++)
        if (is_unlisted(l, i))
            names[count++] = l->existing.entries[i].frame.name;
    ftree_status status =
        count ? ftree_tree_remove_many(tree, names, count, true, l->options->edit, NULL, error)
              : FTREE_OK;
    for (size_t i = 0; status == FTREE_OK && l->options->on_removed && i < count; i++)
        l->options->on_removed(l->options->context, names[i]);
    free(names);
    return status;
}

static ftree_status write_tree(const load *l, ftree_tree *tree, ftree_error *error) {
    ftree_set_options set = {.replace = l->options->replace ? only_root(l->file) : NULL,
                             .on_removed = l->options->on_removed,
                             .context = l->options->context,
                             .keep_samples = true,
                             .edit = l->options->edit};
    ftree_status status = ftree_tree_set(tree, l->frames, l->count, &set, error);
    return status == FTREE_OK && l->options->replace && !set.replace
               ? remove_unlisted_from_tree(l, tree, error)
               : status;
}

ftree_status model_load_tree(const model *m, ftree_tree *tree, const model_load_options *options,
                             ftree_error *error) {
    load l = {.file = m, .options = options};
    ftree_status status = model_fetch_tree(&l.existing, tree, error);
    if (status == FTREE_OK)
        status = mark_inside(&l) && plan(&l) ? write_tree(&l, tree, error) : error_no_memory(error);
    if (status == FTREE_OK)
        warn_of_name_clashes(&l);
    free(l.frames);
    free(l.inside);
    model_clear(&l.existing);
    return status;
}
