// Robots that share their frames with a hub. Each has a real daemon and a real frametree-fleet.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/fleet_site.hpp"

#include <algorithm>
#include <csignal>
#include <fstream>
#include <future>
#include <thread>
#include <unistd.h>

using namespace std::chrono_literals;

static constexpr int RATE = 50, SECONDS = 9;

static double processor_seconds(pid_t process) {
    clockid_t clock;
    timespec time{};
    require(clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &time) == 0,
            "a process has ended");
    return static_cast<double>(time.tv_nsec) / 1e9 + static_cast<double>(time.tv_sec);
}

static double resident_megabytes(pid_t process) {
    double size = 0, pages = 0;
    std::ifstream(text("/proc/%d/statm", process)) >> size >> pages;
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

// Each robot has a thread, and their writes are spread evenly over the period.
static void drive(Site &site) {
    auto start = std::chrono::steady_clock::now() + 100ms;
    auto period = 1000000000ns / RATE;
    auto count = static_cast<int>(site.robots.size());
    std::vector<std::future<void>> threads(count);
    for (int i = 0; i < count; i++)
        threads[i] = std::async(std::launch::async, [=, &site] {
            for (int tick = 0; tick < RATE * SECONDS; tick++) {
                std::this_thread::sleep_until(start + tick * period + i * period / count);
                site.robots[i]->move();
            }
        });
    for (auto &thread : threads)
        thread.get();
    require(std::chrono::steady_clock::now() - start < SECONDS * 1010ms,
            "the robots could not hold their rate");
}

static void note_delay(void *delays, const char *, const ftree_result *result,
                       const ftree_error *) {
    if (result && result->has_stamp)
        static_cast<std::vector<double> *>(delays)->push_back(
            static_cast<double>(wall_clock_now() - result->stamp) * 1e-9);
}

// Gives the time from each write to the hub's notification of that robot's last link.
static std::vector<double> measure_delays(Site &site) {
    std::vector<const char *> tips;
    tips.reserve(site.robots.size());
    for (const auto &robot : site.robots)
        tips.push_back(robot->imported_tip.c_str());
    std::vector<double> delays;
    Client client = site.hub.connect();
    ftree_error error;
    require(ftree_client_subscribe(client.get(), nullptr, tips.data(), tips.size(), nullptr,
                                   note_delay, &delays, nullptr, &error),
            error);
    while (delays.size() < tips.size())
        require(ftree_client_step(client.get(), 1, &error), error);
    delays.clear();
    auto driver = std::async(std::launch::async, drive, std::ref(site));
    while (driver.wait_for(0s) != std::future_status::ready)
        require(ftree_client_step(client.get(), 0.01, &error), error);
    driver.get();
    return delays;
}

// The hub's history is longer than the run, so it still has every sample that has arrived.
static double share_arrived(Site &site) {
    std::this_thread::sleep_for(100ms);
    ftree_error error;
    auto count = [](void *sum, const ftree_frame_info *info) {
        if (info->samples > 0) // The first sample is from the start.
            *static_cast<double *>(sum) += static_cast<double>(info->samples - 1);
    };
    double samples = 0;
    require(ftree_client_frames(site.hub.connect().get(), count, &samples, &error), error);
    return samples / static_cast<double>(site.robots.size() * FLEET_JOINTS * RATE * SECONDS);
}

// The size in CDR of one tf2_msgs/TFMessage with a robot's links, without the headers of DDS.
static size_t tf_message_bytes(const FleetRobot &robot) {
    size_t size = 4;
    auto add = [&](size_t alignment, size_t bytes) {
        size = (size + alignment - 1) / alignment * alignment + bytes;
    };
    for (size_t i = 1; i < robot.links.size(); i++) {
        add(4, 8);
        add(4, 4 + robot.links[i - 1].size() + 1);
        add(4, 4 + robot.links[i].size() + 1);
        add(8, 7 * sizeof(double));
    }
    return 4 + size;
}

static void bench_few() {
    Site site(5);
    auto bytes = std::async(std::launch::async, count_broker_bytes, site.port, "ft.r0.>", SECONDS);
    std::vector<double> delays = measure_delays(site);
    double p99 = quantile(delays, 0.99);
    report("fleet of 5, 30 joints at 50 Hz: write to hub, median",
           duration_text(quantile(delays, 0.5)), "", "", "", true);
    report("the same: p99", duration_text(p99), "", "", "under 20 ms", p99 < 0.02);
    double ours = bytes.get() / SECONDS;
    auto tf = static_cast<double>(tf_message_bytes(*site.robots[0]) * RATE);
    report("the same: one robot's traffic", text("%.1f kB/s", ours / 1e3),
           text("tf %.1f kB/s", tf / 1e3), text("%.1f× as small", tf / ours), "", true);
}

static void bench_many() {
    Site site(50);
    std::pair<const char *, pid_t> parts[] = {
        {"the hub's daemon", site.hub.id()},
        {"the hub's frametree-fleet", site.hub_fleet->id()},
        {"the broker", site.broker->id()},
        {"a robot's frametree-fleet", site.robots[0]->fleet->id()}};
    std::vector<double> before;
    for (const auto &part : parts)
        before.push_back(processor_seconds(part.second));
    double p99 = quantile(measure_delays(site), 0.99), arrived = share_arrived(site);
    report("fleet of 50: samples that reach the hub", text("%.2f%%", 100 * arrived), "", "",
           "at least 99%", arrived >= 0.99);
    report("the same: write to hub, p99", duration_text(p99), "", "", "under 100 ms", p99 < 0.1);
    for (size_t i = 0; i < before.size(); i++) {
        double share = (processor_seconds(parts[i].second) - before[i]) / SECONDS;
        report(text("the same: %s", parts[i].first), text("%.1f%% of a core", 100 * share), "",
               text("%.0f MB", resident_megabytes(parts[i].second)), "", true);
    }
}

// The robot changes during the outage. The time runs from its end until the hub has the change.
static void report_recovery(const char *what, Site &site, const std::function<void()> &begin,
                            const std::function<void()> &end) {
    FleetRobot &robot = *site.robots[0];
    begin();
    std::string added = robot.add_frame();
    robot.move();
    end();
    double seconds = seconds_of([&] { site.wait_for(added); });
    report(text("fleet recovers from %s", what), duration_text(seconds), "", "", "under 5 s",
           seconds < 5);
}

static void bench_recovery() {
    Site site(1);
    FleetRobot &robot = *site.robots[0];
    report_recovery(
        "an empty broker", site, [&] { site.broker.reset(); }, [&] { site.start_broker(); });
    report_recovery(
        "a broker that froze for 5 s", site, [&] { kill(site.broker->id(), SIGSTOP); },
        [&] {
            std::this_thread::sleep_for(5s);
            kill(site.broker->id(), SIGCONT);
        });
    report_recovery(
        "a killed frametree-fleet", site, [&] { kill(robot.fleet->id(), SIGKILL); },
        [&] { robot.start_fleet(site.port); });
}

void bench_fleet() {
    if (!can_run_fleet()) {
        report_skipped("fleet", "needs the packages nats-server and libnats-dev");
        return;
    }
    bench_few();
    bench_many();
    bench_recovery();
}
