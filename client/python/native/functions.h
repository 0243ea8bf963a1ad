/* The module's functions that use a handle. _native.pyi has their signatures. */
#ifndef CLIENT_PYTHON_NATIVE_FUNCTIONS_H
#define CLIENT_PYTHON_NATIVE_FUNCTIONS_H

#include "client/python/native/values.h"

/* call.c */
PyObject *native_call(PyObject *module, PyObject *args);
PyObject *native_sync(PyObject *module, PyObject *args);
PyObject *native_state(PyObject *module, PyObject *capsule);

/* lookup.c */
bool answer_type_create(void);
PyObject *native_lookup(PyObject *module, PyObject *const *args, Py_ssize_t count);

/* prepared.c */
PyObject *native_prepare(PyObject *module, PyObject *args);
PyObject *native_read_query(PyObject *module, PyObject *args);
PyObject *native_write_joints(PyObject *module, PyObject *args);

/* load.c */
PyObject *native_load(PyObject *module, PyObject *args);

#endif
