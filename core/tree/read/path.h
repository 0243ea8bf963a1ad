/* The pose of one frame in another: the product of the links between them. */
#ifndef CORE_TREE_READ_PATH_H
#define CORE_TREE_READ_PATH_H

#include "core/tree/read/route.h"

typedef struct path_answer {
    ftree_transform transform; /* in whichever form the product came out */
    path_summary summary;
    node_id ancestor;
} path_answer;

/* Evaluates the path at the reader's time. A target of NO_NODE means the source's root. */
bool path_evaluate(tree_reader *reader, node_id target, node_id source, path_answer *answer);

/* Sets the reader's time. Where no link has a sample, the common time is "latest". */
bool path_seek(tree_reader *reader, node_id target, node_id source, ftree_when when);

/* Sets the time and evaluates the path. The stamp in the summary is then the stamp of the
 * answer. */
bool path_evaluate_at(tree_reader *reader, node_id target, node_id source, ftree_when when,
                      path_answer *answer);

/* Turns the pose of a source in the fixed frame into its pose in the target. */
void path_apply_fixed(const path_answer *target_from_fixed, path_answer *answer);

/* Fills in all of the result but its transform. */
static inline void path_annotate(const tree_reader *reader, node_id target, node_id ancestor,
                                 path_summary summary, ftree_result *result) {
    result->has_stamp = summary.has_stamp;
    result->stamp = summary.has_stamp ? summary.stamp : 0;
    result->at_rest = summary.resting != NO_NODE;
    result->restored = summary.restored;
    result->gap = summary.gap;
    memset(result->reserved, 0, sizeof result->reserved);
    result->root[0] = '\0';
    if (target == NO_NODE) {
        const char *root = name_of(reader->tree, ancestor);
        memcpy(result->root, root, strlen(root) + 1);
    }
}

/* Converts the transform to a matrix, or else to a pose or TRS. It fails on shear or overflow. */
bool path_convert_form(tree_reader *reader, node_id source, bool matrix,
                       ftree_transform *transform);
bool path_to_result(tree_reader *reader, node_id target, node_id source, const path_answer *answer,
                    bool matrix, ftree_result *result);

/* Starts a read: checks the options and finds the frames, of which only `target` may be NULL. */
typedef struct path_ends {
    node_id target, source;
} path_ends;
ftree_status path_start(tree_reader *reader, const ftree_tree *tree, const char *target,
                        const char *source, const ftree_lookup_options **options, path_ends *ends,
                        ftree_error *error);

/* A source's root can depend on the instant, and poses in different roots must not be mixed. The
 * root of the first answer therefore becomes the target. */
static inline void path_keep_root(path_ends *ends, const path_answer *answer) {
    ends->target = ends->target == NO_NODE ? answer->ancestor : ends->target;
}

/* Refuses the option `fixed`, which reads over a span of time do not take. */
ftree_status path_refuse_fixed(const ftree_lookup_options *options, ftree_error *error);

#endif
