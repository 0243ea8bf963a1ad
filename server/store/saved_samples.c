#include "server/store/saved_samples.h"

#include "core/tree/storage/transform.h"

static saved_sample *find(const saved_samples *saved, node_id id) {
    uint32_t place = id < saved->places.count ? saved->places.items[id] : 0;
    return place ? &saved->entries.items[place - 1] : NULL;
}

static saved_sample *add(saved_samples *saved, node_id id) {
    if (!array_reserve(&saved->places, (size_t)id + 1) ||
        !array_reserve(&saved->entries, saved->entries.count + 1))
        return NULL;
    while (saved->places.count <= id)
        saved->places.items[saved->places.count++] = 0;
    saved->places.items[id] = (uint32_t)++saved->entries.count;
    return find(saved, id);
}

void saved_samples_record(saved_samples *saved, const store_job *job) {
    for (size_t i = 0; i < job->rows.count; i++) {
        tree_yield(job->tree);
        const store_row *row = &job->rows.items[i];
        saved_sample *entry = find(saved, row->id);
        if (!entry && row->has_sample)
            entry = add(saved, row->id);
        if (entry)
            *entry = (saved_sample){row->has_sample, row->sample};
    }
}

bool saved_samples_match(const saved_samples *saved, const ftree_tree *tree, node_id id) {
    const saved_sample *entry = find(saved, id);
    const tree_motion *motion = link_of(tree, id)->motion;
    if (!entry || !entry->known || !motion || motion->history.count == 0)
        return false;
    history_sample newest = history_get(&motion->history, motion->history.count - 1);
    if (newest.stamp < entry->sample.stamp || newest.parent != entry->sample.parent)
        return false;
    return history_is_joint(&motion->history) ? newest.position == entry->sample.position
                                              : trs_equal(&newest.trs, &entry->sample.trs);
}

void saved_samples_free(saved_samples *saved) {
    free(saved->places.items);
    free(saved->entries.items);
}
