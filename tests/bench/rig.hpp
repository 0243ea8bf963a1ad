// What the benchmarks run against. Each is cleaned up by its destructor.
#ifndef TESTS_BENCH_RIG_HPP
#define TESTS_BENCH_RIG_HPP

#include "tests/bench/measure.hpp"
#include "tests/support/daemon.h"

#include <memory>
#include <sched.h>

using Tree = std::unique_ptr<ftree_tree, decltype(&ftree_tree_destroy)>;
using Client = std::unique_ptr<ftree_client, decltype(&ftree_client_close)>;
using Mirror = std::unique_ptr<ftree_mirror, decltype(&ftree_mirror_close)>;

// With the clock that the daemon and the mirror give theirs.
Tree make_tree();

// Beside the build, since a temporary folder may be in memory, where a sync costs nothing.
struct Folder {
    Folder();
    ~Folder();
    std::string path;
};

class Daemon {
  public:
    explicit Daemon(const std::string &db = ":memory:", const char *history = "10");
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

// A round trip takes several times as long between two cores as on one, and the scheduler may seat
// one server beside the client and its peer apart. While this lasts, all are seated alike.
enum class Cores {
    SHARED,
    APART
};
class Seating {
  public:
    Seating(Cores cores, std::initializer_list<pid_t> servers);
    Seating(const Seating &) = delete;
    ~Seating();

  private:
    cpu_set_t allowed{};
};

#endif
