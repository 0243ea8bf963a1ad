// Timing, and the rows of the table.
#ifndef TESTS_BENCH_MEASURE_HPP
#define TESTS_BENCH_MEASURE_HPP

#include <frametree/frametree.h>

#include <functional>
#include <string>
#include <vector>

// Seconds, on the monotonic clock.
double now();

template <typename Work> double seconds_of(Work &&work) {
    double start = now();
    work();
    return now() - start;
}

// Returns the bytes of heap that are in use.
double heap_in_use();

template <typename Work> double heap_growth(Work &&work) {
    double before = heap_in_use();
    work();
    return heap_in_use() - before;
}

double quantile(std::vector<double> values, double fraction);
// The mean of the middle half. It ignores outliers, and resolves less than one tick of the clock.
double interquartile_mean(std::vector<double> values);

struct Timings {
    double ours, peer;
};

// Runs the two in turn, after one run of each to warm up, and gives the median of what each
// returns.
Timings alternate(const std::function<double()> &ours, const std::function<double()> &peer,
                  int runs = 15);

// The median and the 99th percentile of the time of single calls, as medians of alternating runs.
struct Latencies {
    Timings median, p99;
};
using Run = std::function<std::vector<double>()>;
Latencies alternate_latencies(const Run &ours, const Run &peer);
std::vector<double> time_each(size_t count, const std::function<void(size_t)> &call);

constexpr double NO_GOAL = 0;

// Each prints a row of two durations. The goal is to be at least `factor` times as fast as the
// peer, or to take at most `factor` times as long.
void report_faster(const std::string &work, const std::string &peer, Timings seconds,
                   double factor);
void report_within(const std::string &work, const std::string &peer, Timings seconds,
                   double factor);
void report(const std::string &work, const std::string &ours, const std::string &peer,
            const std::string &result, const std::string &goal, bool met);
void report_skipped(const std::string &work, const std::string &reason);
void report_heading();

std::string duration_text(double seconds);
__attribute__((format(printf, 1, 2))) std::string text(const char *format, ...);

// A wrong answer or a failed call ends the benchmark; a missed goal does not.
void require(bool condition, const char *what);
void require(ftree_status status, const ftree_error &error);
// The tolerance is 1e-9, because tf2 rounds stamps to doubles.
void require_equal(const std::vector<ftree_pose> &ours, const std::vector<ftree_pose> &theirs,
                   const char *peer);

#endif
