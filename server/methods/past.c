#include "server/methods/past.h"

#include "server/archive/excerpt.h"
#include "server/archive/page.h"
#include "server/work/hang_up.h"
#include "server/work/held.h"

enum {
    RETRY_MILLISECONDS = 5,
    MAX_REBUILDS = 64,
    MAX_SHORT_INSTANTS = 16,
    MAX_SHORT_SOURCES = 256,
    COPY_BYTES = 2048
};

/* One request, from its first attempt to its answer. Its held message owns it. */
typedef struct past_read {
    read_fn *read;
    wait_mode mode;
    bool retries, has_turn, has_ended, may_await_commit;
    uint64_t deadline, awaited_commit;
    parent_list parents;
    unsigned rebuilds;

    /* A reader's thread owns these while it runs. */
    excerpt excerpt;
    wire_buffer out;
    ftree_status status;
    ftree_error error;
} past_read;

typedef struct past_reader {
    background thread;
    server *owner;
    held_message *held;
    list_node waiting; /* of held messages, which take their turns in order */
    const char *path;  /* NULL without a past on disk */
    past_file file;
    uint64_t generation, file_generation;
} past_reader;

/* Short reads have a thread of their own, so that they never wait behind a long one. */
typedef struct past_readers {
    past_reader for_short, for_long;
    list_node retrying;
    uv_timer_t timer;
} past_readers;

bool past_may_mend(const ftree_tree *tree, const rpc_request *request, const ftree_error *error) {
    const ftree_lookup_options *options = &request->lookup;
    bool is_timed = options->time.kind == FTREE_INSTANT ||
                    options->source_time.kind == FTREE_INSTANT ||
                    request->method == METHOD_TRAJECTORY || request->given & OPTION(TIMES);
    if (error->status == FTREE_TOO_OLD)
        return is_timed || request->method == METHOD_VELOCITY;
    if (!is_timed || error->status == FTREE_UNKNOWN_FRAME || !write_can_fix(error->status))
        return false;
    node_id id = tree_find_frame(tree, error->name);
    const tree_motion *motion = id == NO_NODE ? NULL : link_of(tree, id)->motion;
    return !motion || motion->restored || motion->history.count == 0;
}

/* ---- On a reader's thread ---- */

static past_file *open_file(past_reader *self) {
    if (self->file.db && self->file_generation != self->generation)
        file_close(&self->file);
    if (self->path && !self->file.db)
        file_open(&self->file, self->path, false);
    self->file_generation = self->generation;
    return self->path ? &self->file : NULL;
}

static bool is_incomplete(const past_read *self) {
    return self->status == FTREE_OK &&
           (self->excerpt.lacks_parents || (self->excerpt.lacks_commit && self->may_await_commit));
}

static void run_read(void *context) {
    past_reader *reader = context;
    past_read *self = reader->held->state;
    past_file *file = open_file(reader);
    self->status = file && !file->db ? (self->error = file->error).status
                                     : excerpt_fill(&self->excerpt, file, &self->error);
    rpc_request request = reader->held->request;
    request.lookup.has_as_of = false;
    request.lookup.as_of = 0;
    if (request.method == METHOD_SAMPLES)
        page_shorten(self->excerpt.tree, &request, self->excerpt.wanted.quota);
    buffer_rewind(&self->out, 0);
    if (self->status == FTREE_OK && !is_incomplete(self))
        self->status = read_run(self->read, self->excerpt.tree, &request, self->mode, &self->out,
                                &self->error);
    excerpt_free(&self->excerpt);
}

/* ---- Taking turns ---- */

static void wake(held_message *held) {
    list_append(&held->server->connections.runnable, &held->client->conn.in_queue);
}

static void wake_all(list_node *queue) {
    for (list_node *next; (next = list_pop(queue));)
        wake(container_of(next, held_message, task.in_queue));
}

static void pass_turn(past_reader *reader) {
    list_node *next = reader->thread.busy ? NULL : list_pop(&reader->waiting);
    if (!next)
        return;
    held_message *held = container_of(next, held_message, task.in_queue);
    ((past_read *)held->state)->has_turn = true;
    wake(held);
}

/* A session that is woken for its turn may close before it runs, so the timer passes turns too. */
static void on_timer(uv_timer_t *timer) {
    past_readers *self = timer->data;
    wake_all(&self->retrying);
    pass_turn(&self->for_short);
    pass_turn(&self->for_long);
    if (list_is_empty(&self->for_short.waiting) && list_is_empty(&self->for_long.waiting))
        uv_timer_stop(timer);
}

static void end_read(void *context) {
    past_reader *reader = context;
    held_message *held = reader->held;
    past_read *self = held->state;
    self->has_ended = true;
    if (self->status == FTREE_STORAGE && reader->file.damaged)
        archive_report_damage(reader->owner->archive, &self->error);
    if (held_take_back(held))
        wake(held);
    pass_turn(reader);
}

/* `queue` is NULL while a reader has the request. */
static ftree_status pause_in(rpc_call *call, list_node *queue) {
    uv_timer_t *timer = &call->client->server->past_readers->timer;
    if (queue)
        list_append(queue, &call->client->held->task.in_queue);
    if (queue && !uv_is_active((uv_handle_t *)timer))
        uv_timer_start(timer, on_timer, RETRY_MILLISECONDS, RETRY_MILLISECONDS);
    hang_up_watch(call->client);
    call->paused = true;
    return FTREE_PENDING;
}

static bool is_short(const rpc_request *request) {
    if (request->method == METHOD_LOOKUP_MANY)
        return request->names && request->count <= MAX_SHORT_SOURCES;
    if (request->method == METHOD_TRANSFORM)
        return request->points->count <= MAX_SHORT_INSTANTS;
    return request->method == METHOD_LOOKUP ||
           (request->method == METHOD_VELOCITY && request->window <= 1) ||
           (request->method == METHOD_TRAJECTORY && request->count <= MAX_SHORT_INSTANTS);
}

static ftree_status start_attempt(rpc_call *call, held_message *held, past_read *self) {
    server *owner = held->server;
    past_readers *readers = owner->past_readers;
    past_reader *reader = is_short(&held->request) ? &readers->for_short : &readers->for_long;
    bool has_turn = self->has_turn || list_is_empty(&reader->waiting);
    self->has_turn = false;
    if (reader->thread.busy || !has_turn)
        return pause_in(call, &reader->waiting);

    const archive *past = archive_if_usable(owner->archive);
    self->mode = !(held->request.lookup.timeout > 0) ? READ_NOW
                 : uv_hrtime() < self->deadline      ? READ_MAY_WAIT
                                                     : READ_TIMED_OUT;
    self->may_await_commit = past && !past->failing && !self->awaited_commit;
    self->excerpt = (excerpt){&held->request, &self->parents, owner->settings->max_history_bytes,
                              .cancelled = &held->abandoned};
    ftree_status status = excerpt_copy(&self->excerpt, owner->tree, past, owner->log, &call->error);
    if (status != FTREE_OK) {
        pass_turn(reader);
        return status;
    }
    reader->held = held;
    reader->path = past ? past->path.text : NULL;
    reader->generation = past ? past->generation : 0;
    held->is_lent = true;
    background_start(&reader->thread);
    return pause_in(call, NULL);
}

/* ---- A request ---- */

static void free_read(held_message *held) {
    past_read *self = held->state;
    for (size_t i = 0; i < self->parents.count; i++)
        free(self->parents.items[i]);
    free(self->parents.items);
    excerpt_free(&self->excerpt);
    tasks_free_buffer(held->server, &self->out);
    free(self);
}

static ftree_status give_answer(rpc_call *call, const past_read *self) {
    call->error = self->error;
    if (self->status != FTREE_OK)
        return self->status;
    if (!buffer_reserve(call->out, self->out.size))
        return error_no_memory(&call->error);
    for (size_t done = 0; done < self->out.size; done += COPY_BYTES) {
        size_t left = self->out.size - done;
        buffer_append(call->out, self->out.data + done, left < COPY_BYTES ? left : COPY_BYTES);
        tree_yield(call->tree);
    }
    return FTREE_OK;
}

bool past_has_begun(const rpc_call *call) {
    return call->client->held && call->client->held->state;
}

ftree_status past_run(rpc_call *call, read_fn *read, bool retries) {
    server *owner = call->client->server;
    held_message *held = held_keep(call->client, call->request.method, call->message);
    past_read *self = held ? held->state : NULL;
    if (!self && (!held || !(self = held->state = calloc(1, sizeof *self))))
        return error_no_memory(&call->error);
    if (!self->read) {
        double timeout = held->request.lookup.timeout;
        held->free_state = free_read;
        self->read = read;
        self->retries = retries;
        self->deadline = uv_hrtime() + (timeout > 0 ? duration_nanoseconds(timeout) : 0);
    }
    call->client->cheap_calls = 0;

    bool has_ended = self->has_ended;
    self->has_ended = false;
    if (has_ended && self->status == FTREE_PENDING && self->retries)
        return pause_in(call, &owner->past_readers->retrying);
    if (has_ended && !is_incomplete(self))
        return give_answer(call, self);
    if (has_ended && self->excerpt.lacks_parents && ++self->rebuilds > MAX_REBUILDS)
        return error_set(&call->error, FTREE_LIMIT, NULL,
                         "the frames had so many different parents that the read needs over %d "
                         "paths; ask for fewer instants",
                         MAX_REBUILDS);
    if (has_ended && !self->excerpt.lacks_parents) {
        self->awaited_commit = owner->archive->commits_started + 1;
        archive_hurry(owner->archive);
    }
    if (self->awaited_commit && self->awaited_commit > owner->archive->commits_ended &&
        !owner->archive->failing)
        return pause_in(call, &owner->past_readers->retrying);
    return start_attempt(call, held, self);
}

/* ---- Lifetime ---- */

static void init_reader(past_reader *self, server *owner) {
    self->owner = owner;
    list_init(&self->waiting);
    background_init(&self->thread, &owner->loop, run_read, end_read, self);
    self->thread.gives_way = true;
}

bool past_readers_open(server *owner) {
    past_readers *self = owner->past_readers = calloc(1, sizeof *self);
    if (!self)
        return false;
    init_reader(&self->for_short, owner);
    init_reader(&self->for_long, owner);
    list_init(&self->retrying);
    uv_timer_init(&owner->loop, &self->timer);
    self->timer.data = self;
    return true;
}

static void close_reader(past_reader *self) {
    background_await(&self->thread);
    background_close(&self->thread);
    file_close(&self->file);
}

void past_readers_close(server *owner) {
    if (!owner->past_readers)
        return;
    close_reader(&owner->past_readers->for_short);
    close_reader(&owner->past_readers->for_long);
}
