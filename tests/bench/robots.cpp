// Real robots in an embedded tree.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/robot_kinematics.hpp"
#include "tests/bench/robot_tf2.hpp"

#include <filesystem>

static constexpr RobotFile ROBOTS[] = {
    {"humanoid", "urdf/g1_29dof.urdf", "right_rubber_hand", "left_ankle_roll_link", true},
    {"arm", "urdf/panda.urdf", "panda_link0", "panda_hand_tcp", false},
    {"hand", "urdf/inspire_hand_left.urdf", "left_index_force_sensor_3",
     "left_thumb_force_sensor_4", false}};

void bench_robots() {
    for (const RobotFile &file : ROBOTS) {
        if (!std::filesystem::exists(data_path(file.path))) {
            report_skipped(file.label, text("needs %s in FRAMETREE_TEST_DATA", file.path));
            continue;
        }
        Robot robot(file);
        compare_with_tf2(robot);
        compare_kinematics(robot);
    }
}
