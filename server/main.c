#include "core/base/error.h"
#include "server/archive/archive.h"
#include "server/server.h"
#include "server/store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    EXIT_USAGE = 2
};

/* Finds the default path, in the user's XDG state directory. With `create`, it makes the
 * folders. */
static ftree_status default_database(char path[PATH_MAX], bool create, ftree_error *error) {
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    bool has_state = state && state[0] == '/';
    if (!has_state && !(home && home[0]))
        return error_set(error, FTREE_INVALID, NULL,
                         "neither XDG_STATE_HOME nor HOME is set; name the database with --db");
    snprintf(path, PATH_MAX, "%s%s/frametree/frames.db", has_state ? state : home,
             has_state ? "" : "/.local/state");
    for (char *slash = path; create && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(path, S_IRWXU) != 0 && errno != EEXIST)
            return error_set(error, FTREE_STORAGE, NULL, "cannot make the folder %s: %s", path,
                             strerror(errno));
    }
    return FTREE_OK;
}

static void prepare_process(void) {
    /* A closed socket and a file at its size limit must be errors, not signals. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Fill any closed standard stream. Otherwise a file opened later could take its descriptor, and
     * receive the log. */
    int spare;
    do
        spare = open("/dev/null", O_RDWR);
    while (spare >= 0 && spare <= STDERR_FILENO);
    if (spare >= 0)
        close(spare);
#ifdef M_MMAP_THRESHOLD
    /* Large blocks then grow without being copied. glibc would raise this to 32 MiB by itself. */
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
    umask(S_IRWXG | S_IRWXO);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static ftree_status check_keep(const server_settings *settings, bool in_memory,
                               ftree_error *error) {
    if (settings->keep > 0 && in_memory)
        return error_set(error, FTREE_INVALID, NULL,
                         "--keep needs a database file, and :memory: has none");
    if (settings->keep_bytes && !(settings->keep > 0))
        return error_set(
            error, FTREE_INVALID, NULL,
            "--keep-bytes limits the disk space of --keep, so give that too, as in --keep 24h");
    if (settings->keep_bytes && settings->keep_bytes < MIN_KEEP_BYTES)
        return error_set(error, FTREE_INVALID, NULL, "--keep-bytes must be at least %dK",
                         MIN_KEEP_BYTES >> 10);
    return FTREE_OK;
}

static ftree_status run(const server_settings *settings, ftree_error *error) {
    char default_path[PATH_MAX];
    const char *db = settings->db ? settings->db : default_path;
    ftree_status status =
        settings->db ? FTREE_OK : default_database(default_path, !settings->backup, error);
    if (status != FTREE_OK)
        return status;
    bool in_memory = strcmp(db, ":memory:") == 0;
    if (settings->backup && in_memory)
        return error_set(error, FTREE_INVALID, NULL,
                         ":memory: has no file to back up; name the database with --db");
    if (settings->backup) {
        status = store_backup(db, settings->backup, error);
        return status == FTREE_OK ? archive_backup(db, settings->backup, error) : status;
    }
    if ((status = check_keep(settings, in_memory, error)) != FTREE_OK)
        return status;

    server daemon;
    status = server_open(&daemon, settings, in_memory ? NULL : db, error);
    if (status == FTREE_OK)
        status = server_run(&daemon, error);
    ftree_status closed = server_close(&daemon, status == FTREE_OK ? error : NULL);
    return status == FTREE_OK ? closed : status;
}

int main(int argc, char **argv) {
    server_settings settings;
    ftree_error error;
    if (settings_read(argc, argv, &settings, &error) != FTREE_OK) {
        log_line("%s; see --help", error.message);
        return EXIT_USAGE;
    }
    if (settings.help || settings.version) {
        if (settings.help)
            settings_print_help();
        else
            puts("frametreed " FRAMETREE_VERSION);
        return EXIT_SUCCESS;
    }
    prepare_process();
    ftree_status status = run(&settings, &error);
    if (status == FTREE_OK)
        return EXIT_SUCCESS;
    log_line("%s", error.message);
    return status == FTREE_INVALID ? EXIT_USAGE : EXIT_FAILURE;
}
