#include "server/store/job.h"

#include "core/base/assert.h"
#include "core/tree/storage/definition.h"
#include "core/tree/write/edit.h"

store_job store_job_start(ftree_tree *tree) {
    return (store_job){.tree = tree, .added = tree_new_mark(tree)};
}

void store_job_free(store_job *job) {
    free(job->rows.items);
    free(job->changes.items);
    if (job->strings)
        msgpack_zone_free(job->strings);
    *job = (store_job){0};
}

static const char *copy_text(store_job *job, const char *text) {
    if (!text)
        return NULL;
    size_t size = strlen(text) + 1;
    if (!job->strings)
        job->strings = msgpack_zone_new(MSGPACK_ZONE_CHUNK_SIZE);
    char *copy = job->strings ? msgpack_zone_malloc_no_align(job->strings, size) : NULL;
    job->incomplete |= !copy;
    return copy ? memcpy(copy, text, size) : "";
}

static void add_row(store_job *job, store_row row) {
    const char **texts[] = {&row.frame.name,        &row.frame.parent, &row.frame.joint.name,
                            &row.frame.joint.mimic, &row.rest_parent,  NULL};
    for (const char ***text = texts; *text; text++)
        **text = copy_text(job, **text);
    job->incomplete |= !array_push(&job->rows, row);
}

void store_job_add(store_job *job, node_id id, bool sample_only) {
    ASSERT(job->tree && id < job->tree->nodes.count);
    tree_yield(job->tree);
    tree_node *node = node_at(job->tree, id);
    if (node->mark == job->added)
        return;
    node->mark = job->added;
    if (!link_is_durable(&node->link)) {
        add_row(job, (store_row){.what = ROW_REMOVED, .id = id, .frame.name = node->name});
        return;
    }
    const tree_link *link = &node->link;
    store_row row = {.what = sample_only ? ROW_SAMPLE : ROW_FRAME,
                     .id = id,
                     .frame = definition_of(job->tree, id),
                     .revision = link->revision};
    bool reparented = link->motion && link->rest == FTREE_REST_STATIC;
    row.static_from = reparented ? link->motion->static_from : TIME_MIN;
    row.overruled = reparented ? link->motion->overruled : NOTHING_OVERRULED;
    if (link->rest == FTREE_REST_POSE && link->motion->rest_parent != link->parent)
        row.rest_parent = name_of(job->tree, link->motion->rest_parent);
    /* Samples from before a static link are not kept across a restart. */
    row.has_sample = link->motion && link->motion->history.count &&
                     link->rest != FTREE_REST_STATIC && !link->imported;
    if (row.has_sample)
        row.sample = history_get(&link->motion->history, link->motion->history.count - 1);
    add_row(job, row);
}

void store_job_redo(store_job *job, const store_job *failed) {
    for (size_t i = 0; i < failed->rows.count; i++) {
        const char *name = failed->rows.items[i].frame.name;
        node_id id = tree_find_node(job->tree, name);
        if (id != NO_NODE)
            store_job_add(job, id, false);
        else
            add_row(job, (store_row){.what = ROW_REMOVED, .id = id, .frame.name = name});
    }
}

void store_job_add_log(store_job *job, const change_log *log) {
    /* If this commit fails and yet reappears, the next one deletes its changes. The newest
     * committed change must still be there then, since it gives the database its revision. */
    uint64_t trimmed = change_log_next_trimmed(log);
    uint64_t last_spare = log->committed > 0 ? log->committed - 1 : 0;
    job->trimmed = trimmed < last_spare ? trimmed : last_spare;
    job->committed = log->committed;
    for (uint64_t revision = log->committed + 1; revision <= log->newest; revision++)
        job->incomplete |= !array_push(&job->changes, change_log_at(log, revision));
}
