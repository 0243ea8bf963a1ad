#include "tests/bench/peers/kinematics.hpp"

#include <fstream>
#include <mujoco/mujoco.h>
#include <sstream>
#include <stdexcept>

namespace {

// The meshes are not there to load. Without shapes, mj_kinematics also has less to do.
std::string read_without_shapes(const std::string &path) {
    std::ostringstream file;
    file << std::ifstream(path).rdbuf();
    std::string urdf = file.str();
    for (const std::string name : {"visual", "collision"}) {
        std::string open = "<" + name, close = "</" + name + ">";
        for (size_t end; (end = urdf.find(close)) != std::string::npos;) {
            size_t start = urdf.rfind(open, end);
            urdf.erase(start, end + close.size() - start);
        }
    }
    return urdf;
}

mjModel *compile(const std::string &urdf) {
    char problem[512] = "";
    std::unique_ptr<mjSpec, decltype(&mj_deleteSpec)> spec(
        mj_parseXMLString(urdf.c_str(), nullptr, problem, sizeof problem), mj_deleteSpec);
    if (!spec)
        throw std::runtime_error(std::string("MuJoCo: ") + problem);
    spec->compiler.fusestatic = false; // A link on a fixed joint needs a pose too.
    spec->compiler.balanceinertia = true;
    mjModel *model = mj_compile(spec.get(), nullptr);
    if (!model)
        throw std::runtime_error(std::string("MuJoCo: ") + mjs_getError(spec.get()));
    return model;
}

class Mujoco final : public Kinematics {
  public:
    explicit Mujoco(const KinematicsModel &robot)
        : model(compile(read_without_shapes(robot.urdf_path)), mj_deleteModel),
          data(mj_makeData(model.get()), mj_deleteData) {
        for (const std::string &joint : robot.joints)
            q_indices.push_back(model->jnt_qposadr[id_of(mjOBJ_JOINT, joint)]);
        for (const std::string &link : robot.links)
            bodies.push_back(id_of(mjOBJ_BODY, link));
    }

    void update(const double *positions) override {
        for (size_t i = 0; i < q_indices.size(); i++)
            data->qpos[q_indices[i]] = positions[i];
        mj_kinematics(model.get(), data.get());
    }

    std::array<double, 7> pose(size_t link) const override {
        const mjtNum *t = data->xpos + 3 * bodies[link], *r = data->xquat + 4 * bodies[link];
        return {t[0], t[1], t[2], r[1], r[2], r[3], r[0]};
    }

  private:
    size_t id_of(mjtObj type, const std::string &name) const {
        int id = mj_name2id(model.get(), type, name.c_str());
        if (id < 0)
            throw std::runtime_error("MuJoCo has no " + name);
        return id;
    }

    std::unique_ptr<mjModel, decltype(&mj_deleteModel)> model;
    std::unique_ptr<mjData, decltype(&mj_deleteData)> data;
    std::vector<size_t> q_indices, bodies;
};

} // namespace

std::unique_ptr<Kinematics> load_mujoco(const KinematicsModel &robot) {
    return std::make_unique<Mujoco>(robot);
}
