// Runs python_lookups.py against a daemon that holds the standard tree.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"

#include <fstream>

void bench_python() {
    Folder folder;
    Daemon daemon;
    Chain().fill(daemon.connect().get());
    std::string path = folder.path + "/output", work;
    const char *command = R"(PYTHONPATH="$1/python" exec "$2" "$3" "$4" >"$5" 2>&1)";
    const char *script = SOURCE_FOLDER "/tests/bench/python_lookups.py";
    Child python({"sh", "-c", command, "sh", BUILD_FOLDER, PYTHON, script, daemon.address(), path});
    bool succeeded = python.succeeds();
    std::ifstream output(path);
    Timings seconds{};
    double goal = 0;
    while (output >> seconds.ours >> seconds.peer >> goal && std::getline(output >> std::ws, work))
        report_faster(work, "tf2_py", seconds, goal);
    output.clear();
    std::string rest;
    std::getline(output, rest, '\0');
    require(succeeded && rest.empty(), ("python_lookups.py failed: " + rest).c_str());
}
