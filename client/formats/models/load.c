/* Merges a model into the frames that the daemon already has. */
#include "client/formats/models/daemon.h"
#include "core/base/error.h"

#include <stdlib.h>
#include <string.h>

typedef struct load {
    const model *file;
    const model_load_options *options;
    ftree_client *client;
    ftree_tree *tree;    /* It is loaded instead, if it is not NULL. */
    model existing;      /* the daemon's frames */
    bool *inside;        /* for each existing frame: the file names it or an ancestor */
    ftree_frame *frames; /* what to set */
    size_t count;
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
                       "this file moved \"%s\" away from its parent \"%s\"; if two different "
                       "frames have that name, give one a prefix with frametree load --prefix",
                       after->name, before->frame.parent);
    }
}

/* Returns the names of the file's roots, followed by NULL. The caller frees the list. */
static const char **list_roots(const model *m) {
    const char **roots = calloc(m->count + 2, sizeof *roots);
    for (size_t i = 0, count = 0; roots && i < m->count; i++)
        if (m->entries[i].frame.kind == FTREE_ROOT)
            roots[count++] = m->entries[i].frame.name;
    return roots;
}

static ftree_status write_plan(const load *l, ftree_error *error) {
    const char **roots = l->options->replace ? list_roots(l->file) : NULL;
    if (l->options->replace && !roots)
        return error_no_memory(error);
    ftree_set_options set = {.replace = roots ? roots[0] : NULL,
                             .replace_also = roots && roots[0] ? roots + 1 : NULL,
                             .on_removed = l->options->on_removed,
                             .context = l->options->context,
                             .keep_samples = true,
                             .edit = l->options->edit};
    ftree_status status = l->tree ? ftree_tree_set(l->tree, l->frames, l->count, &set, error)
                                  : ftree_client_set(l->client, l->frames, l->count, &set, error);
    free(roots);
    return status;
}

static ftree_status run(load *l, ftree_error *error) {
    ftree_status status = l->tree ? model_fetch_tree(&l->existing, l->tree, error)
                                  : model_fetch(&l->existing, l->client, error);
    if (status == FTREE_OK)
        status = mark_inside(l) && plan(l) ? write_plan(l, error) : error_no_memory(error);
    if (status == FTREE_OK)
        warn_of_name_clashes(l);
    free(l->frames);
    free(l->inside);
    model_clear(&l->existing);
    return status;
}

ftree_status model_load(const model *m, ftree_client *client, const model_load_options *options,
                        ftree_error *error) {
    return run(&(load){.file = m, .options = options, .client = client}, error);
}

ftree_status model_load_tree(const model *m, ftree_tree *tree, const model_load_options *options,
                             ftree_error *error) {
    return run(&(load){.file = m, .options = options, .tree = tree}, error);
}
