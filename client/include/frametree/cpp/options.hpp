// The options of reads and writes. Members mean what they do in <frametree/types.h>.
#ifndef FRAMETREE_CPP_OPTIONS_HPP
#define FRAMETREE_CPP_OPTIONS_HPP

#include <frametree/cpp/arguments.hpp>

#include <optional>

namespace frametree {

// A time converts to it, and so does `{time, timeout}`.
struct LookupOptions {
    LookupOptions() = default;
    template <typename T, typename = std::enable_if_t<std::is_convertible_v<T, When>>>
    LookupOptions(T when, Duration wait = {}) : time(when), timeout(wait) {
    }

    When time;
    Duration timeout{}, hold{}, max_age{}, max_gap{};
    ftree_interpolation interpolation = FTREE_LINEAR;
    bool matrix = false, strict = false;
    std::string fixed; // with it, the source is taken at `source_time` and carried through it
    When source_time;
    std::optional<std::uint64_t> as_of; // use this revision's definitions; only the daemon can

    // The result of this and every other to_c points into the object.
    ftree_lookup_options to_c() const {
        ftree_lookup_options options{};
        options.time = time.to_c();
        options.timeout = timeout.count();
        options.hold = hold.count();
        options.max_age = max_age.count();
        options.max_gap = max_gap.count();
        options.interpolation = interpolation;
        options.matrix = matrix;
        options.strict = strict;
        options.fixed = detail::c_text_or_null(fixed);
        options.source_time = source_time.to_c();
        options.has_as_of = as_of.has_value();
        options.as_of = as_of.value_or(0);
        return options;
    }
};

// An instant converts to it, and so does `{stamp, ttl}`.
struct WriteOptions {
    WriteOptions() = default;
    template <typename T, typename = detail::IfInstant<T>>
    WriteOptions(T instant, Duration lifetime = {}) : stamp(instant), ttl(lifetime) {
    }

    std::optional<Instant> stamp; // the default is the wall clock
    Duration ttl{}; // a frame that `publish` creates goes this long after its last sample

    ftree_write_options to_c() const noexcept {
        ftree_write_options options{};
        options.has_stamp = stamp.has_value();
        options.stamp = stamp ? stamp->nanoseconds() : 0;
        options.ttl = ttl.count();
        return options;
    }
};

// For every write that changes definitions.
struct EditOptions {
    std::string note{};
    bool dry_run = false;
    std::optional<std::uint64_t> if_revision{};
};

struct SetOptions : EditOptions {
    std::string replace{}; // also remove this frame's descendants that the call leaves out
    bool keep_samples = false;
};

struct RemoveOptions : EditOptions {
    bool recursive = false;
};

struct ReparentOptions : EditOptions {
    std::optional<Instant> stamp{};        // without one, the latest pose is kept for all time
    std::optional<LookupOptions> lookup{}; // how to find the pose that is kept
};

struct AttachOptions : EditOptions {
    std::string root{}; // the ancestor that gets the new parent; default: the tree's root
    std::optional<LookupOptions> lookup{}; // how to find the frame's pose in that ancestor
};

} // namespace frametree

#endif
