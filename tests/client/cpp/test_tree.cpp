// The embedded tree, and the writes that it shares with a client.
#include "tests/client/cpp/cases.hpp"

#include <thread>

static ft::Frame slide() {
    return {"slide", "base", {}, FTREE_JOINT, {"rail", FTREE_PRISMATIC, {1, 0, 0}, -1, 4}};
}

static ft::FrameInfo info_of(const ft::Tree &tree, const std::string &name) {
    for (ft::FrameInfo &info : tree.frames())
        if (info.frame.name == name)
            return info;
    throw ft::Error(FTREE_UNKNOWN_FRAME, "it is not listed");
}

START_TEST(a_tree_answers_every_read) {
    ft::Tree tree;
    drive_cart(tree);
    check_reads(tree);
}
END_TEST

START_TEST(the_options_of_a_lookup_take_effect) {
    ft::Tree tree({5s});
    drive_cart(tree);
    ft::LookupOptions late = 2100ms, stepped = 900ms, bounded = 900ms, carried = 2s;
    late.hold = 200ms;
    assert_near(x_of(tree.lookup("map", "cart", late)), 2, 0);
    stepped.interpolation = FTREE_PREVIOUS;
    assert_near(x_of(tree.lookup("map", "cart", stepped)), 0, 0);
    bounded.max_gap = 500ms;
    assert_throws(FTREE_GAP, tree.lookup("map", "cart", bounded));
    carried.fixed = "map";
    carried.source_time = 500ms;
    assert_near(x_of(tree.lookup("cart", "cart", carried)), -1.5, 1e-12);

    ft::LookupOptions fresh, strict;
    fresh.max_age = 1ms;
    std::this_thread::sleep_for(2ms);
    assert_throws(FTREE_STALE, tree.lookup("map", "cart", fresh));
    tree.set({slide()});
    ck_assert(tree.lookup("base", "slide").flags.at_rest);
    strict.strict = true;
    assert_throws(FTREE_NO_DATA, tree.lookup("base", "slide", strict));
    tree.publish("cart", "map", along_x(9), 6500ms);
    assert_throws(FTREE_TOO_OLD, tree.lookup("map", "cart", 0s));
}
END_TEST

START_TEST(scale_is_never_dropped_silently) {
    ft::Tree tree;
    tree.set("model", "map", ftree_trs{{1, 0, 0}, ftree_quat_identity(), {2, 2, 2}});
    ft::Result result = tree.lookup("map", "model");
    assert_throws(FTREE_NOT_RIGID, result.pose());
    assert_near(result.matrix().m[1][1], 2, 0);

    float near[] = {1, 0, 0};
    double far[3];
    tree.transform("map", "model", {near, far, 1});
    tree.transform("map", "model", ft::Points(near, 1).as(FTREE_DIRECTIONS));
    ck_assert(far[0] == 3 && near[0] == 2);
}
END_TEST

START_TEST(a_name_with_a_nul_does_not_mean_a_shorter_name) {
    ft::Tree tree;
    drive_cart(tree);
    std::string name("cart\0wheel", 10);
    assert_throws(FTREE_INVALID, tree.lookup("map", name));
    assert_throws(FTREE_INVALID, tree.remove({name}));
}
END_TEST

START_TEST(a_listed_frame_can_be_set_again) {
    ft::Tree tree, other;
    tree.set({slide()});
    tree.set_joints({{"rail", 3}}, 1s);
    ft::FrameInfo info = info_of(tree, "slide");
    ck_assert(info.position == 3 && info.newest == ft::Time(1s) && info.frame.joint.upper == 4);
    other.set({info.frame, info_of(tree, "base").frame});
    other.set_joints({{"rail", 2}});
    assert_near(x_of(other.lookup("base", "slide")), 2, 0);
    ck_assert(*other.lookup("base", "slide").stamp > std::chrono::system_clock::now() - 1h);
}
END_TEST

START_TEST(edits_report_what_they_did) {
    ft::Tree tree;
    tree.set({{"table", "map", along_x(10)}, {"cup", "tray", along_x(1)}});
    ck_assert(tree.attach("cup", "table", along_x(5)).frames.at(0).name == "tray");
    assert_near(x_of(tree.lookup("map", "cup")), 15, 1e-12);

    ft::Change change = tree.update({{"table", "", ft::Vec3{20, 0, 0}}}, {"", true});
    ck_assert(change.frames.at(0).before->transform.pose.translation.x == 10 &&
              change.frames.at(0).after->transform.pose.translation.x == 20);
    assert_near(x_of(tree.lookup("map", "table")), 10, 0);

    tree.lock({"cup"});
    assert_throws(FTREE_LOCKED, tree.reparent("cup", "map"));
    tree.unlock({"cup"});
    ck_assert(tree.reparent("cup", "map").frames.at(0).after->parent == "map");
    assert_near(x_of(tree.lookup("map", "cup")), 15, 1e-12);

    ft::RemoveOptions all;
    all.recursive = true;
    assert_throws(FTREE_CONFLICT, tree.remove({"table"}));
    ck_assert_uint_eq(tree.remove({"table"}, all).frames.size(), 2);
    ft::SetOptions replacing;
    replacing.replace = "map";
    tree.set("shelf", "map", along_x(1), replacing);
    ck_assert(!tree.try_lookup("map", "cup"));
}
END_TEST

START_TEST(a_grasp_takes_its_stamp_and_its_lookup) {
    ft::Tree tree;
    drive_cart(tree);
    ft::ReparentOptions dropped;
    dropped.stamp = 1s;
    tree.reparent("lidar", "map", dropped);
    assert_near(x_of(tree.lookup("map", "lidar", 500ms)), 1.5, 1e-12);
    assert_near(x_of(tree.lookup("map", "lidar", 2s)), 2, 1e-12);

    ft::AttachOptions when_seen;
    when_seen.lookup = 1s;
    tree.set({ft::Frame{"earth", "", {}, FTREE_ROOT}});
    tree.attach("cart", "earth", along_x(100), when_seen);
    assert_near(x_of(tree.lookup("earth", "map")), 99, 1e-12);
    tree.clear_history({"cart"});
    ck_assert_uint_eq(info_of(tree, "cart").samples, 0);
}
END_TEST

START_TEST(a_frame_with_a_ttl_expires) {
    ft::Tree tree;
    tree.publish("person", "map", along_x(1), {0s, 1ms});
    ck_assert(info_of(tree, "person").frame.expires);
    std::this_thread::sleep_for(3ms);
    tree.expire();
    ck_assert(!tree.try_lookup("map", "person"));
}
END_TEST

START_TEST(prepared_handles_outlive_their_tree_and_check_sizes) {
    auto tree = std::make_unique<ft::Tree>();
    ft::JointSet joints = tree->prepare_joints({"rail"});
    ft::Query query = tree->prepare_query("base", {"slide", "base"});
    assert_throws(FTREE_UNKNOWN_FRAME, query.read());
    tree->set({slide()});
    ft::Tree moved = std::move(*tree);
    assert_throws(FTREE_INVALID, tree->frames());
    moved = ft::Tree();

    joints.write({1}, 1s);
    joints.write(std::vector{3.0}, 2s);
    std::array<ft::Pose, 2> poses;
    ck_assert(query.read_into(poses, 1500ms).stamp == ft::Time(1500ms));
    ck_assert(poses[0].translation.x == 2 && query.read().at(0).translation.x == 3);
    assert_throws(FTREE_INVALID, joints.write({1, 2}));
    assert_throws(FTREE_INVALID, query.read_into({poses.data(), 1}));
}
END_TEST

TCase *tree_tests() {
    TCase *cases = tcase_create("tree");
    for (const TTest *test :
         {a_tree_answers_every_read, the_options_of_a_lookup_take_effect,
          scale_is_never_dropped_silently, a_name_with_a_nul_does_not_mean_a_shorter_name,
          a_listed_frame_can_be_set_again, edits_report_what_they_did,
          a_grasp_takes_its_stamp_and_its_lookup, a_frame_with_a_ttl_expires,
          prepared_handles_outlive_their_tree_and_check_sizes})
        tcase_add_test(cases, test);
    return cases;
}
