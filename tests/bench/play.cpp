#include "tests/bench/benchmarks.hpp"
#include "tests/bench/fixtures.hpp"

#include <unistd.h>

// The whole command, from its start to its exit, into a new daemon with a database.
void bench_play() {
    constexpr double RECORDED_SECONDS = 97.4;
    constexpr size_t FRAMES = 34;
    const char *work = "play --fast of the nav2_turtlebot recording";
    std::string path = data_path("recordings/nav2_turtlebot.mcap");
    if (access(path.c_str(), R_OK) != 0) {
        report_skipped(work, "needs the public data");
        return;
    }
    std::vector<double> runs(9);
    for (double &seconds : runs) {
        Folder folder;
        Daemon daemon(folder.path + "/frames.db", "600");
        seconds = seconds_of([&] {
            const char *program = BUILD_FOLDER "/bin/frametree";
            Child play({program, "-s", daemon.address(), "play", path, "--fast"});
            require(play.succeeds(), "frametree play failed");
        });
        ftree_info info;
        ftree_error error;
        require(ftree_client_info(daemon.connect().get(), &info, &error), error);
        require(info.frames == FRAMES, "the recording's frames did not all arrive");
    }
    double seconds = quantile(runs, 0.5), speed = RECORDED_SECONDS / seconds;
    report(work, duration_text(seconds), text("real time %g s", RECORDED_SECONDS),
           text("%.0fx as fast", speed), "at least 500x", speed >= 500);
}
