// How long one client's heavy request makes another client wait.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/fixtures.hpp"

#include <atomic>
#include <future>
#include <sys/resource.h>
#include <thread>

using Call = std::function<ftree_status(ftree_client *, ftree_error *)>;
static constexpr double GOAL = 0.010;
static constexpr ftree_time SECOND = 1000000000;

// Returns the longest of the calls, which are made about 2,000 times a second until `done`.
static double longest_call(ftree_client *client, const Call &call, const std::atomic<bool> &done) {
    double longest = 0;
    ftree_error error;
    while (!done) {
        longest = std::max(longest, seconds_of([&] { require(call(client, &error), error); }));
        std::this_thread::sleep_for(std::chrono::microseconds(400));
    }
    return longest;
}

// A daemon with a database, and a control loop that uses the frames `base` and `tool`.
class Site {
  public:
    Site() : daemon(folder.path + "/frames.db"), heavy(daemon.connect()) {
        run(publish_tool);
    }

    void run(const Call &call) {
        ftree_error error;
        require(call(heavy.get(), &error), error);
    }

    // A read must hold up nobody. A write may hold up the publisher, so that wait has no goal.
    void measure(const std::string &work, const Call &call, bool is_write = false) {
        std::atomic<bool> done{false};
        Client reader = daemon.connect(), writer = daemon.connect();
        auto lookup = std::async(std::launch::async, longest_call, reader.get(), look_up_tool,
                                 std::cref(done));
        auto publish = std::async(std::launch::async, longest_call, writer.get(), publish_tool,
                                  std::cref(done));
        // On a machine with few cores, the heavy client would otherwise delay the others itself.
        auto request = std::async(std::launch::async, [&] {
            setpriority(PRIO_PROCESS, 0, 19);
            return seconds_of([&] { run(call); });
        });
        request.wait();
        // The daemon frees memory and saves samples after its reply.
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        done = true;
        double worst = lookup.get(), worst_publish = publish.get();
        report("worst lookup behind " + work, duration_text(worst),
               "itself " + duration_text(request.get()), "publish " + duration_text(worst_publish),
               "at most 10 ms", worst <= GOAL && (is_write || worst_publish <= GOAL));
    }

    Folder folder;
    Daemon daemon;

  private:
    static ftree_status look_up_tool(ftree_client *client, ftree_error *error) {
        ftree_result result;
        return ftree_client_lookup(client, "base", "tool", nullptr, &result, error);
    }

    static ftree_status publish_tool(ftree_client *client, ftree_error *error) {
        ftree_sample sample{"tool", "base", ftree_rigid(ftree_pose_identity()), false, 0};
        return ftree_client_publish(client, &sample, 1, nullptr, error);
    }

    Client heavy;
};

// Frames named PREFIX0, PREFIX1 and so on, in chains of `depth` below `root`.
struct Frames {
    Frames(const char *prefix, size_t count, size_t depth, const char *root)
        : names(count), frames(count) {
        for (size_t i = 0; i < count; i++) {
            names[i] = text("%s%zu", prefix, i);
            frames[i].name = names[i].c_str();
            frames[i].parent = i % depth ? names[i - 1].c_str() : root;
            frames[i].transform = ftree_rigid({{1, 0, 0}, ftree_quat_about_x(0.1 + (double)i)});
        }
    }

    Call set() const {
        return [this](ftree_client *client, ftree_error *error) {
            return ftree_client_set(client, frames.data(), frames.size(), nullptr, error);
        };
    }

    Call publish(ftree_time stamp) const {
        std::vector<ftree_sample> samples;
        samples.reserve(frames.size());
        for (const ftree_frame &frame : frames) {
            ftree_quat turn = ftree_quat_about_x(0.1 * (double)stamp / SECOND);
            samples.push_back(
                {frame.name, frame.parent, ftree_rigid({{1, 0, 0}, turn}), true, stamp});
        }
        return [samples](ftree_client *client, ftree_error *error) {
            return ftree_client_publish(client, samples.data(), samples.size(), nullptr, error);
        };
    }

    std::vector<std::string> names;
    std::vector<ftree_frame> frames;
};

static void count_answer(void *count, const char *, const ftree_result *result,
                         const ftree_error *) {
    *static_cast<size_t *>(count) += result != nullptr;
}

static void measure_moving_chain() {
    Site site;
    Frames chain("link", 199, 199, "world");
    for (int second = 0; second < 5; second++)
        site.run(chain.publish(second * SECOND));
    std::vector<ftree_time> times(100000);
    for (size_t i = 0; i < times.size(); i++)
        times[i] = (ftree_time)i * 40000;
    std::vector<ftree_pose> poses(times.size());
    ftree_lookup_options cubic{};
    cubic.interpolation = FTREE_CUBIC;
    for (int links : {40, 199})
        site.measure(text("100,000 cubic poses, %d links", links), [&](auto client, auto error) {
            return ftree_client_trajectory(client, "world", chain.frames[links - 1].name,
                                           times.data(), times.size(), &cubic, poses.data(), error);
        });

    std::vector<double> cloud(size_t{3} * 2500000, 1);
    ftree_points points{};
    points.count = cloud.size() / 3;
    points.in = points.out = cloud.data();
    site.measure("a transform of 2,500,000 points", [&](auto client, auto error) {
        return ftree_client_transform(client, "world", "link9", &points, nullptr, error);
    });
}

static void measure_100000_frames() {
    Site site;
    Frames fixed("fixed", 100000, 10, "world"), moving("moving", 100000, 10, "world");
    site.measure("a set of 100,000", fixed.set(), true);
    site.measure(
        "the undo of that",
        [](auto client, auto error) { return ftree_client_undo(client, 0, nullptr, error); }, true);
    site.measure("a publish of 100,000", moving.publish(0), true);
    site.measure("the samples of 100,000", [](auto client, auto error) {
        return ftree_client_samples(
            client, nullptr, [](void *, const ftree_sample *) {}, nullptr, error);
    });
    site.run(Frames("more", 200000, 10, "world").set());
    site.measure("a lookup_many of 300,000", [](auto client, auto error) {
        size_t count = 0;
        ftree_status status = ftree_client_lookup_many(client, "world", nullptr, 0, nullptr,
                                                       count_answer, &count, error);
        require(status != FTREE_OK || count == 300001, "frames are missing");
        return status;
    });
}

static void measure_million_frames() {
    constexpr size_t MILLION = 1000000;
    Site site;
    site.measure("a set of 1,000,000", Frames("f", MILLION, 10, "world").set(), true);
    site.measure("a subscription to 1,000,000", [](auto client, auto error) {
        size_t count = 0;
        uint64_t id;
        ftree_status status = ftree_client_subscribe(client, "world", nullptr, 0, nullptr,
                                                     count_answer, &count, &id, error);
        while (status == FTREE_OK && count <= MILLION)
            status = ftree_client_step(client, 1, error);
        return status == FTREE_OK ? ftree_client_unsubscribe(client, id, error) : status;
    });
    site.measure("a listing of 1,000,000", [](auto client, auto error) {
        return ftree_client_frames(
            client, [](void *, const ftree_frame_info *) {}, nullptr, error);
    });
    site.measure("a new mirror of 1,000,000", [&](auto, auto) {
        site.daemon.mirror();
        return FTREE_OK;
    });
    site.measure(
        "a remove of 1,000,000",
        [](auto client, auto error) {
            return ftree_client_remove(client, "world", true, nullptr, error);
        },
        true);
}

void bench_stalls() {
    measure_moving_chain();
    measure_100000_frames();
    measure_million_frames();
}
