/* The tree's storage: one array of nodes, which refer to each other by index.
 *
 * A node is a name and a link to its parent. A node whose name is not a frame at present is a
 * tombstone. Tombstones let past samples refer to a parent that was removed, and they make creating
 * or removing a frame just a change of link. Those that nothing refers to are freed between
 * writes. */
#ifndef CORE_TREE_STORAGE_NODES_H
#define CORE_TREE_STORAGE_NODES_H

#include "core/base/assert.h"
#include "core/base/hash.h"
#include "core/base/hash_index.h"
#include "core/base/name.h"
#include "core/tree/storage/motion.h"

#include <frametree/tree.h>

enum {
    KIND_TOMBSTONE = FTREE_ROOT + 1
};

typedef struct tree_link {
    node_id parent; /* the current parent; NO_NODE for a root or a tombstone */
    uint8_t kind;   /* an ftree_kind, or KIND_TOMBSTONE */
    uint8_t rest;   /* an ftree_rest, which says what `transform` stands for */
    bool locked : 1;
    bool imported : 1;   /* its samples are never saved */
    bool expires;        /* it is never saved; all its descendants expire too */
    tree_motion *motion; /* owned; NULL for a static frame with no past */
    ftree_transform transform;
    union {
        uint64_t revision; /* of a frame that stays: when its definition last changed */
        ftree_time ttl;    /* of one that expires, in nanoseconds */
    };
} tree_link;

typedef struct tree_node {
    char *name; /* NULL while the node is on the free list */
    tree_link link;
    node_id first_child, next_sibling, previous_sibling;
    uint32_t hash;
    uint64_t mark;        /* scratch for writes; see tree_new_mark */
    uint32_t changing_in; /* see yield.h */
    bool held;            /* a held batch will replace the link */
    bool is_past_parent;  /* a frame that is not its child may have past samples under it */
} tree_node;

/* What has changed about a frame, as bits for the observer. */
enum {
    CHANGE_SAMPLES = 1, /* the samples from some stamp on */
    CHANGE_ROUTE = 2,   /* whether it exists, or its parent at some instant */
    CHANGE_LINK = 4     /* anything else */
};

/* It is called while a write is being applied, so it must read only this node. */
typedef void tree_observer(void *context, node_id id, unsigned change, ftree_time samples_from);

typedef struct undo_entry {
    node_id id;
    bool owns_motion; /* false if the link that replaced it shares the motion */
    tree_link link;
} undo_entry;

typedef ARRAY(node_id) id_list;

/* The frames that expire. See write/expiry.h. */
typedef struct tree_expiry {
    id_list frames;             /* it may repeat a frame, or hold one that has gone */
    ftree_time due, not_before; /* of the next sweep, on the monotonic clock */
} tree_expiry;

/* See yield.h. */
typedef struct tree_yielding {
    void (*callback)(void *observer_context); /* may be NULL */
    uint32_t steps, writes_ended;
    bool changes_joints;
} tree_yielding;

struct ftree_tree {
    ARRAY(tree_node) nodes;
    hash_index by_name, by_joint;
    uint64_t hash_seed;
    bool has_parent_changes; /* some parent depends on the instant, so loops are possible */

    bool mimics_are_stale; /* a joint has come or gone since mimics_link */
    bool is_replica;       /* it copies a daemon's tree, so it does not see what publishers do */

    uint64_t shape_version; /* it changes whenever a link is replaced */
    size_t frame_count, tombstones_kept;
    node_id first_free;
    uint64_t last_mark;
    uint64_t history_length; /* nanoseconds */
    size_t history_bytes;
    ftree_tree_options options; /* with the defaults filled in */

    ARRAY(undo_entry) undo_log;
    enum {
        BATCH_NONE,
        BATCH_OPEN,
        BATCH_HELD
    } batch;
    struct tree_staging *staging;
    tree_expiry expiry;
    /* The daemon sets these two. `publish` gets no revision, so its changes count as part of the
     * next one. */
    uint64_t revision;
    struct edit_reviewer *reviewer;
    uint64_t unlogged_changes;      /* how many definitions `publish` has changed */
    const struct tree_guard *guard; /* NULL if the present write may change any frame */
    tree_yielding yield;
    tree_observer *observer;
    void *observer_context;
};

static inline tree_node *node_at(const ftree_tree *tree, node_id id) {
    ASSERT(id < tree->nodes.count);
    return &tree->nodes.items[id];
}

static inline tree_link *link_of(const ftree_tree *tree, node_id id) {
    ASSERT(id < tree->nodes.count);
    return &tree->nodes.items[id].link;
}

static inline const char *name_of(const ftree_tree *tree, node_id id) {
    ASSERT(id < tree->nodes.count);
    return tree->nodes.items[id].name;
}

static inline tree_joint *joint_of(const ftree_tree *tree, node_id id) {
    ASSERT(link_of(tree, id)->kind == FTREE_JOINT);
    return link_of(tree, id)->motion->joint;
}

static inline bool is_frame(const ftree_tree *tree, node_id id) {
    return id != NO_NODE && link_of(tree, id)->kind != KIND_TOMBSTONE;
}

static inline tree_link link_empty(uint8_t kind) {
    return (tree_link){.parent = NO_NODE, .kind = kind, .rest = FTREE_REST_NONE};
}

/* What the link's transform stands for under its present parent. */
static inline ftree_rest link_rest(const tree_link *link) {
    bool moved_away = link->rest == FTREE_REST_POSE && link->motion->rest_parent != link->parent;
    return moved_away ? FTREE_REST_NONE : (ftree_rest)link->rest;
}

/* Returns a value for `mark` that is greater than every mark in use. */
static inline uint64_t tree_new_mark(ftree_tree *tree) {
    return ++tree->last_mark;
}

static inline ftree_time tree_now(const ftree_tree *tree) {
    const ftree_tree_options *options = &tree->options;
    return options->monotonic_clock ? options->monotonic_clock(options->clock_context) : 0;
}

static inline void tree_notify(ftree_tree *tree, node_id id, unsigned change, ftree_time from) {
    tree->has_parent_changes |= motion_changes_parent(link_of(tree, id)->motion);
    if (tree->observer)
        tree->observer(tree->observer_context, id, change, from);
}

/* ---- Yielding; see yield.h ---- */

enum {
    YIELD_STEPS = 128
};

/* Call this for each frame of a loop that may be long. Every node that is not marked must be fit to
 * be read. */
static inline void tree_yield(ftree_tree *tree) {
    if (++tree->yield.steps % YIELD_STEPS == 0 && tree->yield.callback)
        tree->yield.callback(tree->observer_context);
}

static inline void yield_mark(ftree_tree *tree, node_id id) {
    node_at(tree, id)->changing_in = tree->yield.writes_ended + 1;
}

/* Removes all marks, unless the undo log still holds changes. */
static inline void yield_end_write(ftree_tree *tree) {
    if (tree->undo_log.count > 0)
        return;
    tree->yield.writes_ended++;
    tree->yield.changes_joints = false;
}

/* ---- By name. Each takes a trimmed name, and gives NO_NODE for none. ---- */

static inline uint32_t tree_hash(const ftree_tree *tree, const char *name) {
    return (uint32_t)hash_bytes(tree->hash_seed, name, strlen(name));
}

/* Finds a frame or a tombstone. */
static inline node_id tree_find_node(const ftree_tree *tree, const char *name) {
    index_probe probe = index_start(tree_hash(tree, name));
    node_id id;
    do
        id = index_next(&tree->by_name, &probe);
    while (id != NO_NODE && strcmp(name_of(tree, id), name) != 0);
    return id;
}

static inline node_id tree_find_frame(const ftree_tree *tree, const char *name) {
    node_id id = tree_find_node(tree, name);
    return is_frame(tree, id) ? id : NO_NODE;
}

/* Finds the frame that has this joint, ignoring the frame `except`. */
node_id tree_find_joint(const ftree_tree *tree, const char *name, node_id except);

/* ---- By name as a user gave it, which may be NULL. `role` is as in name_check. ---- */

/* Explains why there is no such frame: FTREE_INVALID or FTREE_UNKNOWN_FRAME. */
ftree_status tree_unknown_frame(const ftree_tree *tree, const char *name, const char *role,
                                bool suggest, ftree_error *error);
ftree_status tree_unknown_joint(const ftree_tree *tree, const char *name, ftree_error *error);

static inline ftree_status tree_require_frame(const ftree_tree *tree, const char *name,
                                              const char *role, node_id *id, ftree_error *error) {
    *id = name ? tree_find_frame(tree, name_trim(name)) : NO_NODE;
    return *id != NO_NODE ? FTREE_OK : tree_unknown_frame(tree, name, role, true, error);
}

/* Finds the node, or creates a tombstone. This invalidates pointers to nodes. */
ftree_status tree_intern(ftree_tree *tree, const char *name, const char *role, node_id *id,
                         ftree_error *error);

/* Finds or creates the tombstone that stands for a removed frame in past samples. Its name is the
 * frame's with a slash in front, so a new frame of the same name is another node. */
ftree_status tree_intern_removed(ftree_tree *tree, const char *name, node_id *id,
                                 ftree_error *error);

/* ---- Structure ---- */

/* Exchanges the node's link with `*link`. For a joint, `by_joint` must have room. */
void tree_swap_link(ftree_tree *tree, node_id id, tree_link *link);
/* The node after `id` in a walk of the subtree of `top`, parents first; NO_NODE at the end. */
node_id tree_walk_next(const ftree_tree *tree, node_id top, node_id id);
/* Like tree_walk_next, but it skips the descendants of `id`. */
node_id tree_walk_past(const ftree_tree *tree, node_id top, node_id id);
/* Returns a node on a loop of parents above `id`, or NO_NODE. Calls that pass the same `since`,
 * from tree_new_mark, visit each link only once between them. */
node_id tree_find_loop(ftree_tree *tree, node_id id, uint64_t since);
/* Frees unused tombstones, but only when there are enough to justify visiting every node. */
void tree_collect_tombstones(ftree_tree *tree);

#endif
