#ifndef TESTS_BENCH_ROBOT_KINEMATICS_HPP
#define TESTS_BENCH_ROBOT_KINEMATICS_HPP

#include "tests/bench/robot.hpp"

// Prints the rows that compare forward kinematics with MuJoCo's and Pinocchio's.
void compare_kinematics(const Robot &robot);

#endif
