// Definitions, samples and changes. Unlike the C structs, these own their strings.
#ifndef FRAMETREE_CPP_FRAMES_HPP
#define FRAMETREE_CPP_FRAMES_HPP

#include <frametree/cpp/arguments.hpp>

#include <optional>

namespace frametree {

struct Joint {
    std::string name{};
    ftree_joint_type type = FTREE_REVOLUTE;
    Vec3 axis{1, 0, 0};
    std::optional<double> lower{}, upper{};
    std::string mimic{}; // the leader's joint name
    double multiplier = 1, offset = 0;
};

struct Frame {
    std::string name{}, parent{};
    Transform transform{};          // of a dynamic frame or a joint: its rest pose
    ftree_kind kind = FTREE_STATIC; // a frame with no parent needs FTREE_ROOT
    Joint joint{};                  // with the kind FTREE_JOINT
    ftree_rest rest = FTREE_REST_POSE;
    bool exact = false, imported = false;
    bool locked = false, expires = false; // these are reported, and `set` ignores them
};

struct Sample {
    std::string frame{}, parent{}; // with no parent, the frame keeps its own
    Transform transform{};
    std::optional<Instant> stamp{}; // the default is the call's
};

struct Position {
    std::string joint{};
    double position = 0;
};

// A part that is left out stays as it is.
struct Update {
    std::string frame{}, parent{};
    std::optional<Vec3> translation{};
    std::optional<Quat> rotation{};
    std::optional<Vec3> scale{};
};

struct Warning {
    std::string code, evidence;
};

struct FrameInfo {
    Frame frame;
    std::size_t samples;
    std::optional<Time> oldest, newest;
    double position, rate;
    std::optional<Duration> age;
    bool restored;
    Names publishers;
    std::vector<Warning> warnings;
    std::optional<Time> kept_from; // its oldest sample's stamp, if the daemon has some on disk
};

struct FrameChange {
    std::string name;
    std::optional<Frame> before, after;
};

// What one edit did, as in ftree_change.
struct Change {
    std::uint64_t revision = 0;
    Time time{};
    std::string by{}, note{}, method{};
    std::vector<FrameChange> frames{};
    std::size_t omitted = 0;
};

namespace detail {

template <typename T> std::optional<T> only_if(bool present, const T &value) {
    return present ? std::optional<T>(value) : std::nullopt;
}

template <typename T> const T *pointer_to(const std::optional<T> &value) {
    return value ? &*value : nullptr;
}

// ---- To C. The results point into the arguments. ----

inline ftree_joint to_c(const Joint &joint) {
    return {c_text_or_null(joint.name),
            joint.type,
            joint.lower.has_value(),
            joint.upper.has_value(),
            joint.lower.value_or(0),
            joint.upper.value_or(0),
            joint.axis,
            c_text_or_null(joint.mimic),
            joint.multiplier,
            joint.offset};
}

inline ftree_frame to_c(const Frame &frame) {
    ftree_frame made{};
    made.name = c_text(frame.name);
    made.parent = c_text_or_null(frame.parent);
    made.kind = frame.kind;
    made.rest = frame.rest;
    made.transform = frame.transform;
    made.exact = frame.exact;
    made.imported = frame.imported;
    if (frame.kind == FTREE_JOINT || !frame.joint.name.empty())
        made.joint = to_c(frame.joint);
    return made;
}

inline ftree_sample to_c(const Sample &sample) {
    return {c_text(sample.frame), c_text_or_null(sample.parent), sample.transform,
            sample.stamp.has_value(), sample.stamp ? sample.stamp->nanoseconds() : 0};
}

inline ftree_position to_c(const Position &position) {
    return {c_text(position.joint), position.position};
}

inline ftree_update to_c(const Update &update) {
    ftree_update made{};
    made.frame = c_text(update.frame);
    made.parent = c_text_or_null(update.parent);
    made.translation = pointer_to(update.translation);
    made.rotation = pointer_to(update.rotation);
    made.scale = pointer_to(update.scale);
    return made;
}

template <typename T> auto to_c(const std::vector<T> &items) {
    std::vector<decltype(to_c(items[0]))> made;
    made.reserve(items.size());
    for (const T &item : items)
        made.push_back(to_c(item));
    return made;
}

// ---- From C ----

inline Joint from_c(const ftree_joint &joint) {
    return {to_string(joint.name),
            joint.type,
            joint.axis,
            only_if(joint.has_lower, joint.lower),
            only_if(joint.has_upper, joint.upper),
            to_string(joint.mimic),
            joint.mimic ? joint.multiplier : 1,
            joint.offset};
}

inline Frame from_c(const ftree_frame &frame) {
    return {frame.name,
            to_string(frame.parent),
            frame.transform,
            frame.kind,
            frame.kind == FTREE_JOINT ? from_c(frame.joint) : Joint(),
            frame.rest,
            frame.exact,
            frame.imported,
            frame.locked,
            frame.expires};
}

inline Sample from_c(const ftree_sample &sample) {
    return {sample.frame, to_string(sample.parent), sample.transform, to_time(sample.stamp)};
}

inline FrameInfo from_c(const ftree_frame_info &info) {
    std::vector<Warning> warnings;
    for (std::size_t i = 0; i < info.warning_count; i++)
        warnings.push_back({info.warnings[i].code, info.warnings[i].evidence});
    return {from_c(info.frame),
            info.samples,
            only_if(info.samples > 0, to_time(info.oldest)),
            only_if(info.samples > 0, to_time(info.newest)),
            info.position,
            info.rate,
            only_if(info.age >= 0, Duration(info.age)),
            info.restored,
            Names(info.publishers, info.publishers + info.publisher_count),
            std::move(warnings),
            only_if(info.has_kept_from, to_time(info.kept_from))};
}

inline Change from_c(const ftree_change &change) {
    auto side = [](const ftree_frame *frame) {
        return frame ? std::optional(from_c(*frame)) : std::nullopt;
    };
    std::vector<FrameChange> frames;
    for (const ftree_frame_change *at = change.frames; at != change.frames + change.count; at++)
        frames.push_back({at->name, side(at->before), side(at->after)});
    return {change.revision,        to_time(change.time),     to_string(change.by),
            to_string(change.note), to_string(change.method), std::move(frames),
            change.omitted};
}

// Gathers what the C library passes to a callback.
template <typename Item> struct Collector {
    template <typename Given> static void add(void *context, const Given *given) {
        auto *self = static_cast<Collector *>(context);
        self->guard.run([&] { self->items.push_back(from_c(*given)); });
    }
    std::vector<Item> take() {
        guard.rethrow();
        return std::move(items);
    }

    std::vector<Item> items;
    Guard guard;
};

} // namespace detail
} // namespace frametree

#endif
