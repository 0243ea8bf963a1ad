#include "tests/bench/benchmarks.hpp"
#include "tests/bench/measure.hpp"

#include <algorithm>
#include <cstdio>
#include <stdexcept>

using Benchmark = std::pair<const char *, void (*)()>;
static constexpr Benchmark BENCHMARKS[] = {
    {"robots", bench_robots},         {"shared", bench_shared},
    {"lookup", bench_lookup},         {"insert", bench_insert},
    {"threads", bench_threads},       {"network", bench_network},
    {"trajectory", bench_trajectory}, {"points", bench_points},
    {"memory", bench_memory},         {"million", bench_million},
    {"durable", bench_durable},       {"idle", bench_idle},
    {"fanout", bench_fanout},         {"play", bench_play},
    {"stalls", bench_stalls},         {"past", bench_past},
    {"fleet", bench_fleet},           {"deskew", bench_deskew},
    {"python", bench_python}};

static Benchmark find(const std::string &name) {
    std::string known;
    for (const Benchmark &each : BENCHMARKS) {
        if (name == each.first)
            return each;
        known.append(" ").append(each.first);
    }
    throw std::runtime_error("there is no benchmark '" + name + "'; there are:" + known);
}

int main(int argc, char **argv) try {
    std::vector<Benchmark> chosen(argc - 1);
    std::transform(argv + 1, argv + argc, chosen.begin(), find);
    if (chosen.empty())
        chosen.assign(std::begin(BENCHMARKS), std::end(BENCHMARKS));
#ifdef FRAMETREE_ASSERTIONS
    fputs("bench: this build has assertions, which make frametree slower\n", stderr);
#endif
    report_heading();
    for (const Benchmark &each : chosen)
        each.second();
    return 0;
} catch (const std::exception &failure) {
    fprintf(stderr, "bench: %s\n", failure.what());
    return 1;
}
