/* The C and C++ programs in docs/examples do what the manual says. */
#include "tests/client/lib/fixture.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct example {
    pid_t pid;
    int input;
    FILE *output;
} example;

/* `stream` is the one to capture. */
static example start(const char *path, int stream) {
    int in[2] = {0}, out[2] = {0};
    ck_assert(pipe2(in, O_CLOEXEC) == 0 && pipe2(out, O_CLOEXEC) == 0);
    setenv("FRAMETREE_SERVER", server.address, 1);
    pid_t pid = fork();
    if (pid == 0) {
        dup2(in[0], STDIN_FILENO);
        dup2(out[1], stream);
        execl(path, path, (char *)NULL);
        _exit(127);
    }
    close(in[0]);
    close(out[1]);
    return (example){pid, in[1], fdopen(out[0], "r")};
}

static void expect_line(example self, const char *part) {
    char line[1024] = "";
    ck_assert_ptr_nonnull(fgets(line, sizeof line, self.output));
    assert_says(line, part);
}

static void expect_exit(example self, int code) {
    int status = 0;
    close(self.input);
    ck_assert_int_eq(waitpid(self.pid, &status, 0), self.pid);
    ck_assert(WIFEXITED(status) && WEXITSTATUS(status) == code);
    fclose(self.output);
}

static void run(const char *path, const char *line) {
    example self = start(path, STDOUT_FILENO);
    expect_line(self, line);
    expect_exit(self, 0);
}

START_TEST(quickstart_mounts_the_camera_that_the_mirror_finds) {
    run(EXAMPLES "quickstart", "0.100 2.000 0.500\n");
    run(EXAMPLES "mirror", "camera is 0.500 m above base\n");
}
END_TEST

START_TEST(pipeline_interpolates_between_its_samples) {
    run(EXAMPLES "pipeline", "x = 0.510\n");
}
END_TEST

START_TEST(event_loop_follows_the_camera_across_a_restart) {
    assert_ok(set_x(client, "camera", "base", 1, &error));
    example self = start(EXAMPLES "event_loop", STDOUT_FILENO);
    expect_line(self, "camera: 1.000 0.000 0.000\n");
    restart(NULL, NULL);
    expect_line(self, "camera: there is no frame");
    assert_ok(set_x(client, "camera", "base", 2, &error));
    expect_line(self, "camera: 2.000 0.000 0.000\n");
    expect_exit(self, 0);
}
END_TEST

START_TEST(the_tf2_listener_steers_at_the_common_time) {
    assert_ok(publish_x(client, "follower", "world", 0, 0, &error));
    assert_ok(publish_x(client, "follower", "world", 10, 10 * SECOND, &error));
    example self = start(EXAMPLES "tf2_listener", STDOUT_FILENO);
    expect_line(self, "no transform yet");
    ftree_pose ahead = {{4, 4, 0}, ftree_quat_identity()};
    ftree_sample leader = {"leader", "world", ftree_rigid(ahead), true, SECOND};
    assert_ok(ftree_client_publish(client, &leader, 1, NULL, &error));
    char line[1024];
    do
        ck_assert_ptr_nonnull(fgets(line, sizeof line, self.output));
    while (strstr(line, "no transform yet"));
    ck_assert_str_eq(line, "forward 2.500 m/s, turn 0.927 rad/s\n"); /* towards (3, 4) */
    kill(self.pid, SIGKILL);
    waitpid(self.pid, NULL, 0);
    close(self.input);
    fclose(self.output);
}
END_TEST

START_TEST(each_explains_an_absent_daemon) {
    const char *paths[] = {EXAMPLES "quickstart", EXAMPLES "pipeline", EXAMPLES "event_loop",
                           EXAMPLES "mirror", EXAMPLES "tf2_listener"};
    stop();
    for (size_t i = 0; i < COUNT(paths); i++) {
        example self = start(paths[i], STDERR_FILENO);
        expect_line(self, "is frametreed running?");
        expect_exit(self, 1);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {quickstart_mounts_the_camera_that_the_mirror_finds,
                            pipeline_interpolates_between_its_samples,
                            event_loop_follows_the_camera_across_a_restart,
                            the_tf2_listener_steers_at_the_common_time,
                            each_explains_an_absent_daemon,
                            NULL};
    return daemon_suite("examples", tests);
}
