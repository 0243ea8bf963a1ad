#include "server/work/jobs.h"
#include "server/base/background.h"

#include "server/work/thread.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MAX_WORKERS = 4,
    MAX_COPIED_BYTES = 256 << 10
};

/* It is free once its process has been reaped and its handle has been closed. */
typedef struct worker {
    child process;
    job *job; /* NULL once the result is in, or the job is cancelled */
    bool polling;
    uv_poll_t poll;
} worker;

struct job {
    session *client;
    job_fn *work, *done;
    void *context;
    worker *worker;
    job_result result;
    size_t bytes; /* Its part of the session's `held_bytes`. */
    list_node in_queue;
};

typedef struct job_pool {
    list_node waiting, finished;
    worker workers[MAX_WORKERS];
    uv_signal_t child_signal;
    log_limit failure_log;
} job_pool;

/* ---- Ending ---- */

static void on_poll_closed(uv_handle_t *handle) {
    container_of(handle, worker, poll)->polling = false;
}

static void release_worker(job *self) {
    worker *used = self->worker;
    if (used->process.pid)
        kill(used->process.pid, SIGKILL);
    uv_close((uv_handle_t *)&used->poll, on_poll_closed);
    close(used->process.pipe);
    used->job = NULL;
    self->worker = NULL;
}

static void reap(job_pool *pool, int options) {
    for (worker *each = pool->workers; each < pool->workers + MAX_WORKERS; each++)
        if (each->process.pid && waitpid(each->process.pid, NULL, options) != 0)
            each->process.pid = 0;
}

static void on_child_signal(uv_signal_t *handle, int number) {
    (void)number;
    reap(handle->data, WNOHANG);
}

static void set_bytes(job *self, size_t bytes) {
    self->client->held_bytes += bytes - self->bytes;
    self->bytes = bytes;
}

void job_cancel(job *self) {
    if (!self)
        return;
    if (self->worker)
        release_worker(self);
    list_remove(&self->in_queue);
    set_bytes(self, 0);
    for (int i = 0; i < JOB_PARTS; i++)
        tasks_free_buffer(self->client->server, &self->result.parts[i]);
    free(self);
}

/* Large output is not copied. It becomes the connection's buffer, once that is empty. */
static bool hand_over_output(job *self) {
    wire_buffer *out = &self->client->conn.out, *output = &self->result.parts[JOB_OUTPUT];
    if (output->size <= MAX_COPIED_BYTES) {
        buffer_append(out, output->data, output->size);
        out->failed |= output->failed;
        return true;
    }
    if (out->size > 0 || out->failed)
        return false;
    buffer_free(out);
    *out = *output;
    *output = (wire_buffer){0};
    return true;
}

void jobs_deliver(server *owner) {
    list_node due;
    list_take(&due, &owner->jobs->finished);
    for (list_node *next; (next = list_pop(&due));) {
        job *self = container_of(next, job, in_queue);
        if (!self->result.lost && !hand_over_output(self)) {
            list_append(&owner->jobs->finished, next);
            continue;
        }
        connection_schedule_flush(&self->client->conn);
        self->done(self->context, &self->result);
        job_cancel(self);
    }
}

/* ---- Running ---- */

static void on_readable(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    worker *used = container_of(handle, worker, poll);
    job *self = used->job;
    if (child_receive(&used->process, &self->result)) {
        release_worker(self);
        list_append(&self->client->server->jobs->finished, &self->in_queue);
    }
    size_t bytes = 0;
    for (int i = 0; i < JOB_PARTS; i++)
        bytes += self->result.parts[i].capacity;
    set_bytes(self, bytes);
    connection_account_memory(&self->client->conn);
}

static bool start_in(worker *idle, job *self) {
    server *owner = self->client->server;
    if (!child_start(&idle->process, owner->tree, self->work, self->context))
        return false;
    int failure = uv_poll_init(&owner->loop, &idle->poll, idle->process.pipe);
    if (failure) {
        kill(idle->process.pid, SIGKILL);
        close(idle->process.pipe);
        errno = -failure;
        return false;
    }
    uv_poll_start(&idle->poll, UV_READABLE, on_readable);
    idle->polling = true;
    idle->job = self;
    self->worker = idle;
    return true;
}

static void start(job_pool *pool, worker *idle, job *self) {
    list_remove(&self->in_queue);
    if (start_in(idle, self))
        return;
    log_limited(&pool->failure_log,
                "cannot start a process for a heavy read, so it delays other clients: %s",
                strerror(errno));
    self->work(self->context, &self->result);
    list_append(&pool->finished, &self->in_queue);
}

static worker *find_idle(job_pool *pool) {
    for (worker *each = pool->workers; each < pool->workers + MAX_WORKERS; each++)
        if (!each->process.pid && !each->polling)
            return each;
    return NULL;
}

static bool is_working_for(const job_pool *pool, const session *client) {
    for (const worker *each = pool->workers; each < pool->workers + MAX_WORKERS; each++)
        if (each->job && each->job->client == client)
            return true;
    return false;
}

/* A fork would wait for the locks that a task holds on memory, so it waits for the task here.
 * AddressSanitizer does not take its allocator's locks for a fork, so a child would hang on one
 * that any other thread had held. */
static bool may_fork(const server *owner) {
#ifdef __SANITIZE_ADDRESS__
    if (background_is_any_busy())
        return false;
#endif
    return !tasks_are_running(owner);
}

bool jobs_start_next(server *owner) {
    job_pool *pool = owner->jobs;
    worker *idle = list_is_empty(&pool->waiting) ? NULL : find_idle(pool);
    if (!idle || !may_fork(owner))
        return false;
    for (list_node *at = pool->waiting.next; at != &pool->waiting; at = at->next) {
        job *self = container_of(at, job, in_queue);
        if (is_working_for(pool, self->client))
            continue;
        uint64_t began = uv_hrtime();
        start(pool, idle, self);
        self->result.loop_time = uv_hrtime() - began;
        return true;
    }
    return false;
}

job *job_add(session *client, job_fn *work, job_fn *done, void *context) {
    job *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (job){.client = client, .work = work, .done = done, .context = context};
    list_init(&self->in_queue);
    list_append(&client->server->jobs->waiting, &self->in_queue);
    return self;
}

/* ---- The pool ---- */

bool jobs_open(server *owner) {
    job_pool *pool = owner->jobs = calloc(1, sizeof *pool);
    if (!pool)
        return false;
    list_init(&pool->waiting);
    list_init(&pool->finished);
    pool->child_signal.data = pool;
    return uv_signal_init(&owner->loop, &pool->child_signal) == 0 &&
           uv_signal_start(&pool->child_signal, on_child_signal, SIGCHLD) == 0;
}

void jobs_close(server *owner) {
    if (!owner->jobs)
        return;
    ASSERT(list_is_empty(&owner->jobs->waiting) && list_is_empty(&owner->jobs->finished));
    reap(owner->jobs, 0);
}
