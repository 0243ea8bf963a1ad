// Forward kinematics in other libraries. Each is a shared library of its own, so that its compiler
// options and its copy of Eigen stay apart from the rest. This header includes nothing of
// frametree's, because Pinocchio takes long to compile again.
#ifndef TESTS_BENCH_PEERS_KINEMATICS_HPP
#define TESTS_BENCH_PEERS_KINEMATICS_HPP

#include <array>
#include <memory>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

struct KinematicsModel {
    std::string urdf_path;
    std::vector<std::string> joints; // every moving joint, including the mimic joints
    std::vector<std::string> links;
};

class Kinematics {
  public:
    virtual ~Kinematics() = default;
    // Takes a position for each of the model's joints, and computes the pose of every link.
    virtual void update(const double *positions) = 0;
    // Returns a link's pose in the root: the translation, then the quaternion as x, y, z, w.
    virtual std::array<double, 7> pose(size_t link) const = 0;
};

std::unique_ptr<Kinematics> load_mujoco(const KinematicsModel &robot);
std::unique_ptr<Kinematics> load_pinocchio(const KinematicsModel &robot);

#pragma GCC visibility pop

#endif
