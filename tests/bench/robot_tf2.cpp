// tf2 gets what robot_state_publisher would send it: the fixed joints once, and a transform for
// each moving joint in every state. Computing those transforms is not part of its time.
#include "tests/bench/robot_tf2.hpp"

#include "tests/bench/tf2.hpp"

#include <algorithm>

namespace {

using Messages = std::vector<geometry_msgs::TransformStamped>;
using Poses = std::vector<ftree_pose>;

Messages messages_of(const Robot &robot, ftree_kind kind, int tick) {
    Messages messages;
    for (const ftree_frame &frame : robot.frames)
        if (frame.kind == kind)
            messages.push_back(
                to_message({frame.name, frame.parent, ftree_rigid(robot.pose(frame, tick)), true,
                            Robot::stamp(tick)}));
    return messages;
}

// One robot with a full history, in both libraries. Each function that times returns seconds.
struct Histories {
    explicit Histories(const Robot &robot) : robot(robot) {
        write_tf2(messages_of(robot, FTREE_STATIC, 0), true);
        our_bytes = heap_growth([&] { robot.fill(tree.get()); });
        tf2_bytes = heap_growth([&] {
            for (int tick = 0; tick < Robot::FILL_TICKS; tick++)
                write_tf2(messages_of(robot, FTREE_JOINT, tick));
        });
    }

    void write_tf2(const Messages &messages, bool is_static = false) {
        for (const auto &message : messages)
            require(buffer.setTransform(message, authority, is_static), "tf2 refused a sample");
    }

    // An instant of 0 means the common time.
    ftree_pose look_up(ftree_time instant) {
        set_time(options, instant);
        require(ftree_tree_lookup(tree.get(), target.c_str(), source.c_str(), &options, &result,
                                  &error),
                error);
        return result.transform.pose;
    }

    ftree_pose look_up_tf2(ftree_time instant) const {
        return to_pose(buffer.lookupTransform(target, source, to_ros(instant)));
    }

    const Robot &robot;
    const std::string target = robot.file.target, source = robot.file.source, authority = "bench";
    Tree tree = robot.make_tree();
    tf2::BufferCore buffer;
    double our_bytes, tf2_bytes;
    int next_tick = Robot::FILL_TICKS;
    ftree_lookup_options options{};
    ftree_result result{};
    ftree_error error{};
};

// Every run has new instants. `ours` fills `poses`, and tf2 then answers the same instants.
template <typename Ours> Timings time_instants(Histories &both, bool sorted, Ours &&ours) {
    constexpr size_t COUNT = 5000;
    uint64_t seed = sorted ? 2 : 1;
    std::vector<ftree_time> instants;
    Poses poses(COUNT), expected(COUNT);
    auto our_run = [&] {
        instants = Robot::random_instants(COUNT, seed);
        if (sorted)
            std::sort(instants.begin(), instants.end());
        return seconds_of([&] { ours(instants, poses); }) / COUNT;
    };
    auto tf2_run = [&] {
        double seconds = seconds_of([&] {
            for (size_t i = 0; i < COUNT; i++)
                expected[i] = both.look_up_tf2(instants[i]);
        });
        require_equal(poses, expected, "tf2");
        return seconds / COUNT;
    };
    return alternate(our_run, tf2_run);
}

Timings time_lookups(Histories &both) {
    return time_instants(both, false, [&](const auto &instants, Poses &poses) {
        for (size_t i = 0; i < instants.size(); i++)
            poses[i] = both.look_up(instants[i]);
    });
}

Timings time_trajectories(Histories &both) {
    return time_instants(both, true, [&](const auto &instants, Poses &poses) {
        require(ftree_tree_trajectory(both.tree.get(), both.target.c_str(), both.source.c_str(),
                                      instants.data(), instants.size(), nullptr, poses.data(),
                                      &both.error),
                both.error);
    });
}

// The answer at the common time changes only with a write, so a new state comes before each
// lookup. Only the lookup is timed, and the cost of reading the clock is subtracted.
template <typename Write, typename LookUp>
double time_after_writes(Poses &poses, Write &&write, LookUp &&look_up) {
    std::vector<double> lookups(poses.size()), clock_reads(poses.size());
    for (size_t i = 0; i < poses.size(); i++) {
        write(static_cast<int>(i));
        clock_reads[i] = seconds_of([] {});
        lookups[i] = seconds_of([&] { poses[i] = look_up(); });
    }
    return interquartile_mean(lookups) - interquartile_mean(clock_reads);
}

Timings time_common(Histories &both) {
    constexpr int COUNT = 500;
    Poses poses(COUNT), expected(COUNT);
    auto our_run = [&] {
        auto write = [&](int i) {
            Robot::write(both.tree.get(), both.robot.state(both.next_tick + i), both.next_tick + i);
        };
        return time_after_writes(poses, write, [&] { return both.look_up(0); });
    };
    auto tf2_run = [&] {
        auto write = [&](int i) {
            both.write_tf2(messages_of(both.robot, FTREE_JOINT, both.next_tick + i));
        };
        double seconds = time_after_writes(expected, write, [&] { return both.look_up_tf2(0); });
        require_equal(poses, expected, "tf2");
        both.next_tick += COUNT;
        return seconds;
    };
    return alternate(our_run, tf2_run);
}

Timings time_writes(Histories &both) {
    constexpr int COUNT = 100;
    std::vector<std::vector<ftree_position>> states(COUNT);
    std::vector<Messages> messages(COUNT);
    auto our_run = [&] {
        for (int i = 0; i < COUNT; i++)
            states[i] = both.robot.state(both.next_tick + i);
        double start = now();
        for (int i = 0; i < COUNT; i++)
            Robot::write(both.tree.get(), states[i], both.next_tick + i);
        return (now() - start) / COUNT;
    };
    auto tf2_run = [&] {
        for (int i = 0; i < COUNT; i++)
            messages[i] = messages_of(both.robot, FTREE_JOINT, both.next_tick + i);
        double seconds = seconds_of([&] {
            for (const Messages &state : messages)
                both.write_tf2(state);
        });
        require_equal({both.look_up(0)}, {both.look_up_tf2(0)}, "tf2");
        both.next_tick += COUNT;
        return seconds / COUNT;
    };
    return alternate(our_run, tf2_run, 101);
}

void report_memory(const Histories &both) {
    constexpr double GOAL = 16;
    const RobotFile &file = both.robot.file;
    auto samples = static_cast<double>(Robot::HISTORY_TICKS * both.robot.joints.size());
    double ours = both.our_bytes / samples, theirs = both.tf2_bytes / samples;
    report(text("%s: memory for a joint's sample", file.label), text("%.1f B", ours),
           text("tf2 %.0f B", theirs), text("%.2fx as much", ours / theirs),
           file.has_goals ? text("at most %g B", GOAL) : "", !file.has_goals || ours <= GOAL);
}

} // namespace

void compare_with_tf2(const Robot &robot) {
    Histories both(robot);
    // These two come first, because writes move the history away from the random instants.
    robot.report("lookup at an instant", "tf2", time_lookups(both), 10);
    robot.report("trajectory, each instant", "tf2", time_trajectories(both), 20);
    robot.report("lookup at the common time", "tf2", time_common(both), 4);
    robot.report("writing one joint state", "tf2", time_writes(both), 10);
    report_memory(both);
}
