#include "client/formats/meshes/assimp.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

struct assimp_functions assimp;

#define SLOT(name) {#name, &assimp.name},
static const struct {
    const char *name;
    void *pointer;
} slots[] = {ASSIMP_FUNCTIONS(SLOT)};

const char *assimp_load(void) {
    static void *library;
    if (!library)
        library = dlopen(ASSIMP_SONAME, RTLD_LAZY);
    if (!library)
        return ASSIMP_SONAME " cannot be loaded; install assimp";
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++) {
        void *function = dlsym(library, slots[i].name);
        if (!function)
            return ASSIMP_SONAME " lacks a function that the viewer needs";
        memcpy(slots[i].pointer, &function, sizeof function);
    }
    return NULL;
}
