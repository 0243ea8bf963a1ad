#include "server/watch/interest.h"

enum {
    STEPS_PER_ENTRY = 16 /* The search gives up after this many steps towards the root. */
};

typedef struct search {
    const ftree_tree *tree;
    ARRAY(node_id) sources;
    watch_interest found;
    size_t steps_left;
} search;

/* Returns the root, or NO_NODE if it is too far. */
static node_id climb(search *self, node_id id, size_t limit) {
    for (; link_of(self->tree, id)->parent != NO_NODE; id = link_of(self->tree, id)->parent)
        if (limit-- == 0 || self->steps_left-- == 0)
            return NO_NODE;
    return id;
}

static bool roots_are_near(search *self, size_t limit) {
    for (size_t i = 0; self->tree->nodes.count > limit && i < self->sources.count; i++)
        if (climb(self, self->sources.items[i], limit) == NO_NODE)
            return false;
    return true;
}

/* `name` may be NULL. */
static bool add_name(search *self, const char *name) {
    if (!name)
        return true;
    node_id id = tree_find_frame(self->tree, name_trim(name));
    return array_push(&self->found.names, tree_hash(self->tree, name_trim(name))) &&
           (id == NO_NODE || array_push(&self->sources, id));
}

/* Adds every frame in the same tree as `member`. It also returns false if those are all frames,
 * because it is then cheaper not to list them. */
static bool add_tree_of(search *self, node_id member, size_t limit) {
    node_id root = climb(self, member, limit);
    if (root == NO_NODE)
        return false;
    for (node_id id = root; id != NO_NODE; id = tree_walk_next(self->tree, root, id))
        if (self->sources.count == limit || !array_push(&self->sources, id))
            return false;
    self->found.anywhere = CHANGE_ROUTE; /* Any frame may join this tree later. */
    return self->sources.count < self->tree->frame_count;
}

static bool add_sources(search *self, const rpc_request *request, node_id target, size_t limit) {
    if (request->source)
        return add_name(self, request->source);
    if (!request->names)
        return request->target && (target == NO_NODE || add_tree_of(self, target, limit));
    bool added = request->count <= limit;
    for (size_t i = 0; added && i < request->count; i++)
        added = add_name(self, request->names[i]);
    return added;
}

static bool narrow_down(search *self, const rpc_request *request, size_t limit) {
    node_id target =
        request->target ? tree_find_frame(self->tree, name_trim(request->target)) : NO_NODE;
    return add_sources(self, request, target, limit) && add_name(self, request->lookup.fixed) &&
           add_name(self, request->target) && roots_are_near(self, limit) &&
           dependencies_of_paths(self->tree, target, self->sources.items, self->sources.count,
                                 &self->found.links) &&
           self->found.names.count + self->found.links.ids.count <= limit;
}

watch_interest interest_find(const ftree_tree *tree, const rpc_request *request, size_t limit) {
    search self = {.tree = tree, .steps_left = STEPS_PER_ENTRY * limit};
    if (!narrow_down(&self, request, limit)) {
        interest_free(&self.found);
        self.found = (watch_interest){.anywhere = ANY_CHANGE};
    }
    free(self.sources.items);
    return self.found;
}

void interest_free(watch_interest *self) {
    free(self->names.items);
    node_set_free(&self->links);
}
