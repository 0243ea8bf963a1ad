#include "tests/bench/benchmarks.hpp"
void bench_play() {
}
