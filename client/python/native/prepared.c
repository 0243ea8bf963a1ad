/* Prepared queries and joint sets. Python holds each as a capsule, passes it with the handle that
 * made it, and lets one thread read a query at a time. */
#include "client/python/native/functions.h"
#include "client/python/native/handle.h"
#include "core/base/error.h"

static const char CAPSULE[] = "prepared";

/* One of the two is NULL. */
typedef struct prepared {
    ftree_query *query;
    ftree_joint_set *joints;
    size_t count;
} prepared;

/* ---- Preparing ---- */

typedef struct prepare_job {
    job base;
    const rpc_request *request;
    prepared *made;
} prepare_job;

static ftree_status run_prepare(job *base, job_subject on, ftree_error *error) {
    const rpc_request *r = ((prepare_job *)base)->request;
    prepared *made = ((prepare_job *)base)->made;
    made->count = r->count;
    if (base->writes)
        return ftree_tree_prepare_joints(on.tree, r->names, r->count, &made->joints, error);
    return on.tree ? ftree_tree_prepare_query(on.tree, r->target, r->names, r->count, &made->query,
                                              error)
                   : ftree_mirror_prepare_query(on.mirror, r->target, r->names, r->count,
                                                &made->query, error);
}

static void destroy(PyObject *capsule) {
    prepared *self = PyCapsule_GetPointer(capsule, CAPSULE);
    ftree_query_destroy(self->query);
    ftree_joint_set_destroy(self->joints);
    free(self);
}

PyObject *native_prepare(PyObject *module, PyObject *args) {
    (void)module;
    PyObject *handle;
    const char *message;
    Py_ssize_t size;
    int is_joints;
    if (!PyArg_ParseTuple(args, "Oy#p", &handle, &message, &size, &is_joints))
        return NULL;
    prepared *made = calloc(1, sizeof *made);
    PyObject *capsule = made ? PyCapsule_New(made, CAPSULE, destroy) : PyErr_NoMemory();
    if (!capsule) {
        free(made);
        return NULL;
    }
    owned_request decoded;
    prepare_job work = {{run_prepare, .writes = is_joints}, &decoded.request, made};
    if (!request_from_message(&decoded, message, (size_t)size) || !handle_run(handle, &work.base))
        Py_CLEAR(capsule);
    request_release(&decoded);
    return capsule;
}

/* ---- Using ---- */

typedef struct use_job {
    job base;
    const prepared *self;
    Py_buffer array;
    owned_request options;
    ftree_query_info info;
} use_job;

/* The poses lie at the start of the array. Going backwards, no matrix covers a pose still to come.
 */
static void expand_to_matrices(char *array, size_t count) {
    while (count-- > 0) {
        ftree_pose pose;
        memcpy(&pose, array + count * sizeof pose, sizeof pose);
        ftree_mat4 matrix = ftree_mat4_from_affine(ftree_affine_from_pose(pose));
        memcpy(array + count * sizeof matrix, &matrix, sizeof matrix);
    }
}

static ftree_status run_query(job *base, job_subject unused, ftree_error *error) {
    (void)unused;
    use_job *use = (use_job *)base;
    size_t count = use->self->count, bytes = (size_t)use->array.len;
    bool wants_matrices = bytes == count * sizeof(ftree_mat4);
    if (!use->self->query || (!wants_matrices && bytes != count * sizeof(ftree_pose)))
        return error_set(error, FTREE_INVALID, NULL, "the poses do not fit their array");
    ftree_status status = ftree_query_read(use->self->query, &use->options.request.lookup,
                                           use->array.buf, &use->info, error);
    if (status == FTREE_OK && wants_matrices)
        expand_to_matrices(use->array.buf, count);
    return status;
}

static ftree_status run_joints(job *base, job_subject unused, ftree_error *error) {
    (void)unused;
    use_job *use = (use_job *)base;
    if (!use->self->joints || (size_t)use->array.len != use->self->count * sizeof(double))
        return error_set(error, FTREE_INVALID, NULL, "there must be one position for each joint");
    return ftree_joint_set_write(use->self->joints, use->array.buf, &use->options.request.write,
                                 error);
}

/* The arguments are a handle, a capsule of this file, a dict of options and an array. */
static bool use(use_job *work, rpc_method method, PyObject *args) {
    PyObject *handle, *capsule, *options;
    if (!PyArg_ParseTuple(args, work->base.writes ? "OOO!y*" : "OOO!w*", &handle, &capsule,
                          &PyDict_Type, &options, &work->array))
        return false;
    bool done = request_from_options(&work->options, method, options) &&
                (work->self = PyCapsule_GetPointer(capsule, CAPSULE));
    if (done) {
        work->base.is_brief = work->self->count <= BRIEF_ENTRIES;
        work->base.timeout = work->options.request.lookup.timeout;
        work->options.request.lookup.timeout = 0;
        done = handle_run(handle, &work->base);
    }
    request_release(&work->options);
    PyBuffer_Release(&work->array);
    return done;
}

PyObject *native_read_query(PyObject *module, PyObject *args) {
    (void)module;
    use_job work = {.base.run = run_query};
    if (!use(&work, METHOD_LOOKUP_MANY, args))
        return NULL;
    ftree_flags flags = work.info.flags;
    return Py_BuildValue("Niii", values_stamp(work.info.has_stamp, work.info.stamp), flags.at_rest,
                         flags.restored, flags.gap);
}

PyObject *native_write_joints(PyObject *module, PyObject *args) {
    (void)module;
    use_job work = {.base = {run_joints, .writes = true}};
    return use(&work, METHOD_SET_JOINTS, args) ? Py_NewRef(Py_None) : NULL;
}
