#include "client/python/native/values.h"

#include "core/base/error.h"
#include "proto/messages/options_decode.h"
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"

enum {
    ZONE_BYTES = 512
};

static struct {
    PyObject *empty;   /* numpy.empty */
    PyObject *plain;   /* turns a NumPy scalar into Python's */
    PyObject *unpack;  /* turns msgpack into a value */
    PyObject *failure; /* turns a code and the protocol's error into an exception */
} python;

PyObject *values_setup(PyObject *module, PyObject *args) {
    (void)module;
    if (!PyArg_ParseTuple(args, "OOOO", &python.empty, &python.plain, &python.unpack,
                          &python.failure))
        return NULL;
    Py_INCREF(args); /* This keeps its items for good. */
    Py_RETURN_NONE;
}

/* ---- To Python ---- */

PyObject *values_unpack(wire_buffer *packed) {
    PyObject *value = packed->failed ? PyErr_NoMemory()
                                     : PyObject_CallFunction(python.unpack, "y#", packed->data,
                                                             (Py_ssize_t)packed->size);
    buffer_free(packed);
    return value;
}

PyObject *values_raise(const ftree_error *error) {
    if (error->status == FTREE_NO_MEMORY)
        return PyErr_NoMemory();
    wire_buffer packed = {0};
    pack_error(&packed, error);
    PyObject *exception = PyObject_CallFunction(
        python.failure, "sN", ftree_status_name(error->status), values_unpack(&packed));
    if (exception)
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    Py_XDECREF(exception);
    return NULL;
}

PyObject *values_array(PyObject *shape, const void *doubles, size_t size) {
    PyObject *array = PyObject_CallFunctionObjArgs(python.empty, shape, NULL);
    Py_buffer view;
    if (!array || PyObject_GetBuffer(array, &view, PyBUF_WRITABLE) != 0) {
        Py_XDECREF(array);
        return NULL;
    }
    ASSERT((size_t)view.len == size);
    memcpy(view.buf, doubles, size);
    PyBuffer_Release(&view);
    return array;
}

PyObject *values_stamp(bool has_stamp, ftree_time stamp) {
    return has_stamp ? PyLong_FromLongLong(stamp) : Py_NewRef(Py_None);
}

/* ---- From Python ---- */

static bool open_decoder(owned_request *self, wire_decoder *decoder, ftree_error *error) {
    self->zone = msgpack_zone_new(ZONE_BYTES);
    *decoder = (wire_decoder){.zone = self->zone, .error = error};
    return self->zone || PyErr_NoMemory();
}

bool request_from_message(owned_request *self, const char *bytes, size_t size) {
    wire_decoder decoder;
    ftree_error error;
    if (!open_decoder(self, &decoder, &error))
        return false;
    wire_scan scan;
    scan_reset(&scan);
    rpc_message message;
    if (scan_message(&scan, bytes, size, size) != SCAN_WHOLE ||
        rpc_unpack(bytes, self->zone, &message) != FTREE_OK)
        decode_fail(&decoder, FTREE_LIMIT, "the call has too many values, or nests too deeply");
    else if (message.type == RPC_REPLY || method_find(message.method) == METHOD_UNKNOWN)
        decode_fail(&decoder, FTREE_UNKNOWN_METHOD, "there is no such method");
    else
        request_decode(&decoder, method_find(message.method), message.params, &self->request);
    return decoder.status == FTREE_OK || values_raise(&error);
}

static bool is_scalar(PyObject *value) {
    return PyLong_Check(value) || PyUnicode_Check(value) || PyFloat_Check(value);
}

static void convert_text(wire_decoder *decoder, PyObject *value, msgpack_object *out) {
    Py_ssize_t size;
    const char *text = PyUnicode_AsUTF8AndSize(value, &size);
    char *copy = text ? decode_allocate(decoder, (size_t)size, 1) : NULL;
    if (copy)
        *out = (msgpack_object){MSGPACK_OBJECT_STR,
                                .via.str = {(uint32_t)size, memcpy(copy, text, (size_t)size)}};
}

static void convert_scalar(wire_decoder *decoder, PyObject *value, msgpack_object *out) {
    if (PyBool_Check(value)) {
        *out = (msgpack_object){MSGPACK_OBJECT_BOOLEAN, .via.boolean = value == Py_True};
    } else if (PyLong_Check(value)) {
        int overflow;
        out->via.i64 = PyLong_AsLongLongAndOverflow(value, &overflow);
        if (overflow)
            decode_fail(decoder, FTREE_INVALID, "an option is too large for an int64");
        out->type =
            out->via.i64 < 0 ? MSGPACK_OBJECT_NEGATIVE_INTEGER : MSGPACK_OBJECT_POSITIVE_INTEGER;
    } else if (PyUnicode_Check(value)) {
        convert_text(decoder, value, out);
    } else if (PyFloat_Check(value)) {
        *out = (msgpack_object){MSGPACK_OBJECT_FLOAT64, .via.f64 = PyFloat_AsDouble(value)};
    }
}

/* A value that is no scalar stays an empty array, which the decoder refuses by the option's name.
 */
static void convert(wire_decoder *decoder, PyObject *value, msgpack_object *out) {
    *out = (msgpack_object){.type = MSGPACK_OBJECT_ARRAY};
    PyObject *plain = is_scalar(value) ? Py_NewRef(value)
                                       : PyObject_CallFunctionObjArgs(python.plain, value, NULL);
    if (plain)
        convert_scalar(decoder, plain, out);
    Py_XDECREF(plain);
}

bool request_from_options(owned_request *self, rpc_method method, PyObject *options) {
    self->zone = NULL;
    request_start(&self->request, method);
    msgpack_object_kv pairs[OPTION_COUNT];
    msgpack_object map = {MSGPACK_OBJECT_MAP, .via.map = {0, pairs}};
    wire_decoder decoder = {0};
    ftree_error error;
    PyObject *key, *value;
    for (Py_ssize_t at = 0;
         map.via.map.size < OPTION_COUNT && PyDict_Next(options, &at, &key, &value);) {
        if (value == Py_None)
            continue;
        if (!self->zone && !open_decoder(self, &decoder, &error))
            return false;
        msgpack_object_kv *pair = &pairs[map.via.map.size++];
        convert(&decoder, key, &pair->key);
        if (!PyErr_Occurred())
            convert(&decoder, value, &pair->val);
        if (PyErr_Occurred())
            return false;
    }
    if (!self->zone)
        return true;
    options_decode(&decoder, &map, &self->request);
    return decoder.status == FTREE_OK || values_raise(&error);
}

void request_release(owned_request *self) {
    msgpack_zone_free(self->zone);
}
