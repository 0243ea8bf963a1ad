#include "tests/bench/fleet_site.hpp"

#include <chrono>
#include <cmath>
#include <filesystem>
#include <netinet/in.h>
#include <poll.h>
#include <unistd.h>

static constexpr const char *FLEET = BUILD_FOLDER "/bin/frametree-fleet";
static constexpr const char *NATS_SERVER = "/usr/sbin/nats-server";

bool can_run_fleet() {
    return access(FLEET, X_OK) == 0 && access(NATS_SERVER, X_OK) == 0;
}

ftree_time wall_clock_now() {
    return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

static sockaddr_in loopback(int port) {
    return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
}

static int free_port() {
    sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    require(bind(probe, reinterpret_cast<sockaddr *>(&address), size) == 0 &&
                getsockname(probe, reinterpret_cast<sockaddr *>(&address), &size) == 0,
            "cannot find a free port");
    close(probe);
    return ntohs(address.sin_port);
}

double count_broker_bytes(int port, const char *subject, double seconds) {
    sockaddr_in address = loopback(port);
    pollfd peer = {socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), POLLIN, 0};
    std::string hello = text("CONNECT {\"verbose\":false}\r\nSUB %s 1\r\n", subject);
    char buffer[1 << 16];
    require(connect(peer.fd, reinterpret_cast<sockaddr *>(&address), sizeof address) == 0 &&
                read(peer.fd, buffer, sizeof buffer) > 0 &&
                write(peer.fd, hello.data(), hello.size()) > 0,
            "cannot reach the broker");
    double bytes = 0;
    for (double end = now() + seconds; now() < end;) {
        ssize_t size = poll(&peer, 1, 10) > 0 ? read(peer.fd, buffer, sizeof buffer) : 0;
        require(size >= 0, "lost the broker");
        bytes += static_cast<double>(size);
    }
    close(peer.fd);
    return bytes;
}

static std::string socket_address(const Folder &folder) {
    return "unix:" + std::filesystem::relative(folder.path).string() + "/socket";
}

static std::vector<std::string> fleet_command(const Daemon &daemon, int port,
                                              const std::string &name) {
    return {FLEET,    "-s", daemon.address(), "--nats", text("nats://127.0.0.1:%d", port),
            "--name", name};
}

FleetRobot::FleetRobot(const std::string &owner, int port)
    : name(owner), links{"base"}, daemon(":memory:", "10", socket_address(folder)),
      client(daemon.connect()) {
    for (size_t i = 0; i < FLEET_JOINTS; i++)
        links.push_back(text("link_%zu", i));
    imported_tip = name + "/" + links.back();
    ftree_frame frames[FLEET_JOINTS]{};
    for (size_t i = 0; i < FLEET_JOINTS; i++) {
        frames[i].name = frames[i].joint.name = links[i + 1].c_str();
        frames[i].parent = links[i].c_str();
        frames[i].kind = FTREE_JOINT;
        frames[i].joint.axis = {0, 0, 1};
        frames[i].transform = ftree_rigid({{0.1, 0, 0}, ftree_quat_about_x(0.5)});
    }
    ftree_error error;
    require(ftree_client_set(client.get(), frames, FLEET_JOINTS, nullptr, &error), error);
    move();
    start_fleet(port);
}

void FleetRobot::start_fleet(int port) {
    fleet = std::make_unique<Child>(fleet_command(daemon, port, name));
}

void FleetRobot::move() {
    ftree_position positions[FLEET_JOINTS];
    for (size_t i = 0; i < FLEET_JOINTS; i++)
        positions[i] = {links[i + 1].c_str(), sin(now() + static_cast<double>(i))};
    ftree_write_options options = stamped(wall_clock_now());
    ftree_error error;
    require(ftree_client_set_joints(client.get(), positions, FLEET_JOINTS, &options, &error),
            error);
}

std::string FleetRobot::add_frame() {
    std::string tool = text("tool_%d", added++);
    ftree_frame frame{};
    frame.name = tool.c_str();
    frame.parent = links.back().c_str();
    frame.transform = ftree_rigid(ftree_pose_identity());
    ftree_error error;
    require(ftree_client_set(client.get(), &frame, 1, nullptr, &error), error);
    return name + "/" + tool;
}

Site::Site(int count)
    : port(free_port()), hub(folder.path + "/hub.db", "60", socket_address(folder)) {
    start_broker();
    std::vector<std::string> command = fleet_command(hub, port, "hub");
    command.insert(command.end(), {"--follow", "*"});
    hub_fleet = std::make_unique<Child>(command);
    for (int i = 0; i < count; i++)
        robots.push_back(std::make_unique<FleetRobot>(text("r%d", i), port));
    for (const auto &robot : robots)
        wait_for(robot->imported_tip);
}

void Site::start_broker() {
    broker = std::make_unique<Child>(
        std::vector<std::string>{NATS_SERVER, "-a", "127.0.0.1", "-p", std::to_string(port), "-js",
                                 "-sd", text("%s/store%d", folder.path.c_str(), starts++)});
}

void Site::wait_for(const std::string &frame) const {
    ftree_lookup_options options{};
    options.timeout = options.max_age = 30;
    ftree_result result;
    ftree_error error;
    require(
        ftree_client_lookup(hub.connect().get(), nullptr, frame.c_str(), &options, &result, &error),
        error);
}
