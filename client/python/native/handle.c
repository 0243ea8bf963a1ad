#include "client/python/native/handle.h"

#include "client/lib/mirror/waits.h"
#include "client/python/native/shared_tree.h"
#include "core/base/monotonic.h"
#include "proto/messages/waiting.h"

/* Seconds. A wait is cut into parts of this length, so that it notices Ctrl-C and `close`. */
#define WAIT_PART 0.05

static const char CAPSULE[] = "handle";

/* The GIL guards the last two members. */
typedef struct handle {
    shared_tree shared;
    ftree_mirror *mirror;
    unsigned forks; /* when it was opened */
    size_t jobs;    /* that are under way */
    bool is_closed;
} handle;

/* A child process has no copy of a mirror's thread, so its mirror would never change again. */
static unsigned forks;

static void count_fork(void) {
    forks++;
}

static void watch_forks(void) {
    pthread_atfork(NULL, NULL, count_fork);
}

static bool is_orphan(const handle *self) {
    return self->mirror && self->forks != forks;
}

/* ---- Lifetime ---- */

static void release_if_unused(handle *self) {
    if (!self->is_closed || self->jobs > 0 || is_orphan(self))
        return;
    if (self->shared.tree)
        shared_tree_destroy(&self->shared);
    ftree_mirror *mirror = self->mirror;
    self->mirror = NULL;
    if (mirror) {
        PyThreadState *thread = PyEval_SaveThread();
        ftree_mirror_close(mirror);
        PyEval_RestoreThread(thread);
    }
}

PyObject *handle_close(PyObject *module, PyObject *capsule) {
    (void)module;
    handle *self = PyCapsule_GetPointer(capsule, CAPSULE);
    if (!self)
        return NULL;
    self->is_closed = true;
    release_if_unused(self);
    Py_RETURN_NONE;
}

static void destroy(PyObject *capsule) {
    Py_XDECREF(handle_close(NULL, capsule));
    free(PyCapsule_GetPointer(capsule, CAPSULE));
}

static PyObject *new_capsule(handle **self) {
    *self = calloc(1, sizeof **self);
    PyObject *capsule = *self ? PyCapsule_New(*self, CAPSULE, destroy) : PyErr_NoMemory();
    if (!capsule)
        free(*self);
    return capsule;
}

static PyObject *keep_unless_failed(PyObject *capsule, const ftree_error *error) {
    if (error->status == FTREE_OK)
        return capsule;
    Py_DECREF(capsule);
    return values_raise(error);
}

PyObject *handle_open_tree(PyObject *module, PyObject *args) {
    (void)module;
    double history;
    Py_ssize_t frames, bytes, seed;
    handle *self;
    PyObject *capsule;
    if (!PyArg_ParseTuple(args, "dnnn", &history, &frames, &bytes, &seed) ||
        !(capsule = new_capsule(&self)))
        return NULL;
    ftree_tree_options options = {.history = history,
                                  .max_frames = (size_t)frames,
                                  .max_history_bytes = (size_t)bytes,
                                  .hash_seed = (uint64_t)seed};
    ftree_error error;
    error.status = shared_tree_create(&self->shared, options, &error);
    return keep_unless_failed(capsule, &error);
}

int client_options_from(PyObject *tuple, void *options) {
    ftree_client_options *client = options;
    Py_ssize_t unused; /* "z#" takes bytes, since a path need not be UTF-8. */
    return PyArg_ParseTuple(tuple, "szzdz#", &client->address, &client->token, &client->name,
                            &client->timeout, &client->tls_ca, &unused);
}

static PyObject *open_mirror(const ftree_mirror_options *options) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    handle *self;
    PyObject *capsule = new_capsule(&self);
    if (!capsule)
        return NULL;
    self->forks = forks;
    ftree_error error;
    PyThreadState *thread = PyEval_SaveThread();
    ftree_mirror_open(options, &self->mirror, &error);
    PyEval_RestoreThread(thread);
    return keep_unless_failed(capsule, &error);
}

PyObject *handle_open_mirror(PyObject *module, PyObject *args) {
    (void)module;
    ftree_mirror_options options = {0};
    const char *message;
    Py_ssize_t size;
    int lazy, answer_offline, shared_memory;
    if (!PyArg_ParseTuple(args, "O&y#ppp", client_options_from, &options.client, &message, &size,
                          &lazy, &answer_offline, &shared_memory))
        return NULL;
    options.client.lazy = lazy;
    options.answer_offline = answer_offline;
    options.no_shared_memory = !shared_memory;
    owned_request decoded;
    PyObject *capsule = NULL;
    if (request_from_message(&decoded, message, (size_t)size)) {
        options.frames = decoded.request.names;
        options.frame_count = decoded.request.count;
        capsule = open_mirror(&options);
    }
    request_release(&decoded);
    return capsule;
}

/* ---- Jobs ---- */

static ftree_status check_usable(const handle *self, ftree_error *error) {
    if (self->is_closed)
        return error_set(error, FTREE_UNREACHABLE, NULL, "the tree or mirror is closed");
    if (is_orphan(self))
        return error_set(error, FTREE_UNREACHABLE, NULL,
                         "a mirror does not survive a fork; open a new one in this process");
    return FTREE_OK;
}

static ftree_status run_and_leave(handle *self, job *work, ftree_error *error) {
    ftree_status status = work->run(work, (job_subject){self->shared.tree, self->mirror}, error);
    if (!self->mirror)
        shared_tree_leave(&self->shared, work->writes);
    return status;
}

/* Runs with the GIL. Returns FTREE_PENDING if the job is still to be done. */
static ftree_status run_at_once(handle *self, job *work, ftree_error *error) {
    if (!work->is_brief || (!self->mirror && !shared_tree_try_enter(&self->shared, work->writes)))
        return FTREE_PENDING;
    work->may_wait = work->timeout > 0;
    ftree_status status = run_and_leave(self, work, error);
    return work->may_wait && write_can_fix(status) ? FTREE_PENDING : status;
}

/* Runs without the GIL. Returns FTREE_PENDING after one part of a wait. */
static ftree_status run_or_wait(handle *self, job *work, double deadline, ftree_error *error) {
    work->may_wait = monotonic_now() < deadline;
    write_ticket ticket = self->mirror && work->may_wait
                              ? ticket_take(self->mirror)
                              : (write_ticket){.events = self->shared.writes};
    if (!self->mirror)
        shared_tree_enter(&self->shared, work->writes);
    ftree_status status = run_and_leave(self, work, error);
    if (work->timeout == 0 || (status != FTREE_PENDING && !write_can_fix(status)))
        return status;
    if (!work->may_wait) {
        explain_timeout(work->timeout, error, error);
        return FTREE_TIMEOUT;
    }
    double until = fmin(deadline, monotonic_now() + WAIT_PART);
    if (self->mirror)
        ticket_wait(self->mirror, ticket, status != FTREE_UNKNOWN_FRAME, until);
    else
        shared_tree_await_write(&self->shared, ticket.events, until);
    return FTREE_PENDING;
}

/* Returns FTREE_PENDING if a signal's handler has raised an exception. */
static ftree_status run_at_length(handle *self, job *work, ftree_error *error) {
    double deadline = monotonic_now() + work->timeout;
    ftree_status status;
    self->jobs++;
    do {
        PyThreadState *thread = PyEval_SaveThread();
        status = run_or_wait(self, work, deadline, error);
        PyEval_RestoreThread(thread);
        if (status == FTREE_PENDING && check_usable(self, error) != FTREE_OK)
            status = error->status;
    } while (status == FTREE_PENDING && PyErr_CheckSignals() == 0);
    self->jobs--;
    release_if_unused(self);
    return status;
}

bool handle_run(PyObject *capsule, job *work) {
    handle *self = PyCapsule_GetPointer(capsule, CAPSULE);
    if (!self)
        return false;
    ftree_error error;
    ftree_status status = check_usable(self, &error);
    if (status == FTREE_OK)
        status = run_at_once(self, work, &error);
    if (status == FTREE_PENDING)
        status = run_at_length(self, work, &error);
    if (status != FTREE_OK && status != FTREE_PENDING)
        values_raise(&error);
    return status == FTREE_OK;
}

bool handle_try(PyObject *capsule, job *work) {
    handle *self = PyCapsule_GetPointer(capsule, CAPSULE);
    if (!self)
        PyErr_Clear();
    return self && check_usable(self, NULL) == FTREE_OK &&
           run_at_once(self, work, NULL) == FTREE_OK;
}
