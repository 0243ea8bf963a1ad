/* Connecting, tokens, timeouts, reconnection, and peers that break the protocol. */
#include "tests/client/lib/fixture.h"
#include "tests/client/lib/peer.h"

#include <fcntl.h>
#include <time.h>

static ftree_status try_open(ftree_client_options options) {
    ftree_client *made = client;
    options.address = options.address ? options.address : server.address;
    ftree_status status = ftree_client_open(&options, &made, &error);
    ck_assert((made != NULL) == (status == FTREE_OK));
    ftree_client_close(made);
    return status;
}

/* ---- Opening ---- */

START_TEST(null_options_take_the_address_from_the_environment) {
    stop();
    server = (test_daemon){0};
    restart(NULL, NULL);
    assert_says(server.address, "127.0.0.1:");
    setenv("FRAMETREE_SERVER", server.address, 1);
    ftree_client_close(client);
    assert_ok(ftree_client_open(NULL, &client, NULL));
    ck_assert_uint_eq(daemon_info().connections, 1);
}
END_TEST

START_TEST(bad_options_are_invalid) {
    assert_status(try_open((ftree_client_options){.address = "no port"}), FTREE_INVALID);
    assert_status(try_open((ftree_client_options){.timeout = -1}), FTREE_INVALID);
    assert_status(try_open((ftree_client_options){.timeout = NAN}), FTREE_INVALID);
    assert_status(try_open((ftree_client_options){.name = "two\nlines"}), FTREE_INVALID);
    assert_ok(try_open((ftree_client_options){.timeout = INFINITY}));
}
END_TEST

START_TEST(without_a_daemon_only_a_lazy_client_opens) {
    stop();
    assert_status(try_open((ftree_client_options){0}), FTREE_UNREACHABLE);
    assert_says(error.message, server.address);
    ftree_client_close(client);
    client = open_client((ftree_client_options){.lazy = true});
    ck_assert_int_eq(ftree_client_fd(client), -1);
    assert_status(set_x(client, "a", "world", 1, &error), FTREE_UNREACHABLE);
    restart(NULL, NULL);
    assert_ok(set_x(client, "a", "world", 1, &error));
}
END_TEST

START_TEST(one_connection_too_many_is_told_so) {
    restart(NULL, (const char *[]){"--max-connections", "1", NULL});
    ck_assert_uint_eq(daemon_info().connections, 1);
    assert_status(try_open((ftree_client_options){0}), FTREE_LIMIT);
}
END_TEST

static char *write_token(const char *name, const char *token) {
    FILE *file = fopen(scratch(name), "w");
    ck_assert(file && fprintf(file, "%s\n", token) > 0 && fclose(file) == 0);
    return strdup(scratch(name));
}

START_TEST(a_token_comes_from_the_option_or_the_variable_or_the_file) {
    char *full = write_token("full", "the-token-for-writes");
    char *reads = write_token("reads", "the-token-for-reads");
    const char *flags[] = {"--token-file", full, "--read-token-file", reads, NULL};
    restart(NULL, flags);
    assert_status(try_open((ftree_client_options){0}), FTREE_DENIED);
    assert_says(error.message, "FRAMETREE_TOKEN");
    setenv("FRAMETREE_TOKEN_FILE", full, 1);
    assert_ok(try_open((ftree_client_options){0}));
    setenv("FRAMETREE_TOKEN", "wrong", 1);
    assert_status(try_open((ftree_client_options){0}), FTREE_DENIED);

    ftree_client_close(client);
    client = open_client((ftree_client_options){.token = "the-token-for-reads"});
    restart(NULL, flags);
    ck_assert(daemon_info().read_only);
    assert_status(set_x(client, "a", "world", 1, &error), FTREE_DENIED);

    ftree_mirror_options options = {.client.address = server.address};
    assert_status(ftree_mirror_open(&options, &mirror, &error), FTREE_DENIED);
    open_mirror((ftree_mirror_options){.client.token = "the-token-for-reads"});
    free(full);
    free(reads);
}
END_TEST

/* ---- Silence ---- */

/* The daemon may be too busy to greet a client that is this impatient. */
static void reopen_impatient(double timeout) {
    ftree_client_close(client);
    client = open_client((ftree_client_options){.timeout = timeout, .lazy = true});
    await(ftree_client_step(client, 0, &error) == FTREE_OK);
}

START_TEST(a_frozen_daemon_is_no_reply_and_the_late_answer_is_not_taken_for_the_next) {
    assert_ok(set_x(client, "a", "world", 1, &error));
    assert_ok(set_x(client, "b", "world", 2, &error));
    reopen_impatient(0.2);
    freeze();
    ftree_result result;
    double start = seconds_now();
    assert_status(ftree_client_lookup(client, NULL, "a", NULL, &result, &error), FTREE_NO_REPLY);
    ck_assert_double_ge(seconds_now() - start, 0.2);
    assert_says(error.message, "has not answered for 0.2 s");
    assert_status(set_x(client, "b", "world", 3, &error), FTREE_UNREACHABLE);
    kill(server.pid, SIGCONT);
    await(ftree_client_lookup(client, NULL, "b", NULL, &result, &error) == FTREE_OK);
    assert_near(result.transform.pose.translation.x, 2, 0);
}
END_TEST

START_TEST(a_steady_publisher_notices_a_frozen_daemon) {
    reopen_impatient(0.2);
    freeze();
    ftree_client_begin_pipeline(client);
    int sent = 0;
    /* The socket has room for all of these, so that sending never stalls. */
    for (; sent < 50 && ftree_client_step(client, 0, &error) == FTREE_OK; sent++) {
        publish_x(client, "cart", "world", 0, sent, NULL);
        pause_for(0.02);
    }
    assert_status(error.status, FTREE_NO_REPLY);
    kill(server.pid, SIGCONT);
}
END_TEST

static void ignore_signal(int number) {
    (void)number;
}

static ftree_status wait_in_vain(double timeout) {
    ftree_result result;
    return ftree_client_lookup(client, NULL, "none", &(ftree_lookup_options){.timeout = timeout},
                               &result, &error);
}

START_TEST(a_lookups_own_wait_is_not_silence_and_signals_do_not_end_it) {
    reopen_impatient(1.5);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = ignore_signal}, NULL);
    timer_t timer;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1};
    ck_assert_int_eq(timer_create(CLOCK_MONOTONIC, &event, &timer), 0);
    timer_settime(timer, 0, &(struct itimerspec){{0, 20000000}, {0, 20000000}}, NULL);
    ftree_status status = wait_in_vain(1.7);
    timer_delete(timer);
    assert_status(status, FTREE_TIMEOUT);
}
END_TEST

START_TEST(a_socket_that_an_event_loop_made_non_blocking_is_not_spun_on) {
    fcntl(ftree_client_fd(client), F_SETFL, O_NONBLOCK);
    clock_t start = clock();
    assert_status(wait_in_vain(0.5), FTREE_TIMEOUT);
    ck_assert_int_lt(clock() - start, CLOCKS_PER_SEC / 20);
}
END_TEST

/* ---- Reconnection ---- */

START_TEST(the_first_call_after_a_restart_just_works) {
    restart(scratch("db"), NULL);
    assert_ok(publish_x(client, "cart", "world", 3, 5, &error));
    restart(scratch("db"), NULL);
    ftree_result result;
    assert_ok(ftree_client_lookup(client, NULL, "cart", NULL, &result, &error));
    ck_assert(result.restored && result.stamp == 5);
}
END_TEST

/* SIGPIPE has its default action here, and would end the test. */
START_TEST(sending_to_a_dead_daemon_raises_no_signal) {
    signal(SIGPIPE, SIG_DFL);
    test_daemon_stop(&server, SIGKILL);
    assert_status(wait_in_vain(0), FTREE_UNREACHABLE);
}
END_TEST

static ftree_status ask(test_peer *peer, bool write, ftree_result *result) {
    peer_start(peer);
    ftree_client *asker =
        open_client((ftree_client_options){.address = peer->address, .lazy = true});
    ftree_status status = write ? set_x(asker, "a", "world", 1, &error)
                                : ftree_client_lookup(asker, "world", "a", NULL, result, &error);
    ftree_client_close(asker);
    peer_stop(peer);
    return status;
}

START_TEST(a_write_that_was_cut_off_is_never_sent_again) {
    test_peer peer = {0};
    assert_status(ask(&peer, true, NULL), FTREE_NO_REPLY);
    assert_says(error.message, "may or may not have been made");
    ck_assert_int_eq(peer.requests, 1);
}
END_TEST

START_TEST(a_read_that_was_cut_off_is_asked_once_more) {
    test_peer peer = {.answer = BYTES("\x94\x01\x00\xc0\x82")};
    assert_status(ask(&peer, false, &(ftree_result){0}), FTREE_NO_REPLY);
    ck_assert_int_eq(peer.requests, 2);
}
END_TEST

/* ---- Odd peers ---- */

#define REPLY "\x94\x01\x00\xc0"
#define TRANSLATION "\xabtranslation\x93\x07\x00\x00"
#define ROTATION "\xa8rotation\x94\x00\x00\x00\x01"

START_TEST(a_reply_may_dribble_in_among_news_from_a_later_version) {
    test_peer peer = {
        .answer = BYTES("\x93\x02\xa4news\x90" REPLY "\x83" TRANSLATION ROTATION "\xa3new\x01"),
        .dribble = true};
    ftree_result result;
    assert_ok(ask(&peer, false, &result));
    assert_near(result.transform.pose.translation.x, 7, 0);

    peer = (test_peer){.answer = BYTES("\x94\x01\x00\x93\xa2ok\xa3why\x80\xc0")};
    assert_status(ask(&peer, false, &result), FTREE_REFUSED);
    ck_assert_str_eq(error.message, "why");
}
END_TEST

START_TEST(a_broken_reply_is_an_error_and_never_a_pose) {
    const peer_bytes answers[] = {
        BYTES("HTTP/1.1 400 Bad Request\r\n"),
        BYTES(REPLY "\xc0"),
        BYTES(REPLY "\x80"),
        BYTES(REPLY "\x81" TRANSLATION),
        BYTES(REPLY "\x82\xabtranslation\x93\xca\x7f\xc0\x00\x00\x00\x00" ROTATION), /* NaN */
        BYTES(REPLY "\xdd\xff\xff\xff\xff"),                  /* four billion values */
        BYTES("\x94\x01\x09\xc0\x82" TRANSLATION ROTATION),   /* to another request */
        BYTES("\x94\x01\x00\xa2no\x82" TRANSLATION ROTATION), /* an error that is mere text */
        BYTES("\x94\x00\x00\xa4info\x90")};                   /* a request */
    for (size_t i = 0; i < COUNT(answers); i++) {
        test_peer peer = {.answer = answers[i], .linger = true};
        assert_status(ask(&peer, false, &(ftree_result){0}), FTREE_PROTOCOL);
        assert_says(error.message, peer.address);
    }
}
END_TEST

START_TEST(a_write_with_a_broken_reply_has_an_unknown_outcome) {
    test_peer peer = {.answer = BYTES("nonsense"), .linger = true};
    assert_status(ask(&peer, true, NULL), FTREE_NO_REPLY);
}
END_TEST

START_TEST(nothing_is_written_to_another_kind_of_server) {
    const peer_bytes greetings[] = {BYTES("-ERR unknown command\r\n"), BYTES(REPLY "\x80"),
                                    BYTES(REPLY "\x82\xa7version\xa1x\xa8protocol\x02")};
    for (size_t i = 0; i < COUNT(greetings); i++) {
        test_peer peer = {.greeting = greetings[i]};
        assert_status(ask(&peer, true, NULL), FTREE_PROTOCOL);
        ck_assert_int_eq(peer.requests, 0);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        null_options_take_the_address_from_the_environment,
        bad_options_are_invalid,
        without_a_daemon_only_a_lazy_client_opens,
        one_connection_too_many_is_told_so,
        a_token_comes_from_the_option_or_the_variable_or_the_file,
        a_frozen_daemon_is_no_reply_and_the_late_answer_is_not_taken_for_the_next,
        a_steady_publisher_notices_a_frozen_daemon,
        a_lookups_own_wait_is_not_silence_and_signals_do_not_end_it,
        a_socket_that_an_event_loop_made_non_blocking_is_not_spun_on,
        the_first_call_after_a_restart_just_works,
        sending_to_a_dead_daemon_raises_no_signal,
        a_write_that_was_cut_off_is_never_sent_again,
        a_read_that_was_cut_off_is_asked_once_more,
        a_reply_may_dribble_in_among_news_from_a_later_version,
        a_broken_reply_is_an_error_and_never_a_pose,
        a_write_with_a_broken_reply_has_an_unknown_outcome,
        nothing_is_written_to_another_kind_of_server,
        NULL};
    return daemon_suite("connection", tests);
}
