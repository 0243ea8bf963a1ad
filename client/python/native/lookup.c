/* The fast path of `lookup`. It declines whatever does not succeed at once, so it has no rule or
 * message of its own. Its result stays a C struct until Python asks for a part of it. */
#include "client/python/native/functions.h"
#include "client/python/native/handle.h"
#include "proto/messages/poses.h"

/* ---- The type Answer, which a Pose holds ---- */

typedef struct answer {
    PyObject head;
    ftree_result result;
} answer;

static PyTypeObject *answer_type;
static PyObject *three, *four, *four_by_four; /* shapes of arrays */

static const ftree_result *result_of(PyObject *self) {
    return &((answer *)self)->result;
}

static PyObject *get_translation(PyObject *self, void *unused) {
    (void)unused;
    return values_array(three, &result_of(self)->transform.pose.translation, sizeof(ftree_vec3));
}

static PyObject *get_rotation(PyObject *self, void *unused) {
    (void)unused;
    return values_array(four, &result_of(self)->transform.pose.rotation, sizeof(ftree_quat));
}

static PyObject *get_matrix(PyObject *self, void *unused) {
    (void)unused;
    ftree_mat4 matrix =
        ftree_mat4_from_affine(ftree_transform_to_affine(&result_of(self)->transform));
    return values_array(four_by_four, &matrix, sizeof matrix);
}

static PyObject *get_stamp(PyObject *self, void *unused) {
    (void)unused;
    return values_stamp(result_of(self)->has_stamp, result_of(self)->stamp);
}

static PyObject *get_keys(PyObject *self, void *unused) {
    (void)unused;
    wire_buffer packed = {0};
    pack_result(&packed, result_of(self));
    return values_unpack(&packed);
}

bool answer_type_create(void) {
    static PyGetSetDef parts[] = {{.name = "translation", .get = get_translation},
                                  {.name = "rotation", .get = get_rotation},
                                  {.name = "matrix", .get = get_matrix},
                                  {.name = "stamp", .get = get_stamp},
                                  {.name = "keys", .get = get_keys},
                                  {0}};
    static PyType_Slot slots[] = {{Py_tp_getset, parts}, {0}};
    static PyType_Spec spec = {"frametree._native.Answer", sizeof(answer), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    return (answer_type = (PyTypeObject *)PyType_FromSpec(&spec)) && (three = PyLong_FromLong(3)) &&
           (four = PyLong_FromLong(4)) && (four_by_four = PyTuple_Pack(2, four, four));
}

/* ---- The lookup ---- */

typedef struct lookup_job {
    job base;
    const char *target, *source;
    const ftree_lookup_options *options;
    ftree_result *result;
} lookup_job;

static ftree_status run_lookup(job *base, job_subject on, ftree_error *error) {
    lookup_job *l = (lookup_job *)base;
    return on.tree
               ? ftree_tree_lookup(on.tree, l->target, l->source, l->options, l->result, error)
               : ftree_mirror_lookup(on.mirror, l->target, l->source, l->options, l->result, error);
}

static bool borrow_name(PyObject *value, const char **name) {
    Py_ssize_t size;
    *name = PyUnicode_AsUTF8AndSize(value, &size);
    return *name && strlen(*name) == (size_t)size;
}

static bool look_up(PyObject *const *args, ftree_result *result) {
    owned_request decoded;
    ftree_lookup_options *options = &decoded.request.lookup;
    lookup_job work = {{run_lookup, .is_brief = true}, .options = options, .result = result};
    if ((args[1] != Py_None && !borrow_name(args[1], &work.target)) ||
        !borrow_name(args[2], &work.source))
        return false;
    bool found = request_from_options(&decoded, METHOD_LOOKUP, args[3]) && !options->matrix;
    options->timeout = 0;
    found = found && handle_try(args[0], &work.base);
    request_release(&decoded);
    return found;
}

PyObject *native_lookup(PyObject *module, PyObject *const *args, Py_ssize_t count) {
    (void)module;
    if (count != 4)
        return PyErr_Format(PyExc_TypeError, "lookup takes 4 arguments");
    answer *made = PyObject_New(answer, answer_type);
    if (!made || look_up(args, &made->result))
        return (PyObject *)made;
    Py_DECREF(made);
    if (PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_Exception))
        return NULL; /* Ctrl-C */
    PyErr_Clear();
    Py_RETURN_NONE;
}
