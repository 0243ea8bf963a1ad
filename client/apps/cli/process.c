/* Signals, sleeping and the state of standard output. Nothing here prints a message. */
#include "client/apps/cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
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

void cli_start_output(void) {
    /* If a standard descriptor is closed, the daemon's socket could get its number and receive our
     * output. So /dev/null takes its place, opened in the wrong direction so that using it still
     * fails. */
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

int cli_output_errno(void) {
    /* It is no failure when the reader of a pipe leaves early, as `head` does. */
    bool harmless = cli_flush() || pipe_closed || (stopped && output_errno == EINTR);
    return harmless ? 0 : output_errno;
}
