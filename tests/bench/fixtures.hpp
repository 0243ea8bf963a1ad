// What the benchmarks run against. Each is cleaned up by its destructor.
#ifndef TESTS_BENCH_FIXTURES_HPP
#define TESTS_BENCH_FIXTURES_HPP

#include "tests/bench/measure.hpp"
#include "tests/support/daemon.h"

#include <memory>
#include <sched.h>

using Tree = std::unique_ptr<ftree_tree, decltype(&ftree_tree_destroy)>;
using Client = std::unique_ptr<ftree_client, decltype(&ftree_client_close)>;
using Mirror = std::unique_ptr<ftree_mirror, decltype(&ftree_mirror_close)>;

// The tree has a monotonic clock, as the daemon's and the mirror's trees do.
Tree make_tree();

inline ftree_write_options stamped(ftree_time stamp) {
    ftree_write_options options{};
    options.has_stamp = true;
    options.stamp = stamp;
    return options;
}

// Returns the path of a file in the public data, which FRAMETREE_TEST_DATA names.
std::string data_path(const char *name);

// A temporary folder inside the build folder. The system's own may be in memory, where a sync costs
// nothing.
struct Folder {
    Folder();
    ~Folder();
    std::string path;
};

class Daemon {
  public:
    explicit Daemon(const std::string &db = ":memory:", const char *history = "10",
                    const std::string &address = "", std::vector<const char *> flags = {});
    Daemon(const Daemon &) = delete;
    ~Daemon();
    const char *address() const {
        return process.address;
    }
    pid_t id() const {
        return process.pid;
    }
    Client connect() const;
    Mirror mirror() const;
    double resident_bytes() const;
    long context_switches() const;

  private:
    test_daemon process{};
};

// Any other program, with its output discarded.
class Child {
  public:
    explicit Child(const std::vector<std::string> &command);
    Child(const Child &) = delete;
    ~Child();
    pid_t id() const {
        return pid;
    }
    bool succeeds();

  private:
    pid_t pid;
};

// A round trip takes several times as long between two cores as on one, and the scheduler may put
// only one of two servers on the client's core. CpuAffinity pins this process until it is
// destroyed, and pins all the servers to one core: the same one, or another.
enum class Cores {
    SHARED,
    APART
};
class CpuAffinity {
  public:
    CpuAffinity(Cores cores, std::initializer_list<pid_t> servers);
    CpuAffinity(const CpuAffinity &) = delete;
    ~CpuAffinity();

  private:
    cpu_set_t allowed{};
};

#endif
