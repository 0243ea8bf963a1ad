/* Mirrors that read the daemon's shared memory, in this process and in others. */
#include "tests/client/lib/fixture.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    READERS = 4,
    BATCH = 50000
};

static bool is_shared(void) {
    return ftree_mirror_get_state(mirror, NULL).shared_memory;
}

static pid_t start_child(void) {
    pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child == 0)
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    return child;
}

static void await_success(pid_t child) {
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_msg(status == 0, "a reader ended with the status %#x", status);
}

/* ---- Readers in other processes ---- */

/* Each write shifts "up" by some x, and "down" by -x, so half a write shows. Samples have the
 * stamps 0, 10, 20... A write may also replace earlier ones, with another x. */
static void write_pairs(int first, int count, int x, const char *parent) {
    static ftree_sample samples[2 * 400];
    for (size_t i = 0; i < (size_t)count; i++) {
        ftree_time stamp = (first + (ftree_time)i) * 10;
        samples[2 * i] = (ftree_sample){"up", parent, shift(x), true, stamp};
        samples[2 * i + 1] = (ftree_sample){"down", "middle", shift(-x), true, stamp};
    }
    assert_ok(ftree_client_publish(client, samples, 2 * (size_t)count, NULL, &error));
}

/* Definitions that cancel out in the same way. */
static void write_links(int x) {
    ftree_frame frames[] = {{"middle", "up", .transform = shift(x)},
                            {"tip", "down", .transform = shift(-x)}};
    assert_ok(ftree_client_set(client, frames, COUNT(frames), NULL, &error));
}

static struct progress {
    atomic_long reads[READERS], answered; /* the newest stamp whose write has been answered */
    atomic_bool finished;
} * progress;

static ftree_status look_up_tip(void *result, const ftree_tree *tree, ftree_error *outcome) {
    return ftree_tree_lookup(tree, "world", "tip", NULL, result, outcome);
}

static bool is_whole(ftree_status status, const ftree_pose *pose) {
    return status == FTREE_OK && fabs(pose->translation.x) < 1e-6;
}

static bool read_every_way(ftree_query *query) {
    ftree_time answered = progress->answered;
    ftree_result result;
    const ftree_pose *pose = &result.transform.pose;
    if (!is_whole(ftree_mirror_lookup(mirror, "world", "tip", NULL, &result, NULL), pose) ||
        result.stamp < answered)
        return false;
    ftree_lookup_options past = {.time = ftree_at(result.stamp - 5)};
    ftree_lookup_options cubic = {.time = past.time, .interpolation = FTREE_CUBIC};
    ftree_time before = result.stamp;
    return is_whole(ftree_mirror_lookup(mirror, "world", "tip", &past, &result, NULL), pose) &&
           is_whole(ftree_mirror_lookup(mirror, "world", "tip", &cubic, &result, NULL), pose) &&
           is_whole(ftree_query_read(query, &past, &result.transform.pose, NULL, NULL), pose) &&
           is_whole(ftree_mirror_read(mirror, look_up_tip, &result, NULL), pose) &&
           result.stamp >= before;
}

/* A child must not use Check's assertions. */
static pid_t start_reader(size_t index) {
    pid_t child = start_child();
    if (child > 0)
        return child;
    ftree_query *query;
    const char *frames[] = {"tip"};
    ftree_mirror_options options = {{server.address, .timeout = PATIENCE},
                                    .frames = index % 2 ? frames : NULL,
                                    .frame_count = 1};
    if (ftree_mirror_open(&options, &mirror, NULL) || !is_shared() ||
        ftree_mirror_prepare_query(mirror, "world", frames, 1, &query, NULL))
        _exit(1);
    /* If it has fallen back to the socket, it cannot promise to have every answered write. */
    while (!progress->finished) {
        if (!read_every_way(query) && is_shared())
            _exit(2);
        if (++progress->reads[index] % 16 == 0)
            pause_for(1e-4);
    }
    _exit(0);
}

static void await_reads(size_t index) {
    long before = progress->reads[index];
    for (double end = seconds_now() + PATIENCE; progress->reads[index] < before + 2;
         pause_for(0.001)) {
        check_in_time(end, "the reader went on");
        ck_assert_msg(waitpid(-1, NULL, WNOHANG) == 0, "a reader has failed");
    }
}

static void reshape(int step) {
    if (step % 7 == 0)
        write_links(step);
    if (step % 50 == 10)
        for (size_t i = 0; i < 20; i++)
            assert_ok(publish_x(client, numbered("extra", i).text, "extras", 1, step, &error));
    if (step % 50 == 40)
        assert_ok(ftree_client_remove(client, "extras", true, NULL, &error));
}

START_TEST(readers_see_whole_writes_while_others_are_stopped_and_killed) {
    progress =
        mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    ck_assert_ptr_ne(progress, MAP_FAILED);
    assert_ok(set_x(client, "dock", "world", 0, &error));
    write_links(0);
    write_pairs(0, 10, 1, "world");
    pid_t readers[READERS];
    for (size_t i = 0; i < READERS; i++) {
        readers[i] = start_reader(i);
        await_reads(i);
    }
    for (int step = 1, next = 10; step <= 1200; step++) {
        /* Batches make the rings and the segment grow. The last steps change the parent. */
        int count = step % 20 ? 1 : 400, replaced = step % 5 ? 0 : 2;
        write_pairs(next - (count == 1 ? replaced : 0), count == 1 ? 1 + replaced : count, step,
                    step > 1000 && step / 20 % 2 ? "dock" : "world");
        next += count;
        progress->answered = (next - 1) * 10L;
        reshape(step);
        if (step % 100 == 30)
            kill(readers[0], SIGSTOP);
        if (step % 100 == 90) {
            kill(readers[0], SIGCONT);
            await_reads(0);
            kill(readers[1], SIGKILL);
            waitpid(readers[1], NULL, 0);
            readers[1] = start_reader(1);
        }
    }
    for (size_t i = 0; i < READERS; i++)
        await_reads(i);
    progress->finished = true;
    for (size_t i = 0; i < READERS; i++)
        await_success(readers[i]);
    munmap(progress, sizeof *progress);
}
END_TEST

/* ---- Costs ---- */

/* Any other system call on this thread kills the process. */
static bool allow_only_exit(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)};
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){COUNT(rules), rules}) ==
               0;
}

START_TEST(a_lookup_makes_no_system_call) {
    assert_ok(publish_x(client, "cart", "world", 0, 0, &error));
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    pid_t child = start_child();
    if (child == 0) {
        ftree_result result = {0};
        ftree_mirror_options options = {.client.address = server.address};
        bool good = !ftree_mirror_open(&options, &mirror, NULL) && is_shared();
        close(ends[1]);
        if (!allow_only_exit())
            fputs("SKIPPED the check for system calls: seccomp is not available\n", stderr);
        while (good && result.stamp < 100)
            good = ftree_mirror_lookup(mirror, "world", "cart", NULL, &result, NULL) == FTREE_OK;
        syscall(SYS_exit_group, !good);
    }
    close(ends[1]);
    ck_assert_int_eq(read(ends[0], &(char){0}, 1), 0);
    close(ends[0]);
    for (int stamp = 1; stamp <= 100; stamp++)
        assert_ok(publish_x(client, "cart", "world", stamp, stamp, &error));
    await_success(child);
}
END_TEST

static size_t heap_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

START_TEST(lookups_that_fail_do_not_copy_the_histories) {
    for (int i = 0; i < 50; i++)
        write_pairs(400 * i, 400, 1, "world");
    write_links(1);
    size_t before = heap_in_use();
    open_mirror((ftree_mirror_options){0});
    ftree_result result;
    ftree_lookup_options future = {.time = ftree_at(SECOND)};
    assert_status(ftree_mirror_lookup(mirror, "world", "tip", &future, &result, &error),
                  FTREE_TOO_NEW);
    ck_assert(error.oldest == 0 && error.newest == 199990);
    assert_status(ftree_mirror_lookup(mirror, "world", "tup", NULL, &result, &error),
                  FTREE_UNKNOWN_FRAME);
    ck_assert_uint_lt(heap_in_use(), before + (256 << 10)); /* the samples take 2.5 MB */
}
END_TEST

/* ---- Falling back to the socket ---- */

START_TEST(a_mirror_uses_the_socket_if_the_daemon_cannot_share) {
    ck_assert_int_eq(prlimit(server.pid, RLIMIT_FSIZE, &(struct rlimit){1 << 20, 1 << 20}, NULL),
                     0);
    assert_ok(publish_x(client, "cart", "world", 3, 0, &error));
    open_mirror((ftree_mirror_options){0});
    ck_assert(!is_shared() && mirror_x("cart") == 3);
}
END_TEST

START_TEST(a_mirror_moves_to_the_socket_when_the_segment_is_full) {
    static frame_name names[BATCH];
    static ftree_frame frames[BATCH];
    restart(NULL, (const char *[]){"--max-history-bytes", "4096", NULL});
    open_mirror((ftree_mirror_options){.frames = (const char *[]){"cart"}, .frame_count = 1});
    /* The slots of these frames take more than 64 MiB. */
    for (int round = 0; round < 5; round++) {
        ck_assert(is_shared());
        for (size_t i = 0; i < BATCH; i++) {
            names[i] = numbered("f", (size_t)round * BATCH + i);
            frames[i] = (ftree_frame){names[i].text, "world", FTREE_DYNAMIC, .transform = shift(0)};
        }
        assert_ok(publish_x(client, "cart", "world", round, round, &error));
        assert_ok(ftree_client_set(client, frames, BATCH, NULL, &error));
        assert_near(mirror_x("cart"), round, 0);
    }
    ck_assert(!is_shared());
    assert_ok(publish_x(client, "cart", "world", 9, 9, &error));
    await(mirror_x("cart") == 9);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {readers_see_whole_writes_while_others_are_stopped_and_killed,
                            a_lookup_makes_no_system_call,
                            lookups_that_fail_do_not_copy_the_histories,
                            a_mirror_uses_the_socket_if_the_daemon_cannot_share,
                            a_mirror_moves_to_the_socket_when_the_segment_is_full,
                            NULL};
    return daemon_suite("shared memory", tests);
}
