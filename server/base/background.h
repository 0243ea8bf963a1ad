/* A thread that runs one function on request, for the loop thread. It starts with the first
 * request. Between `background_start` and `done`, the loop thread must leave the function's data
 * alone. */
#ifndef SERVER_BASE_BACKGROUND_H
#define SERVER_BASE_BACKGROUND_H

#include <stdbool.h>
#include <uv.h>

typedef void background_fn(void *context);

typedef struct background {
    background_fn *run, *done; /* `done` is called on the loop thread. */
    void *context;
    bool gives_way; /* Set this before the first request, to have the thread call yield_to_loop. */
    bool busy, has_thread, quit;
    uv_sem_t requested, finished;
    uv_thread_t thread, loop_thread;
    uv_async_t wake;
} background;

/* Its memory must last until the loop has closed its handles. */
void background_init(background *self, uv_loop_t *loop, background_fn *run, background_fn *done,
                     void *context);
/* If no thread can be made, the function runs here. `done` is still called later. */
void background_start(background *self);
/* True unless the caller is the loop thread. */
bool background_is_own_thread(const background *self);
/* Blocks until the function has ended, if it is running, and calls `done`. */
void background_await(background *self);
/* True if any such thread in the process is busy. */
bool background_is_any_busy(void);
/* Ends the thread, which must not be busy. */
void background_close(background *self);

/* Makes the calling thread give way to the loop thread when both want one core. */
void yield_to_loop(void);

#endif
