// The past on disk: its size, the speed of reading it, and what it costs the live work.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/fixtures.hpp"

#include <atomic>
#include <cstring>
#include <filesystem>
#include <future>
#include <optional>
#include <random>
#include <thread>

static constexpr ftree_time MILLISECOND = 1000000;
static constexpr size_t JOINTS = 30, JOINTS_IN_LIMB = 10, MEMORY_TICKS = 10000;
static const std::vector<const char *> KEEP = {"--keep", "24h"};

// A base with three limbs of ten joints each, sampled at 1 kHz with up to 50 µs of jitter.
class KeptRobot {
  public:
    KeptRobot(size_t count, bool moving) : moves(moving) {
        start();
        std::vector<ftree_frame> frames(JOINTS);
        for (size_t i = 0; i < JOINTS; i++)
            names.push_back("joint" + std::to_string(i));
        for (size_t i = 0; i < JOINTS; i++) {
            frames[i].name = frames[i].joint.name = names[i].c_str();
            frames[i].parent = i % JOINTS_IN_LIMB ? names[i - 1].c_str() : "base";
            frames[i].kind = FTREE_JOINT;
            frames[i].transform = ftree_rigid({{0.1, 0, 0.2}, {0, 0, 0, 1}});
            frames[i].joint.type = FTREE_REVOLUTE;
            frames[i].joint.axis = {i % 2 ? 1.0 : 0.0, 0, i % 2 ? 0.0 : 1.0};
        }
        require(ftree_client_set(client.get(), frames.data(), JOINTS, nullptr, &error), error);
        // Reading back each second makes the daemon commit it, as a second of real time would.
        for (size_t second = 0; second < count / 1000; second++) {
            ftree_client_begin_pipeline(client.get());
            for (int i = 0; i < 1000; i++)
                tick(client.get());
            require(ftree_client_end_pipeline(client.get(), &error), error);
            look_up(client.get(), (ftree_time)(ticks - 500) * MILLISECOND);
        }
    }

    // Returns the seconds that the daemon took to listen.
    double start(const char *history = "0.1") {
        client.reset();
        daemon.reset();
        double seconds =
            seconds_of([&] { daemon = std::make_unique<Daemon>(db, history, "", KEEP); });
        client = daemon->connect();
        return seconds;
    }

    void tick(ftree_client *writer) {
        ftree_position positions[JOINTS];
        for (size_t i = 0; i < JOINTS; i++)
            positions[i] = {names[i].c_str(), moves ? angles(random) : 0.7};
        ftree_write_options options =
            stamped((ftree_time)ticks++ * MILLISECOND + (ftree_time)(random() % 50000));
        ftree_error failure;
        require(ftree_client_set_joints(writer, positions, JOINTS, &options, &failure), failure);
    }

    static void look_up(ftree_client *reader, std::optional<ftree_time> instant) {
        ftree_lookup_options options{};
        options.time = {instant ? FTREE_INSTANT : FTREE_LATEST, instant.value_or(0)};
        ftree_result result;
        ftree_error failure;
        require(ftree_client_lookup(reader, "base", "joint9", &options, &result, &failure),
                failure);
    }

    // Of 100,000 evenly spaced instants.
    double time_trajectory(size_t first_tick, size_t tick_count, std::vector<ftree_pose> &poses) {
        std::vector<ftree_time> times(100000);
        for (size_t i = 0; i < times.size(); i++)
            times[i] = (ftree_time)(first_tick * MILLISECOND + i * tick_count * 10);
        poses.resize(times.size());
        return seconds_of([&] {
            require(ftree_client_trajectory(client.get(), "base", "joint9", times.data(),
                                            times.size(), nullptr, poses.data(), &error),
                    error);
        });
    }

    double bytes_for_a_sample() {
        start();
        return (double)std::filesystem::file_size(db + "-past") / (double)(ticks * JOINTS);
    }

    Folder folder;
    std::string db = folder.path + "/frames.db";
    std::unique_ptr<Daemon> daemon;
    Client client{nullptr, ftree_client_close};
    size_t ticks = 0;

  private:
    bool moves;
    std::vector<std::string> names;
    std::mt19937_64 random{1};
    std::uniform_real_distribution<double> angles{-3, 3};
    ftree_error error{};
};

struct Footprint {
    double start_seconds, bytes;
};

static Footprint bench_span(KeptRobot &robot, const std::string &span) {
    double size = robot.bytes_for_a_sample();
    report("disk for a joint's sample, " + span, text("%.1f B", size), "", "", "at most 12 B",
           size <= 12);
    std::vector<double> starts(9);
    for (double &seconds : starts)
        seconds = robot.start();
    std::mt19937_64 random(2);
    std::vector<double> times = time_each(5000, [&](size_t) {
        KeptRobot::look_up(robot.client.get(),
                           (ftree_time)(1 + random() % (robot.ticks - 2)) * MILLISECOND + 333333);
    });
    double median = quantile(times, 0.5);
    report("a random old instant, 10 joints, " + span, duration_text(median), "",
           "p99 " + duration_text(quantile(times, 0.99)), "at most 1 ms", median <= 0.001);
    return {quantile(starts, 0.5), robot.daemon->resident_bytes()};
}

static void bench_trajectories(KeptRobot &robot) {
    size_t recorded = robot.ticks;
    std::vector<ftree_pose> from_memory, from_disk;
    auto median_of = [&](size_t first, size_t count, std::vector<ftree_pose> &poses) {
        std::vector<double> times(9);
        for (double &seconds : times)
            seconds = robot.time_trajectory(first, count, poses);
        return quantile(times, 0.5);
    };
    robot.start("10");
    for (size_t i = 0; i < MEMORY_TICKS; i++)
        robot.tick(robot.client.get());
    double memory = median_of(recorded + 1, MEMORY_TICKS - 2, from_memory);
    robot.start("10");
    double disk = median_of(recorded + 1, MEMORY_TICKS - 2, from_disk);
    require(std::memcmp(from_disk.data(), from_memory.data(),
                        from_disk.size() * sizeof(ftree_pose)) == 0,
            "the disk gave other bits than memory");
    report_within("100,000 instants in 10 s, from disk", "memory", {disk, memory}, 3);
    report_within("100,000 instants in the whole hour", "memory, 10 s",
                  {median_of(1, recorded - 2, from_disk), memory}, NO_GOAL);
}

// In both cases a publisher sends at 1 kHz. Only in the second is that kept, and the past read.
static double live_p99(KeptRobot &robot, const Daemon &daemon, bool reads_past) {
    std::atomic<bool> done{false};
    Client writer = daemon.connect(), old = daemon.connect(), live = daemon.connect();
    size_t recorded = robot.ticks / 2;
    robot.tick(writer.get());
    auto writing = std::async(std::launch::async, [&] {
        for (; !done; std::this_thread::sleep_for(std::chrono::milliseconds(1)))
            robot.tick(writer.get());
    });
    auto reading = std::async(std::launch::async, [&] {
        for (std::mt19937_64 random(3); reads_past && !done;
             std::this_thread::sleep_for(std::chrono::milliseconds(1)))
            KeptRobot::look_up(old.get(), (ftree_time)(1 + random() % recorded) * MILLISECOND);
    });
    std::vector<double> times(5000);
    for (double &seconds : times) {
        seconds = seconds_of([&] { KeptRobot::look_up(live.get(), std::nullopt); });
        std::this_thread::sleep_for(std::chrono::microseconds(300));
    }
    done = true;
    return quantile(times, 0.99);
}

static void bench_live(KeptRobot &robot) {
    robot.start("10");
    std::filesystem::copy_file(robot.db, robot.db + ".plain");
    Daemon plain(robot.db + ".plain");
    report_within("p99 of live lookups, while the past is written and read", "without --keep",
                  alternate([&] { return live_p99(robot, *robot.daemon, true); },
                            [&] { return live_p99(robot, plain, false); }, 3),
                  2);
}

void bench_past() {
    double still = KeptRobot(360000, false).bytes_for_a_sample();
    report("disk for a still joint's sample", text("%.2f B", still), "", "", "far under 12 B",
           still <= 1);
    KeptRobot minutes(360000, true), hour(3600000, true);
    Footprint small = bench_span(minutes, "6 min"), large = bench_span(hour, "1 h");
    report_within("start-up with 1 h kept", "6 min", {large.start_seconds, small.start_seconds},
                  1.5);
    report("the daemon's memory with 1 h kept", text("%.1f MB", large.bytes / 1e6),
           text("6 min %.1f MB", small.bytes / 1e6), text("%.2f times", large.bytes / small.bytes),
           "at most 1.5 times", large.bytes <= 1.5 * small.bytes);
    bench_trajectories(hour);
    bench_live(hour);
}
