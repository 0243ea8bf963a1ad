#include "tests/bench/peers/kinematics.hpp"

#include <algorithm>
#include <pinocchio/algorithm/frames.hpp>
#include <pinocchio/parsers/urdf.hpp>

namespace {

class Pinocchio final : public Kinematics {
  public:
    explicit Pinocchio(const KinematicsModel &robot) {
        pinocchio::urdf::buildModel(robot.urdf_path, model);
        if (static_cast<size_t>(model.nq) != robot.joints.size())
            throw std::runtime_error("Pinocchio does not have one position for each joint");
        keep_only_link_frames();
        data = pinocchio::Data(model);
        q.resize(model.nq);
        for (const std::string &joint : robot.joints)
            q_indices.push_back(model.idx_qs.at(model.getJointId(joint)));
        for (const std::string &link : robot.links)
            frames.push_back(model.getBodyId(link));
    }

    void update(const double *positions) override {
        for (size_t i = 0; i < q_indices.size(); i++)
            q[q_indices[i]] = positions[i];
        pinocchio::forwardKinematics(model, data, q);
        pinocchio::updateFramePlacements(model, data);
    }

    std::array<double, 7> pose(size_t link) const override {
        const pinocchio::SE3 &placement = data.oMf.at(frames[link]);
        const Eigen::Vector3d &t = placement.translation();
        Eigen::Quaterniond r(placement.rotation());
        return {t.x(), t.y(), t.z(), r.x(), r.y(), r.z(), r.w()};
    }

  private:
    // The parser adds a frame for each joint too. Nobody asks for those here, so Pinocchio need not
    // place them. The first frame is the universe.
    void keep_only_link_frames() {
        auto is_joint = [](const pinocchio::Frame &frame) { return frame.type != pinocchio::BODY; };
        model.frames.erase(std::remove_if(model.frames.begin() + 1, model.frames.end(), is_joint),
                           model.frames.end());
        model.nframes = static_cast<int>(model.frames.size());
    }

    pinocchio::Model model;
    pinocchio::Data data;
    Eigen::VectorXd q;
    std::vector<int> q_indices;
    std::vector<pinocchio::FrameIndex> frames;
};

} // namespace

std::unique_ptr<Kinematics> load_pinocchio(const KinematicsModel &robot) {
    return std::make_unique<Pinocchio>(robot);
}
