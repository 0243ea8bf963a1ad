// frametree for C++17. It wraps the C library in headers, so link libframetree as a C program does.
//
// Handles free themselves, times are std::chrono's, and a failure throws frametree::Error. Poses
// convert to and from Eigen's where its headers are found, unless FRAMETREE_NO_EIGEN is defined.
#ifndef FRAMETREE_FRAMETREE_HPP
#define FRAMETREE_FRAMETREE_HPP

#if __cplusplus < 201703L
#error "<frametree/frametree.hpp> needs C++17; older programs can use <frametree/frametree.h>"
#endif

#include <frametree/cpp/client.hpp>
#include <frametree/cpp/eigen.hpp>
#include <frametree/cpp/mirror.hpp>
#include <frametree/cpp/tree.hpp>
#include <frametree/frametree.h>

#endif
