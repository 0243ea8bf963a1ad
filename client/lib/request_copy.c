#include "client/lib/request_copy.h"

#include "core/base/error.h"
#include "core/base/name.h"

static const char *copy_text(char **free_space, const char *text) {
    const char *copy = *free_space;
    *free_space = stpcpy(*free_space, text) + 1;
    return copy;
}

rpc_request *request_copy(const rpc_request *request, ftree_error *error) {
    size_t count = request->names ? request->count : 0;
    size_t size = request->target ? strlen(request->target) + 1 : 0;
    for (size_t i = 0; i < count; i++) {
        const char *name = request->names[i];
        if (name_check(name ? name_trim(name) : NULL, "frame", error) != FTREE_OK || !name)
            return NULL;
        size += sizeof name + strlen(name) + 1;
    }
    rpc_request *copy = malloc(sizeof *copy + size);
    if (!copy) {
        error_no_memory(error);
        return NULL;
    }
    const char **names = (const char **)(copy + 1);
    char *free_space = (char *)(names + count);
    for (size_t i = 0; i < count; i++)
        names[i] = copy_text(&free_space, request->names[i]);
    *copy = *request;
    copy->target = request->target ? copy_text(&free_space, request->target) : NULL;
    copy->names = request->names ? names : NULL;
    copy->count = count;
    return copy;
}
