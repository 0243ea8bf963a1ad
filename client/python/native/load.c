/* Loads a robot or a scene into a tree or a daemon, with the readers that the CLI uses. */
#include "client/python/native/functions.h"

#include "client/formats/models/daemon.h"
#include "client/formats/models/formats.h"
#include "client/python/native/handle.h"
#include "client/python/native/methods.h"
#include "core/base/error.h"
#include "core/base/utf8.h"

enum {
    FRAMES,
    JOINTS,
    ROOTS,
    REMOVED,
    WARNINGS,
    CHANGES,
    LISTS
};

/* The lists are the members of Python's `Loaded`, in order. */
typedef struct load_job {
    job base;
    model model;
    model_load_options options;
    wire_buffer buffers[LISTS];
    open_list lists[LISTS];
} load_job;

static void list_warning(void *list, const char *warning) {
    char printable[2048];
    text_make_printable(printable, sizeof printable, warning);
    list_name(list, printable);
}

static bool read_model(load_job *self, model_file file) {
    model *m = &self->model;
    PyThreadState *thread = PyEval_SaveThread();
    bool read = file.path ? model_read_file(m, file) : model_read(m, file);
    PyEval_RestoreThread(thread);
    if (!read) {
        ftree_error error;
        error_format(&error, FTREE_INVALID, NULL, "%s: %s", file.path ? file.path : "the bytes",
                     m->problem);
        return values_raise(&error);
    }
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        list_name(&self->lists[FRAMES], frame->name);
        if (frame->kind == FTREE_JOINT && !frame->joint.mimic)
            list_name(&self->lists[JOINTS], frame->joint.name);
        if (frame->kind == FTREE_ROOT)
            list_name(&self->lists[ROOTS], frame->name);
    }
    return true;
}

static ftree_status run_load(job *base, job_subject subject, ftree_error *error) {
    load_job *self = (load_job *)base;
    return model_load_tree(&self->model, subject.tree, &self->options, error);
}

static bool load_daemon(load_job *self, PyObject *settings) {
    ftree_client_options options = {0};
    if (!client_options_from(settings, &options))
        return false;
    ftree_client *client;
    ftree_error error;
    PyThreadState *thread = PyEval_SaveThread();
    ftree_status status = ftree_client_open(&options, &client, &error);
    if (status == FTREE_OK)
        status = model_load(&self->model, client, &self->options, &error);
    ftree_client_close(client);
    PyEval_RestoreThread(thread);
    return status == FTREE_OK || values_raise(&error);
}

static PyObject *unpack_lists(load_job *self) {
    wire_buffer all = {0};
    pack_array(&all, LISTS);
    for (int i = 0; i < LISTS; i++) {
        list_close(&self->lists[i]);
        buffer_append(&all, self->buffers[i].data, self->buffers[i].size);
        all.failed |= self->buffers[i].failed;
    }
    return values_unpack(&all);
}

static PyObject *load(load_job *self, PyObject *into, model_file file, ftree_edit_options edit) {
    for (int i = 0; i < LISTS; i++)
        self->lists[i] = open_array(&self->buffers[i]);
    self->model.warn = list_warning;
    self->model.context = &self->lists[WARNINGS];
    self->options.on_removed = list_name;
    self->options.context = &self->lists[REMOVED];
    edit.on_change = list_change;
    edit.context = &self->lists[CHANGES];
    self->options.edit = &edit;
    bool done = read_model(self, file) &&
                (PyTuple_Check(into) ? load_daemon(self, into) : handle_run(into, &self->base));
    self->options.edit = NULL;
    PyObject *lists = done ? unpack_lists(self) : NULL;
    for (int i = 0; i < LISTS; i++)
        buffer_free(&self->buffers[i]);
    model_clear(&self->model);
    return lists;
}

PyObject *native_load(PyObject *module, PyObject *args) {
    (void)module;
    load_job work = {.base = {run_load, .writes = true}};
    PyObject *into, *options;
    const char *content;
    Py_ssize_t size;
    int is_path, replace, z_up, snap;
    if (!PyArg_ParseTuple(args, "Oy#pzzpppO!", &into, &content, &size, &is_path, &work.model.prefix,
                          &work.options.parent, &replace, &z_up, &snap, &PyDict_Type, &options))
        return NULL;
    work.options.replace = replace;
    model_file file = {is_path ? content : NULL, content, (size_t)size, .z_up = z_up, .snap = snap};
    owned_request decoded;
    PyObject *lists = request_from_options(&decoded, METHOD_SET, options)
                          ? load(&work, into, file, decoded.request.edit)
                          : NULL;
    request_release(&decoded);
    return lists;
}
