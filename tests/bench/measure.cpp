#include "tests/bench/measure.hpp"

#include <algorithm>
#include <chrono>
#include <cstdarg>
#include <cstdio>
#include <malloc.h>
#include <numeric>
#include <stdexcept>

double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

double heap_in_use() {
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
}

double quantile(std::vector<double> values, double fraction) {
    require(!values.empty(), "nothing was measured");
    std::sort(values.begin(), values.end());
    return values[static_cast<size_t>(fraction * static_cast<double>(values.size() - 1))];
}

double interquartile_mean(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    auto quarter = static_cast<ptrdiff_t>(values.size() / 4);
    auto first = values.begin() + quarter, end = values.end() - quarter;
    return std::accumulate(first, end, 0.0) / static_cast<double>(end - first);
}

Timings alternate(const std::function<double()> &ours, const std::function<double()> &peer,
                  int runs) {
    std::vector<double> our_runs(runs), peer_runs(runs);
    ours();
    peer();
    for (int run = 0; run < runs; run++) {
        our_runs[run] = ours();
        peer_runs[run] = peer();
    }
    return {quantile(our_runs, 0.5), quantile(peer_runs, 0.5)};
}

Latencies alternate_latencies(const Run &ours, const Run &peer) {
    std::vector<double> our_tails, peer_tails;
    auto median_of = [](const Run &run, std::vector<double> &tails) {
        std::vector<double> times = run();
        tails.push_back(quantile(times, 0.99));
        return quantile(times, 0.5);
    };
    Timings median = alternate([&] { return median_of(ours, our_tails); },
                               [&] { return median_of(peer, peer_tails); }, 30);
    return {median, {quantile(our_tails, 0.5), quantile(peer_tails, 0.5)}};
}

std::vector<double> time_each(size_t count, const std::function<void(size_t)> &call) {
    std::vector<double> times(count);
    for (size_t i = 0; i < count; i++)
        times[i] = seconds_of([&] { call(i); });
    return times;
}

std::string text(const char *format, ...) {
    char buffer[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, sizeof buffer, format, arguments);
    va_end(arguments);
    return buffer;
}

std::string duration_text(double seconds) {
    return seconds < 1e-6   ? text("%.0f ns", seconds * 1e9)
           : seconds < 1e-3 ? text("%.3g us", seconds * 1e6)
           : seconds < 1    ? text("%.3g ms", seconds * 1e3)
                            : text("%.3g s", seconds);
}

static void print_row(const char *work, const char *ours, const char *peer, const char *result,
                      const char *goal) {
    printf("| %-50s | %-9s | %-20s | %-14s | %-22s |\n", work, ours, peer, result, goal);
    fflush(stdout);
}

void report_heading() {
    print_row("work", "frametree", "compared with", "result", "goal");
    print_row("---", "---", "---", "---", "---");
}

void report(const std::string &work, const std::string &ours, const std::string &peer,
            const std::string &result, const std::string &goal, bool met) {
    print_row(work.c_str(), ours.c_str(), peer.c_str(), result.c_str(),
              (goal + (met ? "" : ": MISSED")).c_str());
}

void report_skipped(const std::string &work, const std::string &reason) {
    report(work, "skipped", "", "", reason, true);
}

void report_faster(const std::string &work, const std::string &peer, Timings seconds,
                   double factor) {
    double ratio = seconds.peer / seconds.ours;
    report(work, duration_text(seconds.ours), peer + " " + duration_text(seconds.peer),
           text("%.2fx as fast", ratio), factor == NO_GOAL ? "" : text("at least %gx", factor),
           ratio >= factor);
}

void report_within(const std::string &work, const std::string &peer, Timings seconds,
                   double factor) {
    double ratio = seconds.ours / seconds.peer;
    report(work, duration_text(seconds.ours), peer + " " + duration_text(seconds.peer),
           text("%.2fx as long", ratio), factor == NO_GOAL ? "" : text("at most %gx", factor),
           factor == NO_GOAL || ratio <= factor);
}

void require(bool condition, const char *what) {
    if (!condition)
        throw std::runtime_error(what);
}

void require(ftree_status status, const ftree_error &error) {
    if (status != FTREE_OK && status != FTREE_PENDING)
        throw std::runtime_error(error.message);
}

void require_equal(const std::vector<ftree_pose> &ours, const std::vector<ftree_pose> &theirs,
                   const char *peer) {
    auto equal = [](const ftree_pose &a, const ftree_pose &b) {
        return ftree_vec3_distance(a.translation, b.translation) < 1e-9 &&
               ftree_quat_angle_between(a.rotation, b.rotation) < 1e-9;
    };
    if (!std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), equal))
        throw std::runtime_error(text("frametree and %s disagree", peer));
}
