// Mirrors that read the daemon's shared memory, while the humanoid moves at 1 kHz.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/robot.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

using namespace std::chrono_literals;

namespace {

constexpr RobotFile HUMANOID = {"humanoid", "urdf/g1_29dof.urdf", "right_rubber_hand",
                                "left_ankle_roll_link", true};
constexpr double MIB = 1 << 20;

double cpu_seconds(pid_t process) {
    clockid_t clock;
    timespec time{};
    require(clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &time) == 0,
            "cannot read a process's clock");
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

// Calls `work` `count` times, one `period` apart.
template <typename Work> void repeat(int count, std::chrono::microseconds period, Work &&work) {
    auto next = std::chrono::steady_clock::now();
    for (int i = 0; i < count; i++) {
        work();
        std::this_thread::sleep_until(next += period);
    }
}

struct Stream {
    Stream() {
        require(ftree_client_set(client.get(), robot.frames.data(), robot.frames.size(), nullptr,
                                 &error),
                error);
        while (tick < Robot::FILL_TICKS)
            write();
    }

    void write() {
        std::vector<ftree_position> state = robot.state(tick);
        ftree_write_options options = stamped(Robot::stamp(tick++));
        require(ftree_client_set_joints(client.get(), state.data(), state.size(), &options, &error),
                error);
    }

    Mirror open(bool shared) {
        ftree_mirror_options options{};
        options.client.address = daemon.address();
        options.no_shared_memory = !shared;
        ftree_mirror *mirror;
        require(ftree_mirror_open(&options, &mirror, &error), error);
        require(ftree_mirror_get_state(mirror, nullptr).shared_memory == shared,
                "there is no shared memory here");
        return {mirror, ftree_mirror_close};
    }

    ftree_result look_up(ftree_mirror *mirror, const ftree_lookup_options *options = nullptr) {
        ftree_result result;
        require(
            ftree_mirror_lookup(mirror, HUMANOID.target, HUMANOID.source, options, &result, &error),
            error);
        return result;
    }

    // Returns the daemon's share of a core.
    double run_for(int ticks) {
        double start = now(), before = cpu_seconds(daemon.id());
        repeat(ticks, 1ms, [&] { write(); });
        return (cpu_seconds(daemon.id()) - before) / (now() - start);
    }

    Robot robot{HUMANOID};
    Folder folder;
    Daemon daemon{":memory:", "10",
                  "unix:" + std::filesystem::relative(folder.path).string() + "/socket"};
    Client client = daemon.connect();
    int tick = 0;
    ftree_error error{};
};

// ---- One reader's cost ----

struct ReaderCost {
    double core, bytes;
};

// Pages that this process has written to, and that no other has.
double own_bytes() {
    std::ifstream totals("/proc/self/smaps_rollup");
    for (std::string word; totals >> word;)
        if (word == "Private_Dirty:" && totals >> word)
            return 1024 * std::stod(word);
    throw std::runtime_error("cannot read this process's memory");
}

ReaderCost read_at_100_hz(Stream &stream, bool shared) {
    double bytes = own_bytes();
    Mirror mirror = stream.open(shared);
    double start = now(), before = cpu_seconds(getpid());
    repeat(150, 10ms, [&] { stream.look_up(mirror.get()); });
    return {(cpu_seconds(getpid()) - before) / (now() - start), own_bytes() - bytes};
}

ReaderCost measure_reader(Stream &stream, bool shared) {
    int ends[2];
    require(pipe(ends) == 0, "cannot make a pipe");
    pid_t reader = fork();
    ReaderCost cost{};
    if (reader == 0) {
        try {
            cost = read_at_100_hz(stream, shared);
            _exit(write(ends[1], &cost, sizeof cost) != sizeof cost);
        } catch (const std::exception &) {
            _exit(1);
        }
    }
    close(ends[1]);
    while (reader > 0 && waitpid(reader, nullptr, WNOHANG) == 0)
        stream.run_for(50);
    require(read(ends[0], &cost, sizeof cost) == sizeof cost, "the reader failed");
    close(ends[0]);
    return cost;
}

void report_reader(Stream &stream) {
    ReaderCost shared = measure_reader(stream, true), copied = measure_reader(stream, false);
    report("shared mirror at 100 Hz: processor", text("%.2f%% of a core", 100 * shared.core),
           text("socket %.2f%%", 100 * copied.core), "", "at most 0.5%", shared.core <= 0.005);
    report("shared mirror at 100 Hz: own memory", text("%.2f MiB", shared.bytes / MIB),
           text("socket %.1f MiB", copied.bytes / MIB), "", "at most 2 MiB",
           shared.bytes <= 2 * MIB);
}

// ---- Lookups ----

void report_lookup(Stream &stream, const char *work, ftree_lookup_options options, double goal) {
    Mirror mirror = stream.open(true);
    Tree tree = stream.robot.make_tree();
    stream.robot.fill(tree.get());
    uint64_t seed = 1;
    std::vector<ftree_time> instants = Robot::random_instants(4000, seed);
    std::vector<ftree_pose> ours(instants.size()), theirs(instants.size());
    auto time = [&](std::vector<ftree_pose> &poses, auto look_up, auto *from) {
        ftree_result result;
        return seconds_of([&] {
                   for (size_t i = 0; i < instants.size(); i++) {
                       options.time.instant = options.time.kind == FTREE_INSTANT ? instants[i] : 0;
                       require(look_up(from, HUMANOID.target, HUMANOID.source, &options, &result,
                                       &stream.error),
                               stream.error);
                       poses[i] = result.transform.pose;
                   }
               }) /
               static_cast<double>(instants.size());
    };
    Timings seconds = alternate([&] { return time(ours, ftree_mirror_lookup, mirror.get()); },
                                [&] { return time(theirs, ftree_tree_lookup, tree.get()); });
    require_equal(ours, theirs, "the embedded tree");
    report_within(work, "embedded", seconds, goal);
}

void report_lookups(Stream &stream) {
    ftree_lookup_options options{};
    report_lookup(stream, "shared mirror: latest lookup", options, 1.5);
    options.time.kind = FTREE_INSTANT;
    report_lookup(stream, "shared mirror: lookup at an instant", options, 1.5);
    options.interpolation = FTREE_CUBIC;
    report_lookup(stream, "shared mirror: cubic lookup", options, NO_GOAL);
}

// ---- The daemon ----

void report_visibility(Stream &stream) {
    constexpr int WRITES = 10000;
    Mirror mirror = stream.open(true);
    int seen = 0;
    for (int i = 0; i < WRITES; i++) {
        stream.write();
        seen += stream.look_up(mirror.get()).stamp == Robot::stamp(stream.tick - 1);
    }
    report("shared mirror: writes visible at their reply", text("%d of %d", seen, WRITES), "", "",
           "all", seen == WRITES);
}

void report_daemon(Stream &stream) {
    std::vector<double> none, one, hundred;
    for (int round = 0; round < 5; round++) {
        std::vector<Mirror> mirrors;
        none.push_back(stream.run_for(500));
        mirrors.push_back(stream.open(true));
        one.push_back(stream.run_for(500));
        std::generate_n(std::back_inserter(mirrors), 99, [&] { return stream.open(true); });
        hundred.push_back(stream.run_for(500));
    }
    auto percent = [](const std::vector<double> &shares) { return 100 * quantile(shares, 0.5); };
    report("daemon at 1 kHz, 1 shared mirror", text("%.2f%% of a core", percent(one)),
           text("none %.2f%%", percent(none)), "", "", true);
    report("daemon at 1 kHz, 100 shared mirrors", text("%.2f%% of a core", percent(hundred)),
           text("one %.2f%%", percent(one)), text("%.2f×", percent(hundred) / percent(one)),
           "the same, within 10%", percent(hundred) <= 1.1 * percent(one));
}

} // namespace

void bench_shared() {
    if (!std::filesystem::exists(data_path(HUMANOID.path))) {
        report_skipped("shared mirror", text("needs %s in FRAMETREE_TEST_DATA", HUMANOID.path));
        return;
    }
    Stream stream;
    report_lookups(stream); // first, while the daemon has the samples of Robot::fill
    report_reader(stream);
    report_visibility(stream);
    report_daemon(stream);
}
