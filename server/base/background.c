#include "server/base/background.h"

#include "core/base/assert.h"

#include <sched.h>
#include <signal.h>
#include <sys/resource.h>

enum {
    NICENESS = 5
};

static unsigned busy_count; /* Only the loop thread uses it. */

bool background_is_any_busy(void) {
    return busy_count > 0;
}

void yield_to_loop(void) {
    /* On Linux, both calls affect only this thread. The first also ends a real-time policy. */
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
}

static void run_once(background *self) {
    self->run(self->context);
    uv_sem_post(&self->finished);
    uv_async_send(&self->wake);
}

static void serve_requests(void *context) {
    background *self = context;
    sigset_t signals;
    sigfillset(&signals);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    if (self->gives_way)
        yield_to_loop();
    for (uv_sem_wait(&self->requested); !self->quit; uv_sem_wait(&self->requested))
        run_once(self);
}

static void finish(background *self) {
    self->busy = false;
    busy_count--;
    self->done(self->context);
}

static void on_wake(uv_async_t *wake) {
    background *self = wake->data;
    if (self->busy && uv_sem_trywait(&self->finished) == 0)
        finish(self);
}

void background_init(background *self, uv_loop_t *loop, background_fn *run, background_fn *done,
                     void *context) {
    *self = (background){.run = run, .done = done, .context = context, .wake.data = self};
    self->loop_thread = uv_thread_self();
    uv_sem_init(&self->requested, 0);
    uv_sem_init(&self->finished, 0);
    uv_async_init(loop, &self->wake, on_wake);
}

void background_start(background *self) {
    ASSERT(!self->busy && !self->quit);
    self->busy = true;
    busy_count++;
    self->has_thread =
        self->has_thread || uv_thread_create(&self->thread, serve_requests, self) == 0;
    if (self->has_thread)
        uv_sem_post(&self->requested);
    else
        run_once(self);
}

bool background_is_own_thread(const background *self) {
    uv_thread_t caller = uv_thread_self();
    return !uv_thread_equal(&caller, &self->loop_thread);
}

void background_await(background *self) {
    if (!self->busy)
        return;
    uv_sem_wait(&self->finished);
    finish(self);
}

void background_close(background *self) {
    ASSERT(!self->busy);
    self->quit = true;
    uv_sem_post(&self->requested);
    if (self->has_thread)
        uv_thread_join(&self->thread);
    uv_sem_destroy(&self->requested);
    uv_sem_destroy(&self->finished);
}
