#include "client/formats/meshes/import.h"

#include "client/formats/meshes/files.h"
#include "client/formats/meshes/pack.h"

#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MAX_SECONDS = 60,
    MAX_MEBIBYTES = 4096,
    CREASE_DEGREES = 25, /* where normals are computed, a sharper edge than this stays sharp */
    REFUSED = 42         /* the child's exit code when it has written a message, not a mesh */
};

typedef struct file_type {
    const char *extension;
    mesh_format format;
} file_type;

static const file_type types[] = {{".stl", MESH_STL},   {".dae", MESH_COLLADA}, {".obj", MESH_OBJ},
                                  {".gltf", MESH_GLTF}, {".glb", MESH_GLTF},    {0}};

static bool fail(mesh_data *mesh, const char *problem) {
    snprintf(mesh->problem, sizeof mesh->problem, "%s", problem);
    return false;
}

/* ---- In the child, which frees nothing ---- */

static void limit_resources(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    alarm(MAX_SECONDS);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* The bound is on growth, since a sanitizer reserves terabytes at the start. */
    char pages[64] = "";
    int fd = open("/proc/self/statm", O_RDONLY);
    if (fd >= 0 && read(fd, pages, sizeof pages - 1) > 0) {
        rlim_t most =
            strtoull(pages, NULL, 10) * (rlim_t)getpagesize() + ((rlim_t)MAX_MEBIBYTES << 20);
        setrlimit(RLIMIT_AS, &(struct rlimit){most, most});
    }
}

static const char *convert(const char *path, const file_type *type, FILE *out) {
    struct aiPropertyStore *settings = assimp.aiCreatePropertyStore();
    /* As in RViz, COLLADA's unit applies and its up axis does not. */
    assimp.aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, 1);
    assimp.aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    /* An STL file's normals are often wrong, and its colours follow no standard. */
    assimp.aiSetImportPropertyInteger(settings, AI_CONFIG_PP_RVC_FLAGS,
                                      aiComponent_NORMALS | aiComponent_COLORS);
    assimp.aiSetImportPropertyFloat(settings, AI_CONFIG_PP_GSN_MAX_SMOOTHING_ANGLE, CREASE_DEGREES);
    unsigned steps = aiProcess_Triangulate | aiProcess_SortByPType | aiProcess_GenSmoothNormals |
                     aiProcess_JoinIdenticalVertices | aiProcess_TransformUVCoords |
                     (type->format == MESH_STL ? aiProcess_RemoveComponent : 0);
    mesh_files files;
    mesh_files_init(&files, path, type->extension);
    mesh_source source = {
        assimp.aiImportFileExWithProperties(files.alias, steps, &files.io, settings), path,
        type->format};
    if (!source.scene)
        return assimp.aiGetErrorString();
    return source.scene->mRootNode ? mesh_pack(&source, out) : "it holds no scene";
}

static _Noreturn void run_child(const char *path, const file_type *type, FILE *out) {
    limit_resources();
    const char *problem = convert(path, type, out);
    if (problem) {
        rewind(out);
        fwrite(problem, 1, strlen(problem) + 1, out);
        fflush(out);
    }
    _exit(problem ? REFUSED : EXIT_SUCCESS);
}

/* ---- In the parent ---- */

static bool collect(int fd, int status, mesh_data *mesh) {
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        return fail(mesh, "reading it took over a minute");
    if (WIFEXITED(status) && WEXITSTATUS(status) == REFUSED &&
        pread(fd, mesh->problem, sizeof mesh->problem - 1, 0) > 0)
        return false;
    if (!WIFEXITED(status) || WEXITSTATUS(status) != EXIT_SUCCESS)
        return fail(mesh, "assimp crashed on it, so it is probably damaged");
    off_t size = lseek(fd, 0, SEEK_END);
    void *bytes = size > 0 ? malloc((size_t)size) : NULL;
    if (!bytes || pread(fd, bytes, (size_t)size, 0) != size) {
        free(bytes);
        return fail(mesh, "it is too large");
    }
    mesh->bytes = bytes;
    mesh->size = (size_t)size;
    return true;
}

static bool convert_in_child(const char *path, const file_type *type, FILE *out, mesh_data *mesh) {
    pid_t child = fork();
    if (child == 0)
        run_child(path, type, out);
    int status = 0;
    if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
        return fail(mesh, strerror(errno));
    return collect(fileno(out), status, mesh);
}

const char *mesh_prepare(void) {
    return assimp_load();
}

bool mesh_import(const char *path, const char *name, mesh_data *mesh) {
    *mesh = (mesh_data){0};
    const char *dot = strrchr(name, '.');
    const file_type *type = types;
    while (type->extension && (!dot || strcasecmp(dot, type->extension) != 0))
        type++;
    if (!type->extension)
        return fail(mesh, "only .stl, .dae, .obj, .gltf and .glb files are read");

    int fd = memfd_create("mesh", MFD_CLOEXEC);
    FILE *out = fd < 0 ? NULL : fdopen(fd, "w");
    bool read = out ? convert_in_child(path, type, out, mesh) : fail(mesh, strerror(errno));
    if (out)
        fclose(out);
    else if (fd >= 0)
        close(fd);
    return read;
}
