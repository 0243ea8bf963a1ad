// The daemon over TCP loopback, compared with Redis and with tf2 in process.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"

#include <arpa/inet.h>
#include <atomic>
#include <future>
#include <hiredis/hiredis.h>
#include <thread>
#include <unistd.h>

static constexpr size_t ROUND_TRIPS = 2000, DEPTH = 256;

static int free_port() {
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    auto *generic = reinterpret_cast<sockaddr *>(&address);
    require(bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0, "no port");
    close(probe);
    return ntohs(address.sin_port);
}

// A server of our own that holds one pose, and the usual C client.
class Redis {
  public:
    Redis() {
        for (int tries = 0; tries < 500 && (!context || context->err); tries++) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            context.reset(redisConnect("127.0.0.1", port));
        }
        require(context && !context->err, "redis-server did not start");
        ftree_pose pose = ftree_pose_identity();
        freeReplyObject(redisCommand(context.get(), "SET %s %b", Chain::TIP, &pose, sizeof pose));
    }

    pid_t id() const {
        return server.id();
    }

    void send_get() {
        static const char *words[] = {"GET", Chain::TIP};
        redisAppendCommandArgv(context.get(), 2, words, nullptr);
    }

    void read_reply() {
        void *reply = nullptr;
        require(redisGetReply(context.get(), &reply) == REDIS_OK &&
                    static_cast<redisReply *>(reply)->len == sizeof(ftree_pose),
                "Redis gave no pose");
        freeReplyObject(reply);
    }

  private:
    int port = free_port();
    Child server{{"redis-server", "--bind", "127.0.0.1", "--port", std::to_string(port), "--save",
                  "", "--dir", BUILD_FOLDER}};
    std::unique_ptr<redisContext, decltype(&redisFree)> context{nullptr, redisFree};
};

// The standard tree in a daemon and in tf2.
struct ChainServer {
    explicit ChainServer(const std::string &db = ":memory:") : daemon(db) {
        Chain().fill(client.get());
        Chain().fill(buffer);
    }

    void look_up(size_t i) {
        set_time(options, instants[i]);
        require(ftree_client_lookup(client.get(), Chain::BASE, Chain::TIP, &options,
                                    &results[i % DEPTH], &error),
                error);
    }

    std::vector<double> time_round_trips() {
        std::vector<double> times = time_each(ROUND_TRIPS, [&](size_t i) { look_up(i); });
        check(ROUND_TRIPS - DEPTH);
        return times;
    }

    void check(size_t first) {
        for (size_t i = first; i < first + DEPTH; i++)
            require_equal(results[i % DEPTH].transform.pose, look_up_tf2(buffer, instants[i]));
    }

    Daemon daemon;
    Client client = daemon.connect();
    tf2::BufferCore buffer;
    std::vector<ftree_time> instants = Chain::random_instants(200 * DEPTH);
    std::vector<ftree_result> results{DEPTH};
    ftree_lookup_options options{};
    ftree_error error{};
};

static void compare_with_redis(Cores cores, const std::string &where) {
    ChainServer server;
    Redis redis;
    CpuAffinity affinity(cores, {server.daemon.id(), redis.id()});
    Latencies trip = alternate_latencies([&] { return server.time_round_trips(); },
                                         [&] {
                                             return time_each(ROUND_TRIPS, [&](size_t) {
                                                 redis.send_get();
                                                 redis.read_reply();
                                             });
                                         });
    report_within("one lookup over TCP, median" + where, "Redis GET", trip.median, 1.1);
    report_within("one lookup over TCP, p99" + where, "Redis GET", trip.p99, 1.1);

    size_t count = server.instants.size();
    auto ours = [&] {
        double start = now();
        for (size_t first = 0; first < count; first += DEPTH) {
            ftree_client_begin_pipeline(server.client.get());
            for (size_t i = first; i < first + DEPTH; i++)
                server.look_up(i);
            require(ftree_client_end_pipeline(server.client.get(), &server.error), server.error);
        }
        double seconds = (now() - start) / static_cast<double>(count);
        server.check(count - DEPTH);
        return seconds;
    };
    auto theirs = [&] {
        double start = now();
        for (size_t first = 0; first < count; first += DEPTH) {
            for (size_t i = 0; i < DEPTH; i++)
                redis.send_get();
            for (size_t i = 0; i < DEPTH; i++)
                redis.read_reply();
        }
        return (now() - start) / static_cast<double>(count);
    };
    std::string work = "pipelined 256 deep, each" + where;
    report_faster(work, "Redis GET", alternate(ours, theirs), 0.8);
    report_faster(work, "tf2",
                  alternate(ours, [&] { return time_tf2(server.buffer, server.instants); }), 2);
}

void bench_network() {
    compare_with_redis(Cores::APART, ", two cores");
    compare_with_redis(Cores::SHARED, ", one core");
}

void bench_trajectory() {
    ChainServer server;
    CpuAffinity affinity(Cores::APART, {server.daemon.id()});
    std::vector<ftree_time> instants = Chain::random_instants(20000);
    std::sort(instants.begin(), instants.end());
    std::vector<ftree_pose> poses(instants.size());
    auto ours = [&] {
        require(ftree_client_trajectory(server.client.get(), Chain::BASE, Chain::TIP,
                                        instants.data(), instants.size(), nullptr, poses.data(),
                                        &server.error),
                server.error);
    };
    auto theirs = [&] {
        return time_tf2(server.buffer, instants) * static_cast<double>(instants.size());
    };
    Timings seconds = alternate([&] { return seconds_of(ours); }, theirs, 31);
    for (size_t i = 0; i < instants.size(); i++)
        require_equal(poses[i], look_up_tf2(server.buffer, instants[i]));
    report_faster("trajectory over TCP, 20,000 instants", "tf2", seconds, 10);
}

void bench_durable() {
    Folder folder;
    ChainServer server(folder.path + "/frames.db");
    Client writer = server.daemon.connect();
    ftree_frame frame{};
    frame.name = "camera";
    frame.parent = Chain::TIP;
    frame.transform = ftree_rigid(ftree_pose_identity());
    auto write = [&] {
        ftree_error error;
        frame.transform.pose.translation.x += 1;
        require(ftree_client_set(writer.get(), &frame, 1, nullptr, &error), error);
    };
    auto busy = [&] {
        std::atomic<bool> done{false};
        auto writes = std::async(std::launch::async, [&] {
            for (double end = now() + 10; !done && now() < end;)
                write();
        });
        std::vector<double> times = server.time_round_trips();
        done = true;
        writes.get();
        return times;
    };
    Latencies trip = alternate_latencies(busy, [&] { return server.time_round_trips(); });
    require(frame.transform.pose.translation.x > 60, "few writes were made");
    report_within("one lookup over TCP beside durable writes, p99", "idle", trip.p99, 3);
}
