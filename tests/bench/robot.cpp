#include "tests/bench/robot.hpp"

#include "tests/support/random.h"

extern "C" {
#include "client/formats/models/formats.h"
}

#include <algorithm>
#include <cstring>

static std::shared_ptr<model> read_model(const std::string &path) {
    std::shared_ptr<model> parsed(new model{}, [](model *m) {
        model_clear(m);
        delete m;
    });
    model_file file{};
    file.path = path.c_str();
    require(model_read_file(parsed.get(), file), parsed->problem);
    return parsed;
}

Robot::Robot(const RobotFile &file) : file(file), parsed(read_model(data_path(file.path))) {
    std::vector<model_entry> entries(parsed->entries, parsed->entries + parsed->count);
    std::stable_sort(entries.begin(), entries.end(),
                     [](const auto &a, const auto &b) { return a.depth < b.depth; });
    for (const model_entry &entry : entries) {
        frames.push_back(entry.frame);
        links.push_back(entry.frame.name);
    }
    // The joints keep the order of the file, as in a driver's messages.
    for (size_t i = 0; i < parsed->count; i++) {
        const ftree_frame &frame = parsed->entries[i].frame;
        if (frame.kind == FTREE_JOINT && !frame.joint.mimic)
            joints.push_back(frame.joint.name);
    }
}

ftree_time Robot::stamp(int tick) {
    return (100000 + static_cast<ftree_time>(tick)) * 1000000;
}

std::vector<ftree_time> Robot::random_instants(size_t count, uint64_t &seed) {
    std::vector<ftree_time> instants(count);
    ftree_time first = stamp(FILL_TICKS - HISTORY_TICKS), span = stamp(FILL_TICKS - 1) - first;
    for (ftree_time &instant : instants)
        instant =
            first + static_cast<ftree_time>(random_between(&seed, 0, static_cast<double>(span)));
    return instants;
}

const ftree_frame &Robot::frame_of(const char *joint) const {
    return *std::find_if(frames.begin(), frames.end(), [&](const ftree_frame &frame) {
        return frame.kind == FTREE_JOINT && strcmp(frame.joint.name, joint) == 0;
    });
}

// Each joint swings between its limits, with a frequency and a phase of its own.
double Robot::position(const ftree_frame &frame, int tick) const {
    const ftree_joint &joint = frame.joint;
    if (joint.mimic)
        return joint.multiplier * position(frame_of(joint.mimic), tick) + joint.offset;
    auto index = static_cast<double>(&frame - frames.data());
    double lower = joint.has_lower ? joint.lower : -M_PI;
    double upper = joint.has_upper ? joint.upper : M_PI;
    return lower + (upper - lower) * (1 + sin((1 + 0.03 * index) * tick * 1e-3 + index)) / 2;
}

ftree_pose Robot::pose(const ftree_frame &frame, int tick) const {
    if (frame.kind != FTREE_JOINT)
        return frame.transform.pose;
    const ftree_vec3 &axis = frame.joint.axis;
    ftree_vec3 along = ftree_vec3_scale(axis, position(frame, tick) / ftree_vec3_length(axis));
    ftree_pose motion = ftree_pose_identity();
    if (frame.joint.type == FTREE_PRISMATIC)
        motion.translation = along;
    else
        motion.rotation = ftree_quat_from_rotation_vector(along);
    return ftree_pose_compose(frame.transform.pose, motion);
}

std::vector<ftree_position> Robot::state(int tick) const {
    std::vector<ftree_position> positions(joints.size());
    for (size_t i = 0; i < joints.size(); i++)
        positions[i] = {joints[i], position(frame_of(joints[i]), tick)};
    return positions;
}

Tree Robot::make_tree() const {
    Tree tree = ::make_tree();
    ftree_error error;
    require(ftree_tree_set(tree.get(), frames.data(), frames.size(), nullptr, &error), error);
    return tree;
}

void Robot::write(ftree_tree *tree, const std::vector<ftree_position> &state, int tick) {
    ftree_write_options options = stamped(stamp(tick));
    ftree_error error;
    require(ftree_tree_set_joints(tree, state.data(), state.size(), &options, &error), error);
}

void Robot::fill(ftree_tree *tree) const {
    for (int tick = 0; tick < FILL_TICKS; tick++)
        write(tree, state(tick), tick);
}

void Robot::report(const std::string &work, const std::string &peer, Timings seconds,
                   double factor) const {
    report_faster(file.label + (": " + work), peer, seconds, file.has_goals ? factor : NO_GOAL);
}
