#include "server/archive/updates.h"

void updates_free(update_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i]->kind == UPDATE_SAMPLES)
            free(list->items[i]->samples.words.items);
        free(list->items[i]);
    }
    free(list->items);
    *list = (update_list){0};
}

void update_writer_free(update_writer *self) {
    buffer_free(&self->scratch);
    for (int i = 0; i < RECENT_STAMPS; i++)
        buffer_free(&self->stamps[i].packed);
}

void updates_set_arrival(update_writer *self, int64_t arrival) {
    int64_t least = (self->next_id >> ARRIVAL_SHIFT) + 1;
    self->next_id = (int64_t)((uint64_t)(arrival > least ? arrival : least) << ARRIVAL_SHIFT);
    self->bytes = 0;
}

/* ---- Samples ---- */

/* Returns the id of a row that holds these stamps. */
static int64_t put_stamps(update_writer *self, const packed_block *packed) {
    for (int i = 0; i < RECENT_STAMPS; i++) {
        const wire_buffer *known = &self->stamps[i].packed;
        if (self->stamps[i].id >> ARRIVAL_SHIFT == self->next_id >> ARRIVAL_SHIFT &&
            known->size == packed->stamps_size &&
            memcmp(known->data, packed->stamps, known->size) == 0)
            return self->stamps[i].id;
    }
    size_t slot = self->stamps_made++ % RECENT_STAMPS;
    buffer_rewind(&self->stamps[slot].packed, 0);
    buffer_append(&self->stamps[slot].packed, packed->stamps, packed->stamps_size);
    sqlite3_stmt *insert =
        file_prepare(self->file, "REPLACE INTO stamps VALUES (?, ?)", INTEGERS(self->next_id));
    file_bind_blob(insert, 2, packed->stamps, packed->stamps_size);
    file_step(self->file, insert);
    self->bytes += packed->stamps_size;
    return self->stamps[slot].id = self->next_id;
}

/* An `id` of 0 makes a new row. */
static void put_block(update_writer *self, const block *samples, int64_t id) {
    packed_block packed;
    if (samples->words.count == 0)
        return;
    if (!block_pack(samples, &self->scratch, &packed)) {
        file_fail_no_memory(self->file);
        return;
    }
    rows_put_block(self->file, id ? id : self->next_id, samples, &packed,
                   put_stamps(self, &packed));
    self->next_id++;
    self->bytes += packed.numbers_size + sizeof(block_header) / 4;
}

static void cut_samples(update_writer *self, int64_t series, ftree_time from) {
    past_file *file = self->file;
    block first = {0};
    int64_t id;
    sqlite3_stmt *rows = rows_select_blocks(file, series, from);
    if (rows_next_block(file, rows, &first, &id)) {
        sqlite3_reset(rows);
        file_run(file, "DELETE FROM blocks WHERE series = ? AND last >= ?", INTEGERS(series, from));
        while (first.words.count > 0 && block_stamp(&first, block_count(&first) - 1) >= from)
            first.words.count -= block_stride(&first);
        put_block(self, &first, id);
    }
    free(first.words.items);
}

/* Adds a sample to `merged`, which is written first if the sample does not belong in it. */
static void merge_row(update_writer *self, block *merged, const block *from, size_t position) {
    const block_header *a = &merged->header, *b = &from->header;
    if (a->columns != b->columns || a->epoch != b->epoch || strcmp(a->parent, b->parent) != 0 ||
        block_count(merged) == BLOCK_MAX_SAMPLES) {
        put_block(self, merged, 0);
        merged->words.count = 0;
    }
    if (merged->words.count == 0)
        merged->header = *b;
    if (!block_insert(merged, block_row(from, position)))
        file_fail_no_memory(self->file);
}

/* Everything after a late sample is written again, so that a series still expires in order. Samples
 * of an earlier run give way. */
static void add_samples(update_writer *self, const block *added) {
    if (added->words.count == 0)
        return;
    ftree_time first = block_stamp(added, 0);
    ARRAY(block) later = {0};
    block each = {0};
    sqlite3_stmt *rows = rows_select_blocks(self->file, added->header.series, first);
    for (; rows_next_block(self->file, rows, &each, NULL) && array_push(&later, each);)
        each = (block){0};
    if (each.words.items)
        file_fail_no_memory(self->file);
    if (later.count == 0) {
        put_block(self, added, 0);
        free(each.words.items);
        return;
    }
    cut_samples(self, added->header.series, first);
    block merged = {0};
    size_t next = 0, count = block_count(added);
    for (const block *old = later.items; old < later.items + later.count; old++) {
        for (size_t i = 0; old->header.run == added->header.run && i < block_count(old); i++) {
            ftree_time stamp = block_stamp(old, i);
            while (next < count && block_stamp(added, next) < stamp)
                merge_row(self, &merged, added, next++);
            if (stamp >= first && (next == count || block_stamp(added, next) != stamp))
                merge_row(self, &merged, old, i);
        }
        free(old->words.items);
    }
    while (next < count)
        merge_row(self, &merged, added, next++);
    put_block(self, &merged, 0);
    free(merged.words.items);
    free(each.words.items);
    free(later.items);
}

/* ---- Static links ---- */

/* Deletes the links that begin from `since` to `last`, and ends the one that holds at `since`. */
static void clear_links(past_file *file, int64_t series, ftree_time since, ftree_time last) {
    file_run(file, "DELETE FROM links WHERE series = ? AND until > ?2 AND since BETWEEN ?2 AND ?3",
             INTEGERS(series, since, last));
    link_row link;
    int64_t id;
    sqlite3_stmt *rows = rows_select_links(file, series, since);
    bool holds = rows_next_link(file, rows, &link, &id) && link.since < since;
    sqlite3_reset(rows);
    if (holds && link.until != TIME_MAX) {
        link.until = since;
        rows_put_link(file, id, &link);
    }
}

static void add_link(update_writer *self, const link_row *link) {
    bool is_empty = link->since >= link->until;
    clear_links(self->file, link->series, link->since, is_empty ? link->since : link->until - 1);
    if (!is_empty)
        rows_put_link(self->file, self->next_id++, link);
    self->bytes += sizeof *link / 2;
}

void updates_apply(update_writer *self, const past_update *update) {
    sqlite3_stmt *statement;
    switch (update->kind) {
    case UPDATE_SAMPLES:
        add_samples(self, &update->samples);
        break;
    case UPDATE_LINK:
        add_link(self, &update->link);
        break;
    case UPDATE_CUT:
        cut_samples(self, update->cut.series, update->cut.from);
        clear_links(self->file, update->cut.series, update->cut.from, TIME_MAX);
        break;
    case UPDATE_TRACK:
        rows_put_track(self->file, update->track.name, &update->track.record);
        break;
    case UPDATE_FORGET:
        statement = file_prepare(self->file, "DELETE FROM tracks WHERE name = ?", NO_VALUES);
        file_bind_text(statement, 1, update->track.name);
        file_step(self->file, statement);
        break;
    }
}
