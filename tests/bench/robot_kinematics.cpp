// New joint positions, then the pose of every link in the root. frametree also stores each state in
// a full history and computes the mimic joints. The peers are given those joints' positions.
#include "tests/bench/robot_kinematics.hpp"

#include "tests/bench/peers/kinematics.hpp"

#include <frametree/query.h>

namespace {

using Poses = std::vector<ftree_pose>;
using Loader = std::unique_ptr<Kinematics> (*)(const KinematicsModel &);

#ifdef HAVE_MUJOCO
constexpr Loader MUJOCO = load_mujoco;
#else
constexpr Loader MUJOCO = nullptr;
#endif
#ifdef HAVE_PINOCCHIO
constexpr Loader PINOCCHIO = load_pinocchio;
#else
constexpr Loader PINOCCHIO = nullptr;
#endif

class ByName {
  public:
    using State = std::vector<ftree_position>;

    ByName(const Robot &robot, ftree_tree *tree) : robot(robot), tree(tree) {
    }

    State state(int tick) const {
        return robot.state(tick);
    }

    void update(const State &state, int tick, Poses &poses) {
        Robot::write(tree, state, tick);
        ftree_pose *next = poses.data();
        ftree_error error;
        require(ftree_tree_lookup_many(tree, robot.links[0], robot.links.data(), robot.links.size(),
                                       nullptr, store_pose, &next, &error),
                error);
        require(next == poses.data() + poses.size(), "a link has no pose");
    }

  private:
    static void store_pose(void *next, const char *, const ftree_result *result,
                           const ftree_error *) {
        if (result)
            *(*static_cast<ftree_pose **>(next))++ = result->transform.pose;
    }

    const Robot &robot;
    ftree_tree *tree;
};

class Prepared {
  public:
    using State = std::vector<double>;

    Prepared(const Robot &robot, ftree_tree *tree) : robot(robot) {
        ftree_joint_set *new_joints;
        require(ftree_tree_prepare_joints(tree, robot.joints.data(), robot.joints.size(),
                                          &new_joints, &error),
                error);
        joints.reset(new_joints);
        ftree_query *new_query;
        require(ftree_tree_prepare_query(tree, robot.links[0], robot.links.data(),
                                         robot.links.size(), &new_query, &error),
                error);
        query.reset(new_query);
    }

    State state(int tick) const {
        State positions;
        for (const ftree_position &each : robot.state(tick))
            positions.push_back(each.position);
        return positions;
    }

    void update(const State &state, int tick, Poses &poses) {
        ftree_write_options options = stamped(Robot::stamp(tick));
        require(ftree_joint_set_write(joints.get(), state.data(), &options, &error), error);
        require(ftree_query_read(query.get(), nullptr, poses.data(), nullptr, &error), error);
    }

  private:
    const Robot &robot;
    std::unique_ptr<ftree_joint_set, decltype(&ftree_joint_set_destroy)> joints{
        nullptr, ftree_joint_set_destroy};
    std::unique_ptr<ftree_query, decltype(&ftree_query_destroy)> query{nullptr,
                                                                       ftree_query_destroy};
    ftree_error error{};
};

class Peer {
  public:
    using State = std::vector<double>;

    Peer(const Robot &robot, Loader load) : robot(robot) {
        KinematicsModel model{
            data_path(robot.file.path), {}, {robot.links.begin(), robot.links.end()}};
        for (const ftree_frame &frame : robot.frames)
            if (frame.kind == FTREE_JOINT)
                model.joints.emplace_back(frame.joint.name);
        kinematics = load(model);
    }

    State state(int tick) const {
        State positions;
        for (const ftree_frame &frame : robot.frames)
            if (frame.kind == FTREE_JOINT)
                positions.push_back(robot.position(frame, tick));
        return positions;
    }

    // The poses stay in the peer's own arrays, where its users would read them.
    void update(const State &state, int, Poses &) {
        kinematics->update(state.data());
    }

    Poses poses() const {
        Poses all(robot.links.size());
        for (size_t link = 0; link < all.size(); link++) {
            std::array<double, 7> p = kinematics->pose(link);
            all[link] = {{p[0], p[1], p[2]}, {p[3], p[4], p[5], p[6]}};
        }
        return all;
    }

  private:
    const Robot &robot;
    std::unique_ptr<Kinematics> kinematics;
};

constexpr int STATES = 200; // in each run

// Returns the seconds for one state.
template <typename Side> double time_updates(Side &side, int first_tick, Poses &poses) {
    std::vector<typename Side::State> states(STATES);
    for (int i = 0; i < STATES; i++)
        states[i] = side.state(first_tick + i);
    double start = now();
    for (int i = 0; i < STATES; i++)
        side.update(states[i], first_tick + i, poses);
    return (now() - start) / STATES;
}

// Every run has new states, and ends with a comparison of every link's pose.
template <typename Ours>
void compare(const Robot &robot, const char *work, const char *name, Loader load, double factor) {
    if (!load) {
        report_skipped(text("%s: %s", robot.file.label, work), text("needs %s", name));
        return;
    }
    Tree tree = robot.make_tree();
    robot.fill(tree.get());
    Ours ours(robot, tree.get());
    Peer peer(robot, load);
    Poses poses(robot.links.size());
    int tick = Robot::FILL_TICKS;
    auto peer_run = [&] {
        double seconds = time_updates(peer, tick, poses);
        require_equal(poses, peer.poses(), name);
        tick += STATES;
        return seconds;
    };
    robot.report(work, name,
                 alternate([&] { return time_updates(ours, tick, poses); }, peer_run, 101), factor);
}

} // namespace

void compare_kinematics(const Robot &robot) {
    compare<ByName>(robot, "new state, every link, by name", "MuJoCo", MUJOCO, 0.8);
    compare<Prepared>(robot, "new state, every link, prepared", "Pinocchio", PINOCCHIO, 1);
}
