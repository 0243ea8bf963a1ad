// What the benchmarks run against. Each is cleaned up by its destructor.
#ifndef TESTS_BENCH_RIG_HPP
#define TESTS_BENCH_RIG_HPP

#include "tests/bench/measure.hpp"
#include "tests/support/daemon.h"

#include <memory>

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
    bool succeeds();

  private:
    pid_t pid;
};

#endif
