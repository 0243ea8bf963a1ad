/* The reading thread's part of an excerpt: it joins the samples on disk to those from memory. */
#include "server/archive/excerpt.h"
#include "server/archive/selection.h"

/* The work on one frame. The first failure is kept here or in the file. */
typedef struct filler {
    excerpt *into;
    past_file *file;
    node_id id;
    excerpt_frame *frame;
    selection taken;
    block samples;
    ftree_time disk_until;  /* The disk is out of date, or not needed, from this stamp on. */
    ftree_time hidden_from; /* Rows from before the reset of a clock end here. */
    ftree_status status;
    ftree_error *error;
} filler;

static bool is_ok(const filler *self) {
    return self->status == FTREE_OK && !self->taken.failed &&
           (!self->file || file_is_ok(self->file)) && !atomic_load(self->into->cancelled);
}

static tree_link *link_here(const filler *self) {
    return link_of(self->into->tree, self->id);
}

/* ---- Parents ---- */

static void ask_for_parent(filler *self, const char *name) {
    parent_list *parents = self->into->parents;
    self->into->lacks_parents = true;
    char *copy = strdup(name);
    if (!copy || !array_push(parents, copy)) {
        free(copy);
        self->status = error_no_memory(self->error);
    }
}

/* `epoch` is that of the row which names the parent. */
static node_id find_parent(filler *self, const char *name, int64_t epoch) {
    excerpt *into = self->into;
    node_id id = tree_find_node(into->tree, name_trim(name));
    bool is_new = id == NO_NODE;
    const excerpt_frame *parent = id < into->frames.count ? into->frames.items[id] : NULL;
    bool removed =
        parent && !parent->is_revived && (name[0] == '/' || parent->disk.record.removed > epoch);
    if (is_ok(self))
        self->status = excerpt_parent(into, name, removed, &id, self->error);
    /* With another parent, the path may have links whose samples were not copied. */
    if (is_ok(self) &&
        (is_new || (id != link_here(self)->parent && !into->reads_all && !into->lacks_parents)))
        ask_for_parent(self, name_trim(name));
    return id;
}

/* ---- Samples ---- */

static ftree_time valid_until(const filler *self, int64_t epoch) {
    return epoch < self->into->reset.epoch ? instant_earlier(self->disk_until, self->hidden_from)
                                           : self->disk_until;
}

/* Adds the block that has been read. Returns false if it reaches the end of the disk's part. */
static bool add_block(filler *self) {
    const block *samples = &self->samples;
    size_t count = block_count(samples);
    size_t valid = block_count_before(samples, valid_until(self, samples->header.epoch));
    bool is_joint = samples->header.columns == JOINT_COLUMNS;
    if (is_joint != (link_here(self)->kind == FTREE_JOINT) ||
        (self->taken.count > 0 && block_stamp(samples, 0) <= self->taken.newest))
        file_fail_damaged(self->file, "a block of samples is out of place");
    node_id parent = is_joint || valid == 0
                         ? NO_NODE
                         : find_parent(self, samples->header.parent, samples->header.epoch);
    if (is_ok(self) && valid > 0)
        selection_add(&self->taken, samples, valid, parent);
    if (is_ok(self))
        self->status = excerpt_check_size(self->into, selection_bytes(&self->taken), self->error);
    if (valid < count && block_stamp(samples, valid) < self->disk_until)
        self->taken.follows = false;
    return block_stamp(samples, count - 1) < self->disk_until;
}

/* Reads the first block that `start` needs. That is usually the one around it, so the blocks before
 * are sought only if that one proves to lack the margin. `seen` ends the last block so far. */
static bool seek(filler *self, ftree_time start, const ftree_time *seen, sqlite3_stmt **rows) {
    int64_t series = self->frame->disk.record.series;
    uint32_t margin = self->into->wanted.margin;
    *rows = rows_select_blocks(self->file, series, start);
    if (rows_next_block(self->file, *rows, &self->samples, NULL) &&
        block_count_before(&self->samples, start) >= margin) {
        self->taken.follows = false;
        return true;
    }
    ftree_time from = rows_stamp_blocks_back(self->file, series, start, margin);
    bool rejoins = seen && from <= *seen;
    self->taken.follows &= rejoins;
    *rows = rows_select_blocks(self->file, series, rejoins ? *seen + 1 : from);
    return rows_next_block(self->file, *rows, &self->samples, NULL);
}

static void read_samples(filler *self) {
    const wanted *all = &self->into->wanted;
    selection *taken = &self->taken;
    sqlite3_stmt *rows = NULL;
    ftree_time seen = TIME_MIN, sought = TIME_MIN;
    for (bool has_more = true; is_ok(self) && !selection_is_complete(taken);) {
        bool continues = rows && (selection_continues(taken) || seen < sought);
        ftree_time start = continues ? seen : wanted_start(all, taken->next);
        if (!continues && start > self->frame->memory_from) {
            taken->follows = false;
            return;
        }
        start = instant_earlier(start, self->disk_until);
        if (has_more && (continues || (rows && start <= seen)))
            has_more = rows_next_block(self->file, rows, &self->samples, NULL);
        else if (has_more)
            has_more = seek(self, sought = start, rows ? &seen : NULL, &rows);
        if (!has_more) {
            bool has_hole = self->disk_until < self->frame->memory_from;
            self->into->lacks_commit |= has_hole;
            taken->follows &= !has_hole;
            return;
        }
        seen = block_stamp(&self->samples, block_count(&self->samples) - 1);
        has_more = add_block(self);
    }
    taken->follows = false;
}

/* Errors quote the newest stamp, and "latest" reads that sample. */
static void read_newest_block(filler *self) {
    int64_t series = self->frame->disk.record.series;
    ftree_time last = rows_stamp_blocks_back(self->file, series, self->disk_until, 1);
    if (self->taken.count > 0 && last <= self->taken.newest)
        return;
    self->taken.follows = false;
    if (rows_next_block(self->file, rows_select_blocks(self->file, series, last), &self->samples,
                        NULL))
        add_block(self);
}

static void add_recent_blocks(filler *self) {
    selection *taken = &self->taken;
    for (size_t i = 0; is_ok(self) && i < self->frame->recent.count; i++) {
        const recent_block *recent = &self->frame->recent.items[i];
        if (taken->count > 0 && block_stamp(&recent->samples, 0) <= taken->newest)
            continue;
        taken->follows &= recent->follows;
        selection_add(taken, &recent->samples, block_count(&recent->samples), recent->parent);
    }
}

/* ---- Static links ---- */

/* Returns false after the last row that the request can need. */
static bool read_link(filler *self, sqlite3_stmt *rows, tree_span *span) {
    for (link_row row; is_ok(self) && rows_next_link(self->file, rows, &row, NULL);) {
        ftree_time until = row.epoch < self->into->reset.epoch ? self->hidden_from : TIME_MAX;
        if (row.since >= until)
            continue;
        *span = (tree_span){row.since, instant_earlier(row.until, until),
                            find_parent(self, row.parent, row.epoch), row.transform};
        return is_ok(self);
    }
    return false;
}

/* The links on disk go before those from memory. */
static void read_links(filler *self) {
    const wanted *all = &self->into->wanted;
    const track *disk = &self->frame->disk;
    tree_motion *motion = link_here(self)->motion;
    const tree_history *history = &motion->history;
    ftree_time out_of_date = instant_earlier(disk->pending_from, disk->writing_from);
    ftree_time limit = motion->spans.count > 0 ? motion->spans.items[0].from : TIME_MAX;
    ftree_time last = all->last;
    self->into->lacks_commit |= out_of_date < instant_earlier(limit, self->frame->memory_from);
    ARRAY(tree_span) spans = {0};
    sqlite3_stmt *rows = rows_select_links(self->file, disk->record.series,
                                           instant_earlier(all->first, history->oldest));
    for (tree_span span; read_link(self, rows, &span) && span.until <= limit &&
                         span.until != TIME_MAX && span.until <= out_of_date;) {
        self->taken.failed |= !array_push(&spans, span);
        self->into->bytes += sizeof span;
        if (span.from > last)
            break;
    }
    for (size_t i = 0; i < motion->spans.count; i++)
        self->taken.failed |= !array_push(&spans, motion->spans.items[i]);
    free(motion->spans.items);
    motion->spans.items = spans.items;
    motion->spans.count = spans.count;
    motion->spans.capacity = spans.capacity;
}

/* A static link of an earlier revision holds from the stamp of the `reparent` that made it. */
static void find_start(filler *self) {
    tree_motion *motion = link_here(self)->motion;
    int64_t series = self->frame->disk.record.series;
    link_row row;
    for (sqlite3_stmt *rows = series ? rows_select_links(self->file, series, TIME_MIN) : NULL;
         rows && rows_next_link(self->file, rows, &row, NULL);) {
        node_id parent = tree_find_node(self->into->tree, name_trim(row.parent));
        if (span_is_link(&(tree_span){0, 0, parent, row.transform}, link_here(self)))
            motion->static_from = row.since;
    }
    for (size_t i = 0; i < motion->spans.count; i++)
        if (span_is_link(&motion->spans.items[i], link_here(self)))
            motion->static_from = motion->spans.items[i].from;
}

/* ---- One frame ---- */

/* Without samples in memory, the newest is from before a restart. "latest" must say so, and must
 * not use it under another parent. */
static void settle_newest(filler *self) {
    const wanted *all = &self->into->wanted;
    tree_link *link = link_here(self);
    tree_history *history = &link->motion->history;
    if (history->count == 0 || self->frame->memory_from != TIME_MAX)
        return;
    link->motion->restored = all->reads_newest || (all->last > history->newest && all->hold > 0);
    if (all->reads_newest && link->kind != FTREE_JOINT && link->rest != FTREE_REST_STATIC &&
        history->parent != link->parent)
        history_clear(history);
}

static void fill_frame(filler *self) {
    const track *disk = &self->frame->disk;
    const clock_reset *reset = &self->into->reset;
    bool reads_disk = disk->record.series && self->into->wanted.instants.count > 0;
    self->disk_until = instant_earlier(self->frame->memory_from,
                                       instant_earlier(disk->pending_from, disk->writing_from));
    bool is_hidden = disk->record.reset <= reset->epoch_before && disk->oldest <= reset->until;
    self->hidden_from = is_hidden ? reset->from : TIME_MAX;
    bool knows_oldest = disk->record.series && disk->oldest != TIME_MIN;
    link_here(self)->motion->kept_from =
        instant_earlier(self->frame->memory_from, knows_oldest ? disk->oldest : TIME_MAX);
    if (self->frame->needs_start)
        find_start(self);
    if (reads_disk)
        read_samples(self);
    if (reads_disk && self->frame->recent.count == 0 && is_ok(self))
        read_newest_block(self);
    add_recent_blocks(self);
    if (!is_ok(self))
        return;
    self->into->bytes += selection_bytes(&self->taken);
    selection_finish(&self->taken, link_here(self)->parent, self->frame->varies);
    settle_newest(self);
    if (reads_disk && self->frame->varies)
        read_links(self);
    self->into->tree->has_parent_changes |= motion_changes_parent(link_here(self)->motion);
}

/* Memory interpolates across a gap only if the history holds both its ends. The disk does the same,
 * but always allows what the default history would. */
static uint64_t longest_gap(const ftree_tree *tree) {
    return tree->history_length > 10 * SECOND ? tree->history_length : 10 * SECOND;
}

/* The frames that vary go first, because they may show that the excerpt must be built again. */
static ftree_status fill_frames(excerpt *into, past_file *file, bool varying, ftree_error *error) {
    filler self = {.status = FTREE_OK};
    for (node_id id = 0; self.status == FTREE_OK && id < into->frames.count; id++) {
        excerpt_frame *frame = into->frames.items[id];
        if (!frame->is_read || frame->varies != varying)
            continue;
        self = (filler){into, file, id, frame, .samples = self.samples, .error = error};
        self.taken = (selection){&into->wanted, link_here(&self)->motion,
                                 .longest_gap = longest_gap(into->tree)};
        fill_frame(&self);
        if (self.taken.failed)
            self.status = error_no_memory(error);
        else if (file && !file_is_ok(file))
            self.status = (*error = file->error).status;
        else if (atomic_load(into->cancelled))
            self.status = error_set(error, FTREE_LIMIT, NULL, "the read was cancelled");
        selection_free(&self.taken);
    }
    free(self.samples.words.items);
    return self.status;
}

ftree_status excerpt_fill(excerpt *self, past_file *file, ftree_error *error) {
    if (!wanted_sort(&self->wanted))
        return error_no_memory(error);
    if (file)
        file_begin(file);
    ftree_status status = fill_frames(self, file, true, error);
    if (status == FTREE_OK && !self->lacks_parents)
        status = fill_frames(self, file, false, error);
    if (file)
        file_end(file);
    return status;
}
