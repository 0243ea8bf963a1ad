/* Signals, clocks, memory and the fate of stdout. */
#include "client/apps/cli/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t stopped, pipe_closed;
static int output_errno;

static void on_signal(int number) {
    if (number == SIGPIPE)
        pipe_closed = 1;
    else
        stopped = 1;
}

static void catch_signal(int number) {
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(number, &action, NULL);
}

void cli_catch_stop(void) {
    catch_signal(SIGINT);
    catch_signal(SIGTERM);
}

bool cli_stopped(void) {
    return stopped;
}

void cli_sleep(double seconds) {
    if (!(seconds > 0) || stopped)
        return;
    double whole, fraction = modf(fmin(seconds, INT32_MAX), &whole);
    nanosleep(&(struct timespec){(time_t)whole, (long)(fraction * 1e9)}, NULL);
}

double cli_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void cli_start_output(void) {
    /* Were a standard descriptor closed, the daemon's socket would take its number and be printed
     * to. The stand-in is opened the wrong way round, so that using it still fails. */
    for (int fd = 0; fd <= 2; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd == 0 ? O_WRONLY : O_RDONLY) != fd)
            exit(CLI_FAILED);
    setvbuf(stderr, NULL, _IOLBF, 0);
    catch_signal(SIGPIPE);
    signal(SIGXFSZ, SIG_IGN);
}

bool cli_flush(void) {
    if ((fflush(stdout) != 0 || ferror(stdout)) && !output_errno)
        output_errno = errno ? errno : EIO;
    return !output_errno;
}

bool cli_reader_left(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP));
}

int cli_finish_output(int code) {
    /* A reader that leaves, as `head` does, has had what it wanted. */
    if (cli_flush() || pipe_closed || (stopped && output_errno == EINTR))
        return code;
    return cli_fail("cannot write the output: %s", strerror(output_errno));
}

static void *checked(void *memory) {
    if (!memory)
        exit(cli_fail("out of memory"));
    return memory;
}

void *cli_allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size));
}

void *cli_grow(void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = count < 8 ? 16 : 2 * count;
    return checked(reallocarray(items, *capacity, size));
}

char *cli_copy(const char *text) {
    return checked(strdup(text));
}
