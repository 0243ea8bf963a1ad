// What reads return.
#ifndef FRAMETREE_CPP_RESULTS_HPP
#define FRAMETREE_CPP_RESULTS_HPP

#include <frametree/cpp/frames.hpp>

#include <variant>

namespace frametree {

// The stamp and the flags of an answer. There is no stamp if no frame has a sample and no instant
// was asked for.
struct ReadInfo {
    std::optional<Time> stamp{};
    ftree_flags flags{};
};

// The pose of a source in a target: it maps the source's coordinates to the target's.
struct Result : ReadInfo {
    explicit Result(const ftree_result &result) : transform(result.transform), root(result.root) {
        stamp = detail::only_if(result.has_stamp, detail::to_time(result.stamp));
        flags.at_rest = result.at_rest;
        flags.restored = result.restored;
        flags.gap = result.gap;
    }

    // It throws FTREE_NOT_RIGID where there is scale, or if the option `matrix` was set.
    Pose pose() const {
        return detail::require_rigid(transform);
    }
    ftree_affine matrix() const noexcept {
        return ftree_transform_to_affine(&transform);
    }
    template <typename T, typename = detail::IfConverts<T>> operator T() const {
        return Conversion<T>::from(transform);
    }

    Transform transform;
    std::string root; // if the target was frametree::root, its name
};

struct Trajectory {
    std::vector<Pose> poses;
    ftree_flags flags; // of all the poses together
};

// Of the source's origin relative to the target, in the target's axes.
struct Velocity : ReadInfo {
    Vec3 linear, angular;
};

// One source's result or error.
class Answer {
  public:
    Answer(const char *source, const ftree_result *result, const ftree_error *error)
        : source_(source), outcome_(result ? Outcome(Result(*result)) : Outcome(Error(*error))) {
    }

    const std::string &source() const noexcept {
        return source_;
    }
    // NULL if there is a result.
    const Error *error() const noexcept {
        return std::get_if<Error>(&outcome_);
    }
    // It throws the error, if there is one.
    const Result &result() const {
        if (error())
            throw Error(*error());
        return std::get<Result>(outcome_);
    }

  private:
    using Outcome = std::variant<Result, Error>;
    std::string source_;
    Outcome outcome_;
};

namespace detail {

template <typename Stamped> ReadInfo info_of(const Stamped &answer) {
    return {only_if(answer.has_stamp, to_time(answer.stamp)), answer.flags};
}

} // namespace detail
} // namespace frametree

#endif
