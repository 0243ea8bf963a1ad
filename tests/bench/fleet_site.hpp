// A broker, some robots and a hub that follows them, all on one machine. Each daemon has a Unix
// socket, as it would beside its frametree-fleet.
#ifndef TESTS_BENCH_FLEET_SITE_HPP
#define TESTS_BENCH_FLEET_SITE_HPP

#include "tests/bench/fixtures.hpp"

constexpr size_t FLEET_JOINTS = 30;

bool can_run_fleet();
ftree_time wall_clock_now();
// Subscribes to the subject, and returns the bytes that the broker sends in that time.
double count_broker_bytes(int port, const char *subject, double seconds);

// A chain of joints.
struct FleetRobot {
    FleetRobot(const std::string &owner, int port);
    void start_fleet(int port);
    void move();
    // Hangs a new frame under the last link, and returns its name at the hub.
    std::string add_frame();

    std::string name, imported_tip;
    std::vector<std::string> links; // the base comes first
    Folder folder;
    Daemon daemon;
    Client client;
    std::unique_ptr<Child> fleet;
    int added = 0;
};

struct Site {
    // Returns once the hub has every robot.
    explicit Site(int count);
    // Starts it with an empty store.
    void start_broker();
    // Waits until the hub has the frame, with fresh poses.
    void wait_for(const std::string &frame) const;

    Folder folder;
    int port, starts = 0;
    std::unique_ptr<Child> broker;
    Daemon hub;
    std::unique_ptr<Child> hub_fleet;
    std::vector<std::unique_ptr<FleetRobot>> robots;
};

#endif
