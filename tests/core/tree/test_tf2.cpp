/* The same moving trees in ROS tf2 and in ours. They keep clear of the deliberate differences that
 * docs/reference/from-tf2.md lists: no stamp repeats or is 0, and parents form no loop. */
#include <tf2/buffer_core.h>
#include <tf2/exceptions.h>

#include "tests/core/tree/fixture.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace {

constexpr double TOLERANCE = 1e-9;
constexpr int FRAMES = 12, QUESTIONS = 300;
constexpr ftree_time START = 1000 * MILLISECOND, END = 5000 * MILLISECOND;

std::string name_of(int frame) {
    return "f" + std::to_string(frame);
}

ros::Time ros_time(ftree_when when) {
    return ros::Time().fromNSec(when.kind == FTREE_INSTANT ? when.instant : 0);
}

struct link_sample {
    int frame, parent;
    ftree_pose pose;
    ftree_time stamp, arrival;
};

struct left_right_trees {
    uint64_t seed;
    ftree_tree *ours = make_tree(100);
    tf2::BufferCore theirs{ros::Duration(100)};

    explicit left_right_trees(uint64_t first_seed) : seed(first_seed) {
        std::vector<link_sample> samples;
        for (int frame = 1; frame < FRAMES; frame++) {
            if (below(4) == 0)
                give({frame, parent_for(frame), random_pose(&seed), 0, 0}, true);
            else
                invent_motion(frame, samples);
        }
        std::stable_sort(samples.begin(), samples.end(),
                         [](const auto &a, const auto &b) { return a.arrival < b.arrival; });
        for (const link_sample &sample : samples)
            give(sample, false);
    }

    ~left_right_trees() {
        finish_tree(ours);
    }

    int below(int bound) {
        return random_below(&seed, bound);
    }

    int parent_for(int frame) {
        return below(2) ? frame - 1 : below(frame);
    }

    /* Every history covers START to END, and runs on for a time of its own. */
    void invent_motion(int frame, std::vector<link_sample> &samples) {
        link_sample sample = {frame, parent_for(frame), random_pose(&seed), START - below(1000), 0};
        double agility = below(2) ? 0.1 : 1.7;
        for (ftree_time end = END + below(500) * MILLISECOND;
             sample.stamp < end + 200 * MILLISECOND;
             sample.stamp += MILLISECOND + below(150 * MILLISECOND)) {
            ftree_quat turn = ftree_quat_from_rotation_vector(random_vector(&seed, agility));
            sample.pose.rotation =
                ftree_quat_scale(ftree_quat_mul(sample.pose.rotation, turn), below(2) ? 1 : -1);
            sample.pose.translation = random_vector(&seed, 3);
            sample.parent = below(15) ? sample.parent : parent_for(frame);
            sample.arrival = sample.stamp + (below(5) ? 0 : below(1000 * MILLISECOND));
            samples.push_back(sample);
        }
    }

    void give(const link_sample &sample, bool is_static) {
        geometry_msgs::TransformStamped message;
        const char *frame = (message.child_frame_id = name_of(sample.frame)).c_str();
        const char *parent = (message.header.frame_id = name_of(sample.parent)).c_str();
        message.header.stamp.fromNSec(sample.stamp);
        auto &t = message.transform.translation;
        auto &q = message.transform.rotation;
        const auto &[translation, rotation] = sample.pose;
        t.x = translation.x, t.y = translation.y, t.z = translation.z;
        q.x = rotation.x, q.y = rotation.y, q.z = rotation.z, q.w = rotation.w;
        expect(theirs.setTransform(message, "test", is_static), "tf2 refused a sample");
        if (is_static)
            set_static(ours, frame, parent, ftree_rigid(sample.pose));
        else
            publish_at(ours, frame, parent, sample.stamp, ftree_rigid(sample.pose));
    }

    ftree_when any_instant() {
        return ftree_at(START + (ftree_time)(random_bits(&seed) % (END - START)));
    }

    std::optional<geometry_msgs::TransformStamped>
    ask_tf2(const std::string &target, const std::string &source,
            const ftree_lookup_options &options) const {
        try {
            if (!options.fixed)
                return theirs.lookupTransform(target, source, ros_time(options.time));
            return theirs.lookupTransform(target, ros_time(options.time), source,
                                          ros_time(options.source_time), options.fixed);
        } catch (const tf2::ExtrapolationException &) {
            return std::nullopt;
        }
    }

    /* Of two different frames. False if both refuse. */
    bool compare(const ftree_lookup_options &options) {
        int first = below(FRAMES);
        std::string target = name_of(first),
                    source = name_of((first + 1 + below(FRAMES - 1)) % FRAMES);
        auto expected = ask_tf2(target, source, options);
        ftree_result result;
        ftree_status status =
            ftree_tree_lookup(ours, target.c_str(), source.c_str(), &options, &result, nullptr);
        expect(expected ? status == FTREE_OK : status == FTREE_TOO_OLD || status == FTREE_TOO_NEW,
               "'%s' in '%s' is %s, unlike in tf2", source.c_str(), target.c_str(),
               ftree_status_name(status));
        if (!expected)
            return false;
        const auto &t = expected->transform.translation;
        const auto &q = expected->transform.rotation;
        ftree_pose pose = result.transform.pose;
        assert_near(ftree_vec3_length(ftree_vec3_sub(pose.translation, {t.x, t.y, t.z})), 0,
                    TOLERANCE);
        assert_near(ftree_quat_angle_between(pose.rotation, {q.x, q.y, q.z, q.w}), 0, TOLERANCE);
        expect(options.fixed || result.stamp == (ftree_time)expected->header.stamp.toNSec(),
               "the stamp of '%s' in '%s' differs", source.c_str(), target.c_str());
        return true;
    }
};

} // namespace

START_TEST(an_instant_agrees_with_tf2) {
    left_right_trees trees(_i);
    ftree_lookup_options options = {};
    for (int i = 0; i < QUESTIONS; i++) {
        options.time = trees.any_instant();
        expect(trees.compare(options), "an instant within every history was refused");
    }
}
END_TEST

START_TEST(the_common_time_agrees_with_tf2) {
    left_right_trees trees(100 + _i);
    ftree_lookup_options options = {};
    options.time.kind = FTREE_COMMON;
    int answered = 0;
    for (int i = 0; i < QUESTIONS; i++)
        answered += trees.compare(options);
    ck_assert_int_gt(answered, QUESTIONS / 2);
}
END_TEST

START_TEST(a_lookup_through_a_fixed_frame_agrees_with_tf2) {
    left_right_trees trees(200 + _i);
    for (int i = 0; i < QUESTIONS; i++) {
        std::string fixed = name_of(trees.below(FRAMES));
        ftree_lookup_options options = {};
        options.fixed = fixed.c_str();
        options.time = trees.any_instant();
        options.source_time = trees.any_instant();
        expect(trees.compare(options), "an instant within every history was refused");
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tree against tf2");
    TCase *tests = tcase_create("tf2");
    tcase_add_loop_test(tests, an_instant_agrees_with_tf2, 0, 20);
    tcase_add_loop_test(tests, the_common_time_agrees_with_tf2, 0, 20);
    tcase_add_loop_test(tests, a_lookup_through_a_fixed_frame_agrees_with_tf2, 0, 20);
    suite_add_tcase(suite, tests);
    return suite;
}
