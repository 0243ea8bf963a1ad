#include "server/work/thread.h"

#include "server/base/background.h"

#include <signal.h>

enum {
    LARGE_BYTES = 4 << 20,
    STACK_BYTES = 1 << 20
};

typedef struct task_queue {
    list_node waiting;
    thread_task *running;
    uv_thread_t thread;
    uv_async_t finished;
} task_queue;

static void run_thread(void *context) {
    task_queue *self = context;
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    yield_to_loop();
    self->running->run(self->running);
    uv_async_send(&self->finished);
}

static void on_finished(uv_async_t *handle) {
    task_queue *self = handle->data;
    thread_task *task = self->running;
    if (!task)
        return;
    uv_thread_join(&self->thread);
    self->running = NULL;
    task->done(task);
}

static void run_here(thread_task *task) {
    task->run(task);
    task->done(task);
}

void tasks_start_next(server *owner) {
    task_queue *self = owner->tasks;
    uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_BYTES};
    for (list_node *next; !self->running && (next = list_pop(&self->waiting));) {
        self->running = container_of(next, thread_task, in_queue);
        if (self->running->begin)
            self->running->begin(self->running);
        if (uv_thread_create_ex(&self->thread, &options, run_thread, self) != 0) {
            self->running = NULL;
            run_here(container_of(next, thread_task, in_queue));
        }
    }
}

void tasks_add(server *owner, thread_task *task) {
    list_init(&task->in_queue);
    list_append(&owner->tasks->waiting, &task->in_queue);
}

bool tasks_are_running(const server *owner) {
    return owner->tasks->running;
}

bool tasks_open(server *owner) {
    task_queue *self = owner->tasks = calloc(1, sizeof *self);
    if (!self)
        return false;
    list_init(&self->waiting);
    self->finished.data = self;
    uv_async_init(&owner->loop, &self->finished, on_finished);
    return true;
}

void tasks_close(server *owner) {
    if (!owner->tasks)
        return;
    on_finished(&owner->tasks->finished);
    for (list_node *next; (next = list_pop(&owner->tasks->waiting));)
        run_here(container_of(next, thread_task, in_queue));
}

/* ---- Freeing ---- */

typedef struct free_task {
    thread_task task;
    void *block;
    msgpack_zone zone;
} free_task;

static void free_memory(thread_task *task) {
    free_task *self = (free_task *)task;
    free(self->block);
    if (self->zone.chunk_size)
        msgpack_zone_destroy(&self->zone);
}

static void free_task_itself(thread_task *task) {
    free(task);
}

/* It goes before the other tasks, because its memory is no longer counted in any limit. */
static void free_soon(server *owner, free_task wanted, size_t bytes) {
    free_task *self = bytes >= LARGE_BYTES && !owner->stopping ? malloc(sizeof *self) : NULL;
    if (!self) {
        free_memory(&wanted.task);
        return;
    }
    *self = wanted;
    self->task = (thread_task){.run = free_memory, .done = free_task_itself};
    list_init(&self->task.in_queue);
    list_append(owner->tasks->waiting.next, &self->task.in_queue);
}

void tasks_free_buffer(server *owner, wire_buffer *buffer) {
    free_soon(owner, (free_task){.block = buffer->data}, buffer->capacity);
    *buffer = (wire_buffer){0};
}

void tasks_free_zone(server *owner, msgpack_zone *zone, size_t bytes) {
    free_soon(owner, (free_task){.zone = *zone}, bytes);
    *zone = (msgpack_zone){0};
}
