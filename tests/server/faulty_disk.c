/* SQLite's usual VFS, with the fault that is named in the file $DISK_FAULT at the time of each
 * call:
 *
 *   full, write   every write fails
 *   torn          every write stores its first half, and fails
 *   sync          every sync fails, though the writes before it went through
 *   stall         a sync makes the file $DISK_STALLED, and waits until the fault changes
 *   a number      that read, write, sync or truncation fails; see chosen_call.h
 *
 * With $DISK_KILL_AT, the process is killed just before that write or sync, counted from 1. With
 * $DISK_ONLY, files are sound unless their names contain that text. */
#include "tests/server/chosen_call.h"

#include <signal.h>
#include <sqlite3.h>
#include <string.h>

static sqlite3_vfs *real_vfs;
/* A database and its log have different methods, but share those for their contents. */
static struct {
    const sqlite3_io_methods *real;
    sqlite3_io_methods faulty;
} kinds[4];

static bool fault_is(const char *name) {
    return strcmp(read_fault("DISK_FAULT").text, name) == 0;
}

static bool is_chosen(void) {
    static atomic_long calls;
    return is_chosen_call("DISK_FAULT", &calls);
}

static void count_step(void) {
    static long steps;
    const char *fatal = getenv("DISK_KILL_AT");
    if (fatal && ++steps == strtol(fatal, NULL, 10))
        raise(SIGKILL);
}

static int faulty_read(sqlite3_file *file, void *bytes, int size, sqlite3_int64 offset) {
    return is_chosen() ? SQLITE_IOERR_READ : kinds->real->xRead(file, bytes, size, offset);
}

static int faulty_write(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset) {
    count_step();
    if (fault_is("full"))
        return SQLITE_FULL;
    bool torn = fault_is("torn") || is_chosen();
    if (torn)
        kinds->real->xWrite(file, bytes, size / 2, offset);
    return torn || fault_is("write") ? SQLITE_IOERR_WRITE
                                     : kinds->real->xWrite(file, bytes, size, offset);
}

static int faulty_truncate(sqlite3_file *file, sqlite3_int64 size) {
    return is_chosen() ? SQLITE_IOERR_TRUNCATE : kinds->real->xTruncate(file, size);
}

static int faulty_sync(sqlite3_file *file, int flags) {
    count_step();
    const char *stalled = getenv("DISK_STALLED");
    if (stalled && fault_is("stall"))
        close(creat(stalled, 0600));
    while (fault_is("stall"))
        usleep(1000);
    return fault_is("sync") || is_chosen() ? SQLITE_IOERR_FSYNC : kinds->real->xSync(file, flags);
}

static int faulty_open(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                       int *granted) {
    (void)vfs;
    int result = real_vfs->xOpen(real_vfs, name, file, flags, granted);
    const char *only = getenv("DISK_ONLY");
    if (result != SQLITE_OK || (only && !(name && strstr(name, only))))
        return result;
    size_t kind = 0;
    while (kinds[kind].real && kinds[kind].real != file->pMethods)
        if (++kind == sizeof kinds / sizeof *kinds)
            abort();
    if (!kinds[kind].real) {
        kinds[kind].faulty = *file->pMethods;
        kinds[kind].faulty.xRead = faulty_read;
        kinds[kind].faulty.xWrite = faulty_write;
        kinds[kind].faulty.xTruncate = faulty_truncate;
        kinds[kind].faulty.xSync = faulty_sync;
        kinds[kind].real = file->pMethods;
    }
    file->pMethods = &kinds[kind].faulty;
    return SQLITE_OK;
}

__attribute__((constructor)) static void install(void) {
    static sqlite3_vfs faulty;
    real_vfs = sqlite3_vfs_find(NULL);
    faulty = *real_vfs;
    faulty.zName = "faulty";
    faulty.xOpen = faulty_open;
    sqlite3_vfs_register(&faulty, 1);
}
