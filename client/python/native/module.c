/* The module frametree._native. It is private: the package's classes check what they pass to it. */
#include "client/python/native/functions.h"
#include "client/python/native/handle.h"

static PyMethodDef functions[] = {
    {"setup", values_setup, METH_VARARGS, NULL},
    {"open_tree", handle_open_tree, METH_VARARGS, NULL},
    {"open_mirror", handle_open_mirror, METH_VARARGS, NULL},
    {"close", handle_close, METH_O, NULL},
    {"call", native_call, METH_VARARGS, NULL},
    {"sync", native_sync, METH_VARARGS, NULL},
    {"state", native_state, METH_O, NULL},
    {"lookup", (PyCFunction)(void (*)(void))native_lookup, METH_FASTCALL, NULL},
    {"prepare", native_prepare, METH_VARARGS, NULL},
    {"read_query", native_read_query, METH_VARARGS, NULL},
    {"write_joints", native_write_joints, METH_VARARGS, NULL},
    {"load", native_load, METH_VARARGS, NULL},
    {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "frametree._native", .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void) { /* NOLINT(bugprone-reserved-identifier): Python's name */
    return answer_type_create() ? PyModule_Create(&definition) : NULL;
}
