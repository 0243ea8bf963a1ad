// The headers compile as pedantic C++, and the static library links.
#include "tests/support/daemon.h"
#include "tests/support/suite.h"

#include <frametree/frametree.h>

#include <csignal>
#include <memory>

START_TEST(cpp_can_use_the_client_and_the_mirror) {
    test_daemon daemon{};
    test_daemon_start(&daemon, nullptr, nullptr);
    ftree_mirror_options options{};
    options.client.address = daemon.address;
    options.client.timeout = 60;

    ftree_client *opened = nullptr;
    ck_assert_int_eq(ftree_client_open(&options.client, &opened, nullptr), FTREE_OK);
    std::unique_ptr<ftree_client, decltype(&ftree_client_close)> client(opened, ftree_client_close);
    ftree_frame frame{};
    frame.name = "camera";
    frame.parent = "base";
    frame.transform = ftree_rigid({{1, 2, 3}, ftree_quat_identity()});
    ck_assert_int_eq(ftree_client_set(client.get(), &frame, 1, nullptr, nullptr), FTREE_OK);

    ftree_mirror *mirror = nullptr;
    ck_assert_int_eq(ftree_mirror_open(&options, &mirror, nullptr), FTREE_OK);
    auto read = [](void *result, const ftree_tree *tree, ftree_error *error) {
        return ftree_tree_lookup(tree, "camera", "base", nullptr,
                                 static_cast<ftree_result *>(result), error);
    };
    ftree_result result{};
    ck_assert_int_eq(ftree_mirror_read(mirror, read, &result, nullptr), FTREE_OK);
    assert_near(result.transform.pose.translation.z, -3, 0);
    ftree_mirror_close(mirror);
    ck_assert_int_eq(test_daemon_stop(&daemon, SIGTERM), 0);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("C++");
    TCase *cases = tcase_create("C++");
    tcase_add_test(cases, cpp_can_use_the_client_and_the_mirror);
    suite_add_tcase(suite, cases);
    return suite;
}
