// A real robot from a URDF file, and a motion of all its joints that is sampled at 1 kHz.
#ifndef TESTS_BENCH_ROBOT_HPP
#define TESTS_BENCH_ROBOT_HPP

#include "tests/bench/fixtures.hpp"

struct RobotFile {
    const char *label;           // starts each of the robot's rows
    const char *path;            // in the public data
    const char *target, *source; // of the lookups
    bool has_goals;
};

class Robot {
  public:
    static constexpr int HISTORY_TICKS = 10000;
    // A little more than the history holds, so that old samples have begun to expire.
    static constexpr int FILL_TICKS = HISTORY_TICKS + 500;

    explicit Robot(const RobotFile &file);

    static ftree_time stamp(int tick);
    // They lie within the history of a tree that was given the first FILL_TICKS states.
    static std::vector<ftree_time> random_instants(size_t count, uint64_t &seed);

    // The position of a frame's joint. A mimic joint follows its leader.
    double position(const ftree_frame &frame, int tick) const;
    // The pose of a frame in its parent.
    ftree_pose pose(const ftree_frame &frame, int tick) const;
    // The positions of `joints`, in that order.
    std::vector<ftree_position> state(int tick) const;

    // Returns a tree that has the frames and no samples.
    Tree make_tree() const;
    static void write(ftree_tree *tree, const std::vector<ftree_position> &state, int tick);
    void fill(ftree_tree *tree) const;

    // Prints a row. The goal applies only if the robot has goals.
    void report(const std::string &work, const std::string &peer, Timings seconds,
                double factor) const;

    RobotFile file;
    std::vector<ftree_frame> frames;  // the root first, and each parent before its children
    std::vector<const char *> links;  // the names of `frames`
    std::vector<const char *> joints; // the joints that are sent: all but the mimic joints

  private:
    const ftree_frame &frame_of(const char *joint) const;

    std::shared_ptr<struct model> parsed; // owns the names
};

#endif
