#ifndef TESTS_BENCH_ROBOT_TF2_HPP
#define TESTS_BENCH_ROBOT_TF2_HPP

#include "tests/bench/robot.hpp"

// Prints the rows that compare a robot's history in frametree and in tf2.
void compare_with_tf2(const Robot &robot);

#endif
