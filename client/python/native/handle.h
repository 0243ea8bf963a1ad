/* A handle is a tree or a mirror, which Python holds as a capsule. Every use of one is a job, and
 * this file decides for all jobs how they lock, wait and release the GIL.
 *
 * A job never calls Python, so a thread that holds a tree's lock never waits for the GIL. */
#ifndef CLIENT_PYTHON_NATIVE_HANDLE_H
#define CLIENT_PYTHON_NATIVE_HANDLE_H

#include "client/python/native/values.h"

#include <frametree/mirror.h>

enum {
    BRIEF_ENTRIES = 256 /* A job on up to this many frames or points takes microseconds. */
};

/* One of the two is NULL. */
typedef struct job_subject {
    ftree_tree *tree;
    ftree_mirror *mirror;
} job_subject;

/* A job embeds this as its first member. */
typedef struct job {
    /* It may run more than once. FTREE_PENDING asks to wait for a write, if `may_wait` is set. */
    ftree_status (*run)(struct job *self, job_subject subject, ftree_error *error);
    bool writes;
    /* It keeps the GIL unless it must wait. Getting the GIL back can take 5 ms. */
    bool is_brief;
    double timeout; /* the option of that name */
    bool may_wait;  /* set for each run */
} job;

/* Returns false, with an exception set, if the job fails. */
bool handle_run(PyObject *capsule, job *work);
/* Runs a brief job if that is possible at once. Returns false, and sets no exception, if it is not
 * or if the job fails. */
bool handle_try(PyObject *capsule, job *work);

/* open_tree(history, max_frames, max_history_bytes, hash_seed) */
PyObject *handle_open_tree(PyObject *module, PyObject *args);
/* open_mirror(client, message, lazy, answer_offline, shared_memory). The message is a `mirror`
 * request. */
PyObject *handle_open_mirror(PyObject *module, PyObject *args);
/* close(handle) ends waits, and frees the handle's tree or mirror once no job uses it. */
PyObject *handle_close(PyObject *module, PyObject *capsule);

/* A converter for "O&". It fills ftree_client_options from `Settings.for_native()`. */
int client_options_from(PyObject *tuple, void *options);

#endif
