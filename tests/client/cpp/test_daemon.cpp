// Clients, mirrors and subscriptions, against the real daemon.
#include "tests/client/cpp/cases.hpp"

#include <map>
#include <stdexcept>

extern "C" {
#include "tests/client/lib/fixture.h"
}

static ft::ClientOptions patient() {
    return {server.address, "", "tester", std::chrono::seconds(PATIENCE)};
}

template <typename Done> static void step_until(ft::Client &stepped, Done done) {
    for (double end = seconds_now() + PATIENCE; !done(); stepped.step(100ms))
        check_in_time(end, "the subscription delivered");
}

START_TEST(a_client_and_a_mirror_answer_every_read) {
    ft::Client tree(patient());
    drive_cart(tree);
    check_reads(tree);
    ft::Mirror copy({patient()});
    ck_assert(copy.state().connected && copy.state().shared_memory == !over_tcp);
    check_reads(copy);
    copy.read([](ft::TreeView view) { check_reads(view); });
    assert_throws(FTREE_TOO_NEW,
                  copy.read([](ft::TreeView view) { view.lookup("map", "cart", 9s); }));

    ck_assert(error_of([&] { tree.lookup("map", "cart", 9s, 1ms); }).details().cause ==
              FTREE_TOO_NEW);
    assert_throws(FTREE_TIMEOUT, copy.lookup("map", "cart", {9s, 1ms}));
    std::vector<ft::Sample> samples = tree.samples({ft::Names{"cart"}, 500ms, 1s});
    ck_assert(samples.size() == 1 && samples[0].stamp->time() == ft::Time(1s));
}
END_TEST

START_TEST(a_query_keeps_its_partial_mirror_following) {
    ft::Client tree(patient());
    tree.set({{"slide", "base", {}, FTREE_JOINT, {"rail", FTREE_PRISMATIC}}, {"lamp", "base"}});
    ft::MirrorOptions options{patient(), ft::Names{"slide"}};
    ck_assert(!ft::Mirror(options).try_lookup("base", "lamp"));
    ft::Query query = ft::Mirror(options).prepare_query("base", {"slide"});
    ft::JointSet joints = tree.prepare_joints({"rail"});
    joints.write({0}, 0s);
    joints.write({4}, 1s);
    assert_near(query.read({250ms, 60s}).at(0).translation.x, 1, 1e-12);
}
END_TEST

START_TEST(the_log_undo_and_as_of_share_revisions) {
    ft::Client tree(patient());
    ft::Change first = tree.set("camera", "base", along_x(1), {{"measured"}});
    ft::Change second = tree.set("camera", "base", along_x(2));
    ck_assert(second.revision > first.revision && tree.info().revision == second.revision);
    assert_throws(FTREE_CONFLICT,
                  tree.set("camera", "base", along_x(3), {{"", false, first.revision}}));
    std::vector<ft::Change> log = tree.log(0, "camera");
    ck_assert(log.size() == 2 && log[1].note == "measured" && log[1].by == "tester");

    ft::LookupOptions then;
    then.as_of = first.revision;
    assert_near(x_of(tree.lookup("base", "camera")), 2, 0);
    assert_near(x_of(tree.lookup("base", "camera", then)), 1, 0);
    assert_near(x_of(tree.lookup_many("base", {"camera"}, then).at(0).result()), 1, 0);
    std::vector<ft::Time> times(1);
    assert_near(tree.trajectory("base", "camera", times, then).poses.at(0).translation.x, 1, 0);
    std::vector<ft::Vec3> points(1);
    tree.transform("base", "camera", points, then);
    assert_near(points[0].x, 1, 0);
    assert_throws(FTREE_INVALID, ft::Mirror({patient()}).lookup("base", "camera", then));
    ck_assert(tree.undo().method == "undo" && tree.log(1).size() == 1);
    assert_near(x_of(tree.lookup("base", "camera")), 1, 0);
}
END_TEST

START_TEST(a_subscription_lasts_as_long_as_its_handle) {
    ft::Client tree(patient());
    std::map<std::string, double> seen;
    auto note = [&](const ft::Answer &answer) {
        seen[answer.source()] = answer.error() ? -1 : x_of(answer.result());
    };
    ft::Subscription one = tree.subscribe("map", {"cart"}, note);
    step_until(tree, [&] { return seen.count("cart") > 0; });
    drive_cart(tree);
    ck_assert(seen["cart"] == -1); // only a step runs callbacks
    step_until(tree, [&] { return seen["cart"] == 2; });

    one = tree.subscribe_all("map", note);
    ck_assert_uint_eq(tree.info().subscriptions, 1);
    step_until(tree, [&] { return seen["lidar"] == 3; });
    one = {};
    ck_assert_uint_eq(tree.info().subscriptions, 0);
    one = ft::Client(patient()).subscribe_all("map", note); // it outlives its client
}
END_TEST

START_TEST(a_callback_may_throw_call_the_client_and_cancel) {
    ft::Client tree(patient());
    drive_cart(tree);
    int calls = 0;
    ft::Subscription all;
    all = tree.subscribe_all("map", [&](const ft::Answer &) {
        if (++calls == 1)
            throw ft::Error(FTREE_DENIED, "from the callback");
        assert_near(x_of(tree.lookup("map", "cart")), 2, 0);
        all.cancel();
    });
    assert_throws(FTREE_DENIED, step_until(tree, [] { return false; }));
    ck_assert(tree.has_answers());
    tree.step(60s);
    ck_assert(calls == 2 && !tree.has_answers() && tree.info().subscriptions == 0);
}
END_TEST

START_TEST(a_lost_daemon_throws) {
    ft::Client tree(patient());
    stop();
    assert_throws(FTREE_NO_REPLY, tree.step(60s));
    assert_throws(FTREE_UNREACHABLE, ft::Client{server.address});
    assert_throws(FTREE_UNREACHABLE, ft::Mirror{server.address});
    ft::MirrorOptions options{patient()};
    options.lazy = true;
    ft::Mirror copy(options);
    restart(nullptr, nullptr);
    drive_cart(tree);
    copy.sync(60s);
    assert_near(x_of(copy.lookup("map", "cart")), 2, 0);
}
END_TEST

START_TEST(tls_trusts_only_the_given_certificate) {
#ifdef CERTIFICATES
    const char *flags[] = {"--tls-cert", CERTIFICATES "/robot.crt", "--tls-key",
                           CERTIFICATES "/robot.key", nullptr};
    snprintf(server.address, sizeof server.address, "tls:127.0.0.1:0");
    restart(nullptr, flags);
    ft::ClientOptions options = patient();
    options.tls_ca = CERTIFICATES "/robot.crt";
    ft::Client(options).set("camera", "base", along_x(1));
    assert_near(x_of(ft::Mirror({options}).lookup("base", "camera")), 1, 0);
    options.tls_ca = CERTIFICATES "/other.crt";
    assert_throws(FTREE_UNREACHABLE, ft::Client{options});
#else
    fputs("SKIPPED the test of TLS: it was not built\n", stderr);
#endif
}
END_TEST

Suite *daemon_tests() {
    const TTest *tests[] = {
        a_client_and_a_mirror_answer_every_read,         a_query_keeps_its_partial_mirror_following,
        the_log_undo_and_as_of_share_revisions,          a_subscription_lasts_as_long_as_its_handle,
        a_callback_may_throw_call_the_client_and_cancel, a_lost_daemon_throws,
        tls_trusts_only_the_given_certificate,           nullptr};
    return mirror_suite("C++", tests);
}
