#include "client/apps/viewer/snapshot.h"

#include "client/apps/viewer/listener.h"
#include "core/base/array.h"
#include "core/base/name_table.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 256 /* lookups in one pipeline */
};

typedef struct placed {
    bool is_known, gap;
    ftree_affine pose;
} placed;

typedef struct node {
    char *name;
    placed in_target, in_parent;
    struct node *parent;
    struct node *below; /* the way back down, while a chain is being resolved */
    bool is_visited;
} node;

typedef struct snapshot {
    ARRAY(node) nodes;
    name_table index;
    bool meets_rest, out_of_memory;
} snapshot;

static placed placed_at(const ftree_result *result) {
    return (placed){true, result->gap, ftree_transform_to_affine(&result->transform)};
}

static void add_node(void *context, const char *source, const ftree_result *result,
                     const ftree_error *error) {
    snapshot *s = context;
    node added = {.name = strdup(source), .in_target = result ? placed_at(result) : (placed){0}};
    s->meets_rest |= error && error->status == FTREE_NO_DATA;
    if (!added.name || !array_push(&s->nodes, added)) {
        free(added.name);
        s->out_of_memory = true;
    }
}

static node *find_node(const snapshot *s, const char *name) {
    size_t index = name ? name_table_find(&s->index, name) : NAME_TABLE_NONE;
    return index == NAME_TABLE_NONE ? NULL : &s->nodes.items[index];
}

static void set_parent(void *context, const ftree_frame_info *info) {
    node *child = find_node(context, info->frame.name);
    if (child)
        child->parent = find_node(context, info->frame.parent);
}

static bool needs_link(const node *n) {
    return n->parent && !(n->in_target.is_known && n->parent->in_target.is_known);
}

typedef struct answer {
    ftree_result result;
    ftree_error error;
} answer;

/* Asks for each link that is needed, and for the rest pose of one that has no sample. Returns false
 * if the daemon is lost. */
static bool fetch_links(ftree_client *client, const ftree_lookup_options *options, node *nodes,
                        size_t count, answer *answers, ftree_error *error) {
    const ftree_lookup_options latest = {.matrix = true};
    for (int round = 0; round < 2; round++) {
        ftree_client_begin_pipeline(client);
        for (size_t i = 0; i < count; i++)
            if (needs_link(&nodes[i]) && (round == 0 || answers[i].error.status == FTREE_NO_DATA))
                ftree_client_lookup(client, nodes[i].parent->name, nodes[i].name,
                                    round == 0 ? options : &latest, &answers[i].result,
                                    &answers[i].error);
        if (ftree_client_end_pipeline(client, error) != FTREE_OK &&
            !ftree_is_refusal(error->status))
            return false;
        for (size_t i = 0; i < count; i++)
            if (needs_link(&nodes[i]) && answers[i].error.status == FTREE_OK &&
                (round == 0 || !answers[i].result.has_stamp))
                nodes[i].in_parent = placed_at(&answers[i].result);
    }
    error->status = FTREE_OK;
    return true;
}

static placed compose(placed a, placed b) {
    return (placed){a.is_known && b.is_known, a.gap || b.gap, ftree_affine_compose(a.pose, b.pose)};
}

static void place_ancestors(node *n) {
    for (; n->in_target.is_known && n->parent && !n->parent->in_target.is_known; n = n->parent) {
        placed up = n->in_parent;
        up.is_known = up.is_known && ftree_affine_inverse(n->in_parent.pose, &up.pose);
        n->parent->in_target = compose(n->in_target, up);
    }
}

static void place_from_above(node *n) {
    node *top = NULL;
    for (; n->parent && !n->in_target.is_known && !n->is_visited; n = n->parent) {
        n->is_visited = true;
        n->below = top;
        top = n;
    }
    for (; top; top = top->below)
        top->in_target = compose(top->parent->in_target, top->in_parent);
}

static void place_the_rest(snapshot *s, ftree_client *client, const ftree_lookup_options *options,
                           ftree_error *error) {
    node *nodes = s->nodes.items;
    size_t count = s->nodes.count;
    answer *answers = calloc(BATCH, sizeof *answers);
    s->out_of_memory |= !answers;
    for (size_t i = 0; i < count; i++)
        s->out_of_memory |= !name_table_add(&s->index, nodes[i].name, i);
    bool fetched = answers && ftree_client_frames(client, set_parent, s, error) == FTREE_OK;
    for (size_t i = 0; fetched && i < count; i += BATCH)
        fetched = fetch_links(client, options, nodes + i, count - i < BATCH ? count - i : BATCH,
                              answers, error);
    free(answers);
    for (size_t i = 0; i < count; i++)
        place_ancestors(&nodes[i]);
    for (size_t i = 0; i < count; i++)
        place_from_above(&nodes[i]);
}

void viewer_snapshot(ftree_client *client, const char *target, const ftree_lookup_options *options,
                     viewer_pose_fn *on_pose, void *context, ftree_error *error) {
    snapshot s = {0};
    if (ftree_client_lookup_many(client, target, NULL, 0, options, add_node, &s, error) ==
            FTREE_OK &&
        s.meets_rest)
        place_the_rest(&s, client, options, error);
    if (s.out_of_memory)
        viewer_fail(error, FTREE_NO_MEMORY, "out of memory");
    name_table_clear(&s.index);
    for (size_t i = 0; i < s.nodes.count; i++) {
        const placed *at = &s.nodes.items[i].in_target;
        if (error->status == FTREE_OK)
            on_pose(context, s.nodes.items[i].name, at->is_known ? &at->pose : NULL, at->gap);
        free(s.nodes.items[i].name);
    }
    free(s.nodes.items);
}
