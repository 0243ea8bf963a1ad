#include "tests/support/daemon.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MAX_ARGUMENTS = 32
};

void test_daemon_start(test_daemon *daemon, const char *db, const char *const *flags) {
    const char *arguments[MAX_ARGUMENTS] = {FRAMETREED, "--db", db ? db : ":memory:", "--listen",
                                            daemon->address[0] ? daemon->address : "127.0.0.1:0"};
    for (int i = 5; flags && *flags && i < MAX_ARGUMENTS - 1; i++)
        arguments[i] = *flags++;

    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        abort();
    daemon->pid = fork();
    if (daemon->pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(ends[1], STDOUT_FILENO);
        execv(FRAMETREED, (char *const *)arguments);
        _exit(127);
    }
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    if (daemon->pid < 0 || !output || fscanf(output, "listening on %127s", daemon->address) != 1) {
        fprintf(stderr, "%s did not start\n", FRAMETREED);
        abort();
    }
    fclose(output);
}

int test_daemon_stop(test_daemon *daemon, int signal_number) {
    int status = 0;
    if (daemon->pid <= 0 || kill(daemon->pid, signal_number) != 0 ||
        waitpid(daemon->pid, &status, 0) < 0)
        return -1;
    daemon->pid = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
