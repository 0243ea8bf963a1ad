// The tree and the mirror, compared with tf2.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"

#include <atomic>
#include <future>
#include <thread>

static constexpr size_t LOOKUPS = 20000;

template <auto look_up, typename Handle>
static ftree_pose look_up_pose(Handle *handle, ftree_time instant) {
    ftree_lookup_options options{};
    ftree_result result;
    ftree_error error;
    set_time(options, instant);
    require(look_up(handle, Chain::BASE, Chain::TIP, &options, &result, &error), error);
    return result.transform.pose;
}

template <auto look_up, typename Handle>
static double time_ours(Handle *handle, const std::vector<ftree_time> &instants) {
    ftree_lookup_options options{};
    ftree_result result;
    ftree_error error;
    double start = now();
    for (ftree_time instant : instants) {
        set_time(options, instant);
        if (look_up(handle, Chain::BASE, Chain::TIP, &options, &result, &error) != FTREE_OK)
            require(error.status, error);
    }
    return (now() - start) / static_cast<double>(instants.size());
}

template <auto look_up, typename Handle>
static void compare(const std::string &work, Handle *handle, const tf2::BufferCore &buffer,
                    const std::vector<ftree_time> &instants, double factor) {
    for (ftree_time instant : instants)
        require_equal(look_up_pose<look_up>(handle, instant), look_up_tf2(buffer, instant));
    report_faster(work, "tf2",
                  alternate([&] { return time_ours<look_up>(handle, instants); },
                            [&] { return time_tf2(buffer, instants); }),
                  factor);
}

static void compare_both(const std::string &when, const Chain &chain,
                         const std::vector<ftree_time> &instants, double factor) {
    tf2::BufferCore buffer;
    Tree tree = make_tree();
    Daemon daemon;
    chain.fill(buffer);
    chain.fill(tree.get());
    chain.fill(daemon.connect().get());
    compare<ftree_tree_lookup>("tree lookup " + when, tree.get(), buffer, instants, factor);
    compare<ftree_mirror_lookup>("mirror lookup " + when, daemon.mirror().get(), buffer, instants,
                                 factor);
}

void bench_lookup() {
    std::vector<ftree_time> instants = Chain::random_instants(LOOKUPS);
    compare_both("at an instant", Chain(), instants, 6);
    compare_both("at an instant, 1 kHz samples", Chain(1000), instants, 6);
    compare_both("at an instant, jittered stamps", Chain(100, true), instants, 6);
    compare_both("at the common time", Chain(), std::vector<ftree_time>(LOOKUPS, 0), 4);
}

// One sample a call, by name, into full histories.
void bench_insert() {
    constexpr int TICKS = 250;
    Chain chain;
    tf2::BufferCore buffer;
    Tree tree = make_tree();
    chain.fill(buffer);
    chain.fill(tree.get());
    int tick = chain.ticks();
    std::vector<ftree_sample> samples;
    auto ours = [&] {
        samples = chain.samples(tick, tick + TICKS);
        tick += TICKS;
        ftree_error error;
        double start = now();
        for (const ftree_sample &sample : samples)
            if (ftree_tree_publish(tree.get(), &sample, 1, nullptr, &error) != FTREE_OK)
                require(error.status, error);
        return (now() - start) / static_cast<double>(samples.size());
    };
    auto theirs = [&] {
        std::vector<geometry_msgs::TransformStamped> messages(samples.size());
        std::transform(samples.begin(), samples.end(), messages.begin(), to_message);
        const std::string authority = "bench";
        double start = now();
        for (const auto &message : messages)
            buffer.setTransform(message, authority);
        return (now() - start) / static_cast<double>(samples.size());
    };
    Timings seconds = alternate(ours, theirs, 101);
    require_equal(look_up_pose<ftree_tree_lookup>(tree.get(), 0), look_up_tf2(buffer, 0));
    report_faster("insert", "tf2", seconds, 4);
}

// Updates arrive at 100 Hz. The history is longer than the run, so no instant falls out of it.
void bench_threads() {
    Chain chain;
    Daemon daemon(":memory:", "100");
    Client client = daemon.connect();
    chain.fill(client.get());
    Mirror mirror = daemon.mirror();
    std::atomic<bool> done{false};
    auto publisher = std::async(std::launch::async, [&] {
        ftree_error error;
        for (int tick = chain.ticks(); !done && tick < 9 * chain.ticks(); tick++) {
            std::vector<ftree_sample> samples = chain.samples(tick, tick + 1);
            require(
                ftree_client_publish(client.get(), samples.data(), samples.size(), nullptr, &error),
                error);
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }
    });

    std::vector<ftree_time> instants = Chain::random_instants(50 * LOOKUPS);
    auto read = [&] { return time_ours<ftree_mirror_lookup>(mirror.get(), instants); };
    auto read_twice = [&] {
        double start = now();
        auto other = std::async(std::launch::async, read);
        read();
        other.get();
        return (now() - start) / static_cast<double>(2 * instants.size());
    };
    Timings seconds = alternate(read_twice, read);
    done = true;
    publisher.get();
    require(ftree_mirror_get_state(mirror.get(), nullptr).updates > 100, "few updates arrived");
    report_faster("mirror lookup on 2 threads, under updates", "1 thread", seconds, 1.7);
}
