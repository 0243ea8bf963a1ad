#include "core/tree/read/distinct_instants.h"

#include "core/base/hash.h"
#include "core/base/hash_index.h"

#include <stdlib.h>

typedef struct search {
    distinct_instants *found;
    const ftree_points *points;
    hash_index table; /* It is filled only when needed, so sorted instants never use it. */
    uint64_t hash_seed;
    ftree_time newest;
    bool out_of_memory;
} search;

static bool is_missing(const ftree_points *points, size_t i) {
    if (points->dtype == FTREE_F64) {
        const double *point = (const double *)points->in + 3 * i;
        return isnan(point[0]) || isnan(point[1]) || isnan(point[2]);
    }
    const float *point = (const float *)points->in + 3 * i;
    return isnan(point[0]) || isnan(point[1]) || isnan(point[2]);
}

static uint32_t hash_of(const search *self, ftree_time instant) {
    return (uint32_t)hash_mix(self->hash_seed, (uint64_t)instant);
}

static void update_table(search *self) {
    const distinct_instants *found = self->found;
    self->out_of_memory |= !index_reserve(&self->table, found->list.count);
    for (uint32_t i = self->table.count; i < found->list.count && !self->out_of_memory; i++)
        index_insert(&self->table, hash_of(self, found->list.items[i]), i);
}

static uint32_t find_in_table(search *self, ftree_time instant) {
    if (self->table.count < self->found->list.count)
        update_table(self);
    index_probe probe = index_start(hash_of(self, instant));
    uint32_t at;
    do
        at = index_next(&self->table, &probe);
    while (at != INDEX_NONE && self->found->list.items[at] != instant);
    return at;
}

/* Returns INDEX_NONE for a missing point whose instant is new. */
static uint32_t find_or_add(search *self, size_t point, ftree_time instant) {
    distinct_instants *found = self->found;
    uint32_t at = instant > self->newest ? INDEX_NONE : find_in_table(self, instant);
    if (at != INDEX_NONE || is_missing(self->points, point))
        return at;
    self->newest = instant > self->newest ? instant : self->newest;
    self->out_of_memory |= !array_push(&found->list, instant);
    return self->out_of_memory ? INDEX_NONE : (uint32_t)found->list.count - 1;
}

bool distinct_instants_find(distinct_instants *found, const ftree_points *points,
                            const ftree_time *times, uint64_t hash_seed) {
    *found = (distinct_instants){.index = malloc((points->count + 1) * sizeof *found->index)};
    search self = {found, points, .hash_seed = hash_seed, .newest = INT64_MIN,
                   .out_of_memory = !found->index};
    /* A lidar's points come column by column or ring by ring, so the instant is nearly always that
     * of the point before, or the next one in the list. */
    uint32_t at = 0;
    for (size_t i = 0; i < points->count && !self.out_of_memory; i++) {
        const ftree_time *list = found->list.items;
        if (at + 1 < found->list.count && list[at + 1] == times[i]) {
            at++;
        } else if (at >= found->list.count || list[at] != times[i]) {
            uint32_t other = find_or_add(&self, i, times[i]);
            at = other == INDEX_NONE ? at : other;
        }
        found->index[i] = at;
    }
    index_free(&self.table);
    return !self.out_of_memory;
}

void distinct_instants_free(distinct_instants *found) {
    free(found->list.items);
    free(found->index);
}
