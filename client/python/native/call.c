/* The general path, which runs any request on a handle, and the calls that only a mirror has. */
#include "client/python/native/functions.h"
#include "client/python/native/handle.h"
#include "client/python/native/methods.h"
#include "core/base/error.h"

typedef struct call_job {
    job base;
    method_call call;
} call_job;

/* The arrays of `transform` and `trajectory`. They are empty for other methods. */
typedef struct arrays {
    Py_buffer points, times, out;
} arrays;

static ftree_status run_call(job *base, job_subject subject, ftree_error *error) {
    method_call *call = &((call_job *)base)->call;
    buffer_rewind(&call->result, 0);
    call->may_wait = base->may_wait;
    return subject.tree ? method_run_on_tree(call, subject.tree, error)
                        : method_run_on_mirror(call, subject.mirror, error);
}

/* Points the request at the arrays, so that they are never copied. */
static bool lend_arrays(method_call *call, const arrays *given) {
    rpc_request *request = call->request;
    instant_list times = {given->times.buf, (size_t)given->times.len / sizeof(ftree_time)};
    size_t out_bytes = 0;
    if (request->method == METHOD_TRAJECTORY) {
        request->times = times.items;
        request->count = times.count;
        call->poses = given->out.buf;
        out_bytes = times.count * sizeof(ftree_pose);
    } else if (request->method == METHOD_TRANSFORM) {
        ftree_points *points = request->points;
        *points = (ftree_points){points->kind, points->dtype, 1, .in = given->points.buf,
                                 .out = given->out.buf};
        request->count = points->count = (size_t)given->points.len / points_bytes_in(points);
        request->point_times = times;
        out_bytes = points_bytes_out(points);
    }
    if (out_bytes != (size_t)given->out.len)
        PyErr_SetString(PyExc_ValueError, "the result does not fit its array");
    return out_bytes == (size_t)given->out.len;
}

static bool is_brief(const rpc_request *request) {
    return request->method == METHOD_LOOKUP ||
           ((request->method == METHOD_PUBLISH || request->method == METHOD_SET_JOINTS) &&
            request->count <= BRIEF_ENTRIES);
}

static PyObject *unpack_or_none(wire_buffer *packed) {
    return packed->size > 0 || packed->failed ? values_unpack(packed) : Py_NewRef(Py_None);
}

static PyObject *run_request(PyObject *capsule, rpc_request *request, const arrays *given) {
    call_job work = {{run_call, .writes = method_shapes[request->method].effect != EFFECT_READ,
                      .is_brief = is_brief(request), .timeout = request->lookup.timeout},
                     {request, .timeout = request->lookup.timeout}};
    request->lookup.timeout = 0;
    PyObject *result = lend_arrays(&work.call, given) && handle_run(capsule, &work.base)
                           ? unpack_or_none(&work.call.result)
                           : NULL;
    PyObject *pair = result ? Py_BuildValue("NN", result, unpack_or_none(&work.call.change)) : NULL;
    buffer_free(&work.call.result);
    buffer_free(&work.call.change);
    return pair;
}

PyObject *native_call(PyObject *module, PyObject *args) {
    (void)module;
    PyObject *capsule;
    const char *message;
    Py_ssize_t size;
    arrays given = {0};
    if (!PyArg_ParseTuple(args, "Oy#|y*y*w*", &capsule, &message, &size, &given.points,
                          &given.times, &given.out))
        return NULL;
    owned_request decoded;
    PyObject *pair = request_from_message(&decoded, message, (size_t)size)
                         ? run_request(capsule, &decoded.request, &given)
                         : NULL;
    request_release(&decoded);
    PyBuffer_Release(&given.points);
    PyBuffer_Release(&given.times);
    PyBuffer_Release(&given.out);
    return pair;
}

/* ---- Mirrors ---- */

typedef struct mirror_job {
    job base;
    double seconds;
    ftree_mirror_state state;
} mirror_job;

static ftree_status run_sync(job *base, job_subject subject, ftree_error *error) {
    return ftree_mirror_sync(subject.mirror, ((mirror_job *)base)->seconds, error);
}

PyObject *native_sync(PyObject *module, PyObject *args) {
    (void)module;
    PyObject *capsule;
    mirror_job work = {.base.run = run_sync};
    return PyArg_ParseTuple(args, "Od", &capsule, &work.seconds) && handle_run(capsule, &work.base)
               ? Py_NewRef(Py_None)
               : NULL;
}

static ftree_status run_state(job *base, job_subject subject, ftree_error *error) {
    ((mirror_job *)base)->state = ftree_mirror_get_state(subject.mirror, NULL);
    return error_none(error);
}

PyObject *native_state(PyObject *module, PyObject *capsule) {
    (void)module;
    mirror_job work = {.base = {run_state, .is_brief = true}};
    if (!handle_run(capsule, &work.base))
        return NULL;
    return Py_BuildValue("NdKN", PyBool_FromLong(work.state.connected), work.state.age,
                         (unsigned long long)work.state.updates,
                         PyBool_FromLong(work.state.shared_memory));
}
