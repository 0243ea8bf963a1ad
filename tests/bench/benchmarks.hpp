// Each function prints its rows of the table.
#ifndef TESTS_BENCH_BENCHMARKS_HPP
#define TESTS_BENCH_BENCHMARKS_HPP

void bench_robots();
void bench_shared();
void bench_lookup();
void bench_insert();
void bench_threads();
void bench_network();
void bench_trajectory();
void bench_points();
void bench_deskew();
void bench_python();
void bench_memory();
void bench_million();
void bench_durable();
void bench_idle();
void bench_fanout();
void bench_play();
void bench_stalls();
void bench_fleet();
void bench_past();

#endif
