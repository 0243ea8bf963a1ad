// Many connections: idle, and subscribed.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/fixtures.hpp"

#include <algorithm>
#include <cstring>
#include <future>
#include <poll.h>
#include <sys/socket.h>
#include <thread>

using namespace std::chrono_literals;

static constexpr int CLIENTS = 100, JOINTS = 30;

static ftree_time wall_clock() {
    return std::chrono::system_clock::now().time_since_epoch() / 1ns;
}

// A chain of joints, each named as its frame.
class JointChain {
  public:
    explicit JointChain(const Daemon &daemon) : client(daemon.connect()), names(JOINTS) {
        std::vector<ftree_frame> frames(JOINTS);
        for (int i = 0; i < JOINTS; i++) {
            names[i] = text("link_%d", i);
            sources[i] = positions[i].joint = frames[i].name = frames[i].joint.name =
                names[i].c_str();
            frames[i].parent = i ? sources[i - 1] : "base";
            frames[i].kind = FTREE_JOINT;
            frames[i].joint.axis = {0, 0, 1};
            frames[i].transform = ftree_rigid({{0.1, 0, 0}, ftree_quat_about_x(0.5)});
        }
        require(ftree_client_set(client.get(), frames.data(), JOINTS, nullptr, &error), error);
    }

    void move() {
        ftree_write_options options = stamped(wall_clock());
        for (int i = 0; i < JOINTS; i++)
            positions[i].position = sin(now() + i);
        require(ftree_client_set_joints(client.get(), positions, JOINTS, &options, &error), error);
    }

    const char *sources[JOINTS]{};

  private:
    Client client;
    std::vector<std::string> names;
    ftree_position positions[JOINTS]{};
    ftree_error error{};
};

void bench_idle() {
    Folder folder;
    Daemon daemon(folder.path + "/frames.db");
    JointChain(daemon).move();
    std::vector<Client> clients;
    std::generate_n(std::back_inserter(clients), CLIENTS, [&] { return daemon.connect(); });
    std::this_thread::sleep_for(2500ms); // the sample is saved meanwhile
    long before = daemon.context_switches();
    std::this_thread::sleep_for(5s);
    long wakes = daemon.context_switches() - before;
    report("wake-ups in 5 s, idle with 100 connections", text("%ld", wakes), "", "", "none",
           wakes == 0);
}

struct Subscriber {
    Client client;
    const char *tip;
    std::vector<double> delays;

    static void on_result(void *context, const char *source, const ftree_result *result,
                          const ftree_error *) {
        auto *self = static_cast<Subscriber *>(context);
        if (result && result->has_stamp && strcmp(source, self->tip) == 0)
            self->delays.push_back(static_cast<double>(wall_clock() - result->stamp) * 1e-9);
    }
};

// Reads for every subscriber but the first, which never reads.
static void listen_for(double seconds, std::vector<Subscriber> &subscribers) {
    std::vector<pollfd> sockets(subscribers.size(), {-1, POLLIN, 0});
    for (size_t i = 1; i < subscribers.size(); i++) {
        sockets[i].fd = ftree_client_fd(subscribers[i].client.get());
        subscribers[i].delays.clear();
    }
    ftree_error error;
    for (double end = now() + seconds; now() < end;) {
        poll(sockets.data(), sockets.size(), 10);
        for (size_t i = 1; i < subscribers.size(); i++)
            if (sockets[i].revents)
                require(ftree_client_step(subscribers[i].client.get(), 0, &error), error);
    }
}

// Each subscriber asks for all 30 links. The history is full before the measurement starts, and
// the socket of the one that never reads fills before it ends.
void bench_fanout() {
    constexpr int SETTLING = 3, MEASURING = 20;
    Folder folder;
    Daemon daemon(folder.path + "/frames.db", "1");
    JointChain chain(daemon);
    std::vector<Subscriber> subscribers;
    subscribers.reserve(CLIENTS);
    ftree_subscribe_options options{};
    options.max_rate = 100;
    ftree_error error;
    for (int i = 0; i < CLIENTS; i++) {
        subscribers.push_back({daemon.connect(), chain.sources[JOINTS - 1], {}});
        require(ftree_client_subscribe(subscribers[i].client.get(), "base", chain.sources, JOINTS,
                                       &options, Subscriber::on_result, &subscribers[i], nullptr,
                                       &error),
                error);
    }
    int small = 4096;
    setsockopt(ftree_client_fd(subscribers[0].client.get()), SOL_SOCKET, SO_RCVBUF, &small,
               sizeof small);

    auto publisher = std::async(std::launch::async, [&] {
        auto start = std::chrono::steady_clock::now();
        for (int tick = 0; tick < 1000 * (SETTLING + MEASURING); tick++) {
            std::this_thread::sleep_until(start + tick * 1ms);
            chain.move();
        }
        require(std::chrono::steady_clock::now() - start < (SETTLING + MEASURING) * 1010ms,
                "the publisher could not hold 1 kHz");
    });
    listen_for(SETTLING, subscribers);
    double before = daemon.resident_bytes();
    listen_for(MEASURING, subscribers);
    double growth = (daemon.resident_bytes() - before) / 1024;
    publisher.get();

    std::vector<double> delays;
    double slowest = INFINITY;
    for (int i = 1; i < CLIENTS; i++) {
        const std::vector<double> &own = subscribers[i].delays;
        delays.insert(delays.end(), own.begin(), own.end());
        slowest = fmin(slowest, static_cast<double>(own.size()) / MEASURING);
    }
    double p99 = quantile(delays, 0.99);
    report("30 joints at 1 kHz to 100 subscribers: delay, p99", duration_text(p99), "", "",
           "under 15 ms", p99 < 0.015);
    report("the same: the slowest reader, limited to 100 Hz", text("%.1f Hz", slowest), "", "",
           "at least 98 Hz", slowest >= 98);
    report("the same: the daemon's growth in 20 s", text("%.0f KiB", growth), "", "",
           "under 512 KiB", growth < 512);
}
