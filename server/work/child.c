#include "server/work/child.h"

#include "core/base/error.h"
#include "server/base/background.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    PIPE_BYTES = 512 << 10,
    RESULT_DESCRIPTOR = STDERR_FILENO + 1
};

/* ---- In the child ---- */

/* Otherwise a connection or a listener that the daemon closes would stay open. */
static void close_descriptors_from(int first) {
#ifdef SYS_close_range
    if (syscall(SYS_close_range, first, ~0U, 0) == 0)
        return;
#endif
    for (long fd = first, end = sysconf(_SC_OPEN_MAX); fd < end; fd++)
        close((int)fd);
}

/* If memory runs out, the kernel is to end this process rather than the daemon. */
static void volunteer_for_oom_killer(void) {
    int file = open("/proc/self/oom_score_adj", O_WRONLY);
    if (file < 0)
        return;
    ssize_t written = write(file, "1000", 4);
    (void)written;
    close(file);
}

static void send_bytes(const void *bytes, size_t size) {
    for (const char *at = bytes; size > 0;) {
        ssize_t sent = write(RESULT_DESCRIPTOR, at, size);
        if (sent < 0)
            _exit(EXIT_FAILURE);
        at += sent;
        size -= (size_t)sent;
    }
}

static void send_result(child *self, job_result *result) {
    bool failed = false;
    for (int i = 0; i < JOB_PARTS; i++)
        failed |= result->parts[i].failed;
    if (failed)
        _exit(EXIT_FAILURE);
    self->header.status = result->status;
    self->header.error = result->error;
    for (int i = 0; i < JOB_PARTS; i++)
        self->header.sizes[i] = result->parts[i].size;
    send_bytes(&self->header, sizeof self->header);
    for (int i = 0; i < JOB_PARTS; i++)
        send_bytes(result->parts[i].data, result->parts[i].size);
}

static ftree_time read_stopped_clock(void *context) {
    return *(ftree_time *)context;
}

static void enter_child(pid_t parent, int pipe) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent ||
        dup2(pipe, RESULT_DESCRIPTOR) < 0)
        _exit(EXIT_FAILURE);
    close_descriptors_from(RESULT_DESCRIPTOR + 1);
    yield_to_loop();
    volunteer_for_oom_killer();
}

/* ---- In the daemon ---- */

bool child_start(child *self, ftree_tree *tree, job_fn *work, void *context) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    pid_t parent = getpid();
    ftree_time now = tree_now(tree);
    /* The child keeps them blocked, because their handlers belong to the loop. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    *self = (child){.pid = fork(), .pipe = ends[0]};
    if (self->pid == 0) {
        enter_child(parent, ends[1]);
        /* No more samples arrive here, so a running clock would make every frame look stale. */
        tree->options.monotonic_clock = read_stopped_clock;
        tree->options.clock_context = &now;
        job_result result = {0};
        work(context, &result);
        send_result(self, &result);
        _exit(EXIT_SUCCESS);
    }
    int cause = errno;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (self->pid > 0)
        return true;
    close(ends[0]);
    self->pid = 0;
    errno = cause;
    return false;
}

static bool lose(job_result *result, const char *reason) {
    result->lost = true;
    result->status = error_set(&result->error, FTREE_LIMIT, NULL, "%s", reason);
    return true;
}

/* Returns false if the child has ended too early. */
static bool read_some(const child *self, char *bytes, size_t size, size_t *received) {
    size_t missing = size - *received;
    ssize_t got = read(self->pipe, bytes + *received, missing < PIPE_BYTES ? missing : PIPE_BYTES);
    *received += got > 0 ? (size_t)got : 0;
    return got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR));
}

bool child_receive(child *self, job_result *result) {
    static const char ended[] = "the process that was answering this read has ended, most likely "
                                "for lack of memory; ask for less at a time";
    if (self->header_received < sizeof self->header &&
        !read_some(self, (char *)&self->header, sizeof self->header, &self->header_received))
        return lose(result, ended);
    if (self->header_received < sizeof self->header)
        return false;
    for (int i = 0; i < JOB_PARTS; i++) {
        wire_buffer *part = &result->parts[i];
        size_t size = self->header.sizes[i];
        if (!buffer_reserve(part, size - part->size))
            return lose(result, "out of memory");
        if (part->size < size && !read_some(self, part->data, size, &part->size))
            return lose(result, ended);
        if (part->size < size)
            return false;
    }
    result->status = self->header.status;
    result->error = self->header.error;
    return true;
}
