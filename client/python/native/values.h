/* Converts between Python's values and ours. All of this needs the GIL. A function that returns
 * NULL or false has set an exception. */
#ifndef CLIENT_PYTHON_NATIVE_VALUES_H
#define CLIENT_PYTHON_NATIVE_VALUES_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "proto/messages/request.h"

/* setup(empty, plain, unpack, failure) gives this file the Python functions that it calls. */
PyObject *values_setup(PyObject *module, PyObject *args);

/* Raises the package's exception for the error, and returns NULL. */
PyObject *values_raise(const ftree_error *error);
/* Returns the one msgpack value that the buffer holds, and frees the buffer. */
PyObject *values_unpack(wire_buffer *packed);
/* Returns a new NumPy array of this shape, with a copy of `size` bytes of doubles. */
PyObject *values_array(PyObject *shape, const void *doubles, size_t size);
/* Returns an int, or None. */
PyObject *values_stamp(bool has_stamp, ftree_time stamp);

/* A request, and the memory that it points to. */
typedef struct owned_request {
    rpc_request request;
    msgpack_zone *zone;
} owned_request;

/* These decode as the daemon does. Call request_release after either, even if it fails. */
bool request_from_message(owned_request *self, const char *bytes, size_t size);
/* `options` is a dict whose values are neither lists nor maps. */
bool request_from_options(owned_request *self, rpc_method method, PyObject *options);
void request_release(owned_request *self);

#endif
