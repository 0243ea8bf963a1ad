#include "server/work/cost.h"

#include "core/base/instant.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/link.h"
#include "core/tree/read/path.h"
#include "core/tree/read/trajectory_fast.h"
#include "core/tree/read/velocity.h"

/* Nanoseconds, each rounded up from a measurement. */
enum {
    STEP_COST = 8, /* to visit a node */
    LINK_COST = 60,
    CUBIC_LINK_COST = 450,
    FAST_LINK_COST = 11, /* in a trajectory on the fast path */
    INSTANT_COST = 60,
    POINT_COST = 8,
    ARRAY_POINT_COST = 60,
    ENTRY_COST = 1500,       /* to describe a frame */
    CANDIDATE_COST = 200,    /* to compare a name with an unknown one */
    SUGGESTION_COST = 600000 /* at most, for all candidates */
};

enum {
    MAX_SUGGESTIONS = 16,
    FAST_PATH_PROBES = 16,
    MAX_PATH_LINKS = HEAVY_COST / LINK_COST,
    MAX_STEPS = HEAVY_COST / STEP_COST
};

static uint64_t smaller(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static node_id find(const ftree_tree *tree, const char *name) {
    return name ? tree_find_frame(tree, name_trim(name)) : NO_NODE;
}

/* ---- Paths ---- */

/* Climbs by at most `limit` links, and stops early at the root or at `goal`. */
static uint64_t climb(const tree_reader *reader, node_id *id, node_id goal, uint64_t limit) {
    uint64_t steps = 0;
    for (node_id parent;
         *id != goal && steps < limit && (parent = link_parent(reader, *id)) != NO_NODE; steps++)
        *id = parent;
    return steps;
}

static uint64_t depth_of(const tree_reader *reader, node_id id, uint64_t limit) {
    return id == NO_NODE ? 0 : climb(reader, &id, NO_NODE, limit);
}

typedef struct path {
    node_id ends[2];
    uint64_t links[2]; /* from each end to their ancestor, or to its root if they have none */
} path;

/* Both ends reach one node by the given numbers of links. This cuts off what they share. */
static path cut_at_ancestor(const tree_reader *reader, path self) {
    uint64_t shared = smaller(self.links[0], self.links[1]);
    node_id a = self.ends[0], b = self.ends[1];
    climb(reader, &a, NO_NODE, self.links[0] - shared);
    climb(reader, &b, NO_NODE, self.links[1] - shared);
    for (; a != b; shared--) {
        a = link_parent(reader, a);
        b = link_parent(reader, b);
    }
    self.links[0] -= shared;
    self.links[1] -= shared;
    return self;
}

/* The search widens step by step, so a short path is found quickly however deep it lies. */
static path find_path(const tree_reader *reader, node_id target, node_id source) {
    path self = {{target, source}, {0, 0}};
    if (target == NO_NODE || source == NO_NODE) {
        self.links[1] = depth_of(reader, source, MAX_PATH_LINKS + 1);
        return self;
    }
    for (uint64_t window = 16;; window *= 2) {
        node_id a = target, b = source;
        self.links[0] = climb(reader, &a, NO_NODE, window);
        self.links[1] = climb(reader, &b, a, 2 * window);
        if (a == b)
            return cut_at_ancestor(reader, self);
        if (window > MAX_PATH_LINKS || (self.links[0] < window && self.links[1] < 2 * window))
            return self;
    }
}

static uint64_t link_cost(const tree_reader *reader) {
    return reader->interpolation == FTREE_CUBIC ? CUBIC_LINK_COST : LINK_COST;
}

/* The cost of one pose. Where parents can change, the tree climbs from both ends to the root. */
static uint64_t pose_cost(const tree_reader *reader, node_id target, node_id source) {
    path found = find_path(reader, target, source);
    uint64_t cost = INSTANT_COST + (found.links[0] + found.links[1]) * link_cost(reader);
    if (reader->timed && reader->tree->has_parent_changes && cost <= HEAVY_COST)
        cost +=
            (depth_of(reader, target, MAX_STEPS) + depth_of(reader, source, MAX_STEPS)) * STEP_COST;
    return cost;
}

static tree_reader reader_at(const ftree_tree *tree, ftree_when when,
                             ftree_interpolation interpolation) {
    return (tree_reader){.tree = tree,
                         .timed = when.kind != FTREE_LATEST,
                         .instant = when.kind == FTREE_INSTANT ? when.instant : TIME_MAX,
                         .interpolation = interpolation};
}

static uint64_t suggestion_cost(const ftree_tree *tree) {
    return smaller(tree->frame_count * CANDIDATE_COST, SUGGESTION_COST) +
           (tree->nodes.count - tree->frame_count) * STEP_COST;
}

uint64_t cost_of_lookup(const ftree_tree *tree, const char *target, const char *source,
                        ftree_when time) {
    tree_reader reader = reader_at(tree, time, FTREE_LINEAR);
    node_id from = find(tree, source), to = find(tree, target);
    return from == NO_NODE || (target && to == NO_NODE) ? suggestion_cost(tree)
                                                        : pose_cost(&reader, to, from);
}

/* ---- One source ---- */

/* `velocity` takes a step for each sample in its window, and for each radian of a joint. */
static uint64_t steps_of_link(const ftree_tree *tree, node_id id, ftree_time start,
                              ftree_time end) {
    const tree_motion *motion = link_of(tree, id)->motion;
    if (!motion)
        return 0;
    uint32_t first = history_count_before(&motion->history, start);
    uint32_t last = history_count_before(&motion->history, end);
    double steps = (double)(last - first + motion->spans.count);
    for (uint32_t i = first - (first > 0);
         motion->joint && i < last && i + 1 < motion->history.count && steps < MAX_PATH_LINKS; i++)
        steps += fabs(joint_travel(tree, motion, i));
    return (uint64_t)fmin(steps, MAX_PATH_LINKS);
}

static uint64_t steps_of_velocity(const tree_reader *reader, path found, double window) {
    ftree_time end = reader->instant;
    uint64_t steps = 2;
    for (int pass = 0; pass < 2; pass++) {
        ftree_time start = instant_before(end, velocity_window(window));
        for (int side = 0; side < 2; side++) {
            node_id id = found.ends[side];
            for (uint64_t i = 0; i < found.links[side] && steps < MAX_PATH_LINKS;
                 i++, id = link_parent(reader, id)) {
                const tree_link *link = link_of(reader->tree, id);
                if (pass == 1)
                    steps += steps_of_link(reader->tree, id, start, end);
                else if (link->motion && link->motion->history.count > 0 &&
                         link->rest != FTREE_REST_STATIC && link->motion->history.newest < end)
                    end = link->motion->history.newest;
            }
        }
    }
    return steps;
}

/* Returns the number of distinct instants, or more. A scan's instants repeat in a row, or with the
 * period of its rows, so a small table of the recent ones catches the repeats. */
static uint64_t count_instants(instant_list times) {
    enum {
        BITS = 12
    };
    ftree_time recent[1 << BITS] = {0};
    uint64_t count = 1;
    for (size_t i = 0; i < times.count; i++) {
        ftree_time *slot = &recent[(uint64_t)times.items[i] * 0x9e3779b97f4a7c15 >> (64 - BITS)];
        count += *slot != times.items[i];
        *slot = times.items[i];
    }
    return count;
}

/* Returns 0 unless the fast path takes a selection of the trajectory's instants. */
static uint64_t cost_on_fast_path(const ftree_tree *tree, const rpc_request *request) {
    const ftree_lookup_options *options = &request->lookup;
    tree_reader reader;
    path_ends ends;
    fast_path found;
    if (path_start(&reader, tree, request->target, request->source, &options, &ends, NULL) !=
            FTREE_OK ||
        !fast_find(&reader, ends.target, ends.source, true, &found))
        return 0;
    ftree_pose poses[FTREE_CHAIN_LANES];
    size_t stride = (request->count - FTREE_CHAIN_LANES) / (FAST_PATH_PROBES - 1);
    for (size_t probe = 0; probe < FAST_PATH_PROBES; probe++)
        if (!trajectory_fast(&found, request->times + probe * stride, poses))
            return 0;
    return request->count * (1 + found.source.count + found.target.count) * FAST_LINK_COST;
}

static uint64_t cost_of_one_source(const ftree_tree *tree, const rpc_request *request) {
    const ftree_lookup_options *options = &request->lookup;
    uint64_t poses = 1, cost = 0;
    ftree_when when = options->time;
    if (request->points)
        cost = request->points->count * (request->points_as_array ? ARRAY_POINT_COST : POINT_COST) +
               request->point_times.count * POINT_COST;
    if (request->method == METHOD_TRAJECTORY && request->count > 0) {
        poses = request->count;
        when = ftree_at(request->times[0]);
    } else if (request->point_times.count > 0 && cost <= HEAVY_COST) {
        poses = count_instants(request->point_times);
        when = ftree_at(request->point_times.items[0]);
    } else if (request->method != METHOD_VELOCITY && tree->nodes.count <= ALWAYS_LIGHT_NODES) {
        return cost;
    }
    tree_reader reader = reader_at(tree, when, options->interpolation);
    node_id target = find(tree, request->target), source = find(tree, request->source);
    if (source == NO_NODE || (request->target && target == NO_NODE))
        return suggestion_cost(tree);
    if (options->fixed) {
        cost += pose_cost(&reader, target, find(tree, options->fixed));
        target = find(tree, options->fixed);
    }
    uint64_t each = pose_cost(&reader, target, source);
    if (request->method == METHOD_VELOCITY && each <= HEAVY_COST)
        poses = 3 * steps_of_velocity(&reader, find_path(&reader, target, source), request->window);
    bool may_be_light = request->method == METHOD_TRAJECTORY && poses > FTREE_CHAIN_LANES &&
                        poses * each > HEAVY_COST;
    uint64_t fast = may_be_light ? cost_on_fast_path(tree, request) : 0;
    return fast ? fast : cost + poses * each;
}

/* ---- Many sources ---- */

typedef struct many_cost {
    tree_reader reader;
    node_id base;
    uint64_t answers, links, max_links, unknown;
} many_cost;

static uint64_t total_of(const many_cost *self) {
    return self->answers * ANSWER_COST + smaller(self->links, self->max_links) +
           smaller(self->unknown, MAX_SUGGESTIONS) * suggestion_cost(self->reader.tree);
}

/* Returns false once the read is heavy. */
static bool add_source(many_cost *self, node_id id) {
    self->answers++;
    if (id == NO_NODE)
        self->unknown++;
    else if (self->links < self->max_links)
        self->links += pose_cost(&self->reader, self->base, id);
    return total_of(self) <= HEAVY_COST;
}

static void add_tree(many_cost *self, node_id member) {
    const ftree_tree *tree = self->reader.tree;
    node_id root = member;
    self->answers += climb(&(tree_reader){.tree = tree}, &root, NO_NODE, MAX_STEPS) / 16;
    for (node_id id = root; id != NO_NODE && add_source(self, id);)
        id = tree_walk_next(tree, root, id);
}

static uint64_t cost_of_many(const ftree_tree *tree, const rpc_request *request) {
    const ftree_lookup_options *options = &request->lookup;
    ftree_when when = options->fixed ? options->source_time : options->time;
    many_cost self = {.reader = reader_at(tree, when, options->interpolation)};
    /* Each link is evaluated once for all sources, unless each has an instant of its own. */
    uint64_t count = request->names ? request->count : tree->frame_count;
    self.max_links = tree->nodes.count * link_cost(&self.reader) *
                     (when.kind == FTREE_COMMON ? count + 1 : 1 + (options->fixed != NULL));
    uint64_t least = count * ANSWER_COST;
    uint64_t most = least + self.max_links +
                    (request->names ? smaller(count, MAX_SUGGESTIONS) * suggestion_cost(tree) : 0);
    if (most <= HEAVY_COST)
        return least;

    node_id target = find(tree, request->target);
    self.base = options->fixed ? find(tree, options->fixed) : target;
    self.links = options->fixed ? pose_cost(&self.reader, target, self.base) : 0;
    /* The links above the base are listed before any source is evaluated. */
    self.links += depth_of(&self.reader, self.base, MAX_PATH_LINKS + 1) * LINK_COST;
    self.unknown = request->target && target == NO_NODE;
    if (request->names)
        for (size_t i = 0; i < count && add_source(&self, find(tree, request->names[i])); i++) {
        }
    else if (target != NO_NODE)
        add_tree(&self, target);
    else if (!request->target)
        return most;
    return total_of(&self);
}

uint64_t cost_of_read(const ftree_tree *tree, const rpc_request *request) {
    return request->source ? cost_of_one_source(tree, request) : cost_of_many(tree, request);
}

/* The warning `two_clocks` needs a pass over all nodes. */
uint64_t cost_of_listing(const ftree_tree *tree, uint64_t frames) {
    return smaller(frames, tree->frame_count) * ENTRY_COST + tree->nodes.count * 3 * STEP_COST;
}

/* A page may hold every sample, and none takes less memory than a joint's position. */
uint64_t cost_of_samples(const ftree_tree *tree) {
    return tree->history_bytes / sizeof(double) * ANSWER_COST + tree->nodes.count * LINK_COST;
}
