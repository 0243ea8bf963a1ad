/* Runs tasks that do not touch the tree on another thread, one at a time and in order. The thread
 * exists only while a task runs. */
#ifndef SERVER_WORK_THREAD_H
#define SERVER_WORK_THREAD_H

#include "server/net/state.h"

typedef struct thread_task thread_task;
struct thread_task {
    void (*begin)(thread_task *self); /* If given, it is called first, on the loop thread. */
    void (*run)(thread_task *self);
    void (*done)(thread_task *self); /* It is called on the loop thread, and may free the task. */
    list_node in_queue;              /* Removing it from here cancels a task that has not begun. */
};

/* Returns false if memory has run out. */
bool tasks_open(server *owner);
/* Finishes all tasks. Free `owner->tasks` after the loop has closed its handles. */
void tasks_close(server *owner);

void tasks_add(server *owner, thread_task *task);
/* Starts the next task, unless one is running. */
void tasks_start_next(server *owner);
bool tasks_are_running(const server *owner);

/* Giving 100 MB back to the system takes milliseconds, so these free large memory in a task. The
 * buffer or the zone is left zeroed. A zeroed one is ignored. */
void tasks_free_buffer(server *owner, wire_buffer *buffer);
void tasks_free_zone(server *owner, msgpack_zone *zone, size_t bytes);

#endif
