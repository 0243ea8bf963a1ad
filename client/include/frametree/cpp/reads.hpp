// The reads that a tree, a client and a mirror all have. Each is the protocol's method of its name.
#ifndef FRAMETREE_CPP_READS_HPP
#define FRAMETREE_CPP_READS_HPP

#include <frametree/cpp/options.hpp>
#include <frametree/cpp/results.hpp>

#include <algorithm>
#include <unordered_map>

namespace frametree::detail {

// The C library reports the answers in any order, and drops the leading slashes of names.
inline std::vector<Answer> in_order(const Names &sources, const std::vector<Answer> &answers) {
    std::unordered_map<std::string_view, const Answer *> by_source;
    for (const Answer &answer : answers)
        by_source.emplace(answer.source(), &answer);
    std::vector<Answer> ordered;
    ordered.reserve(sources.size());
    for (std::string_view source : sources) {
        source.remove_prefix(std::min(source.find_first_not_of('/'), source.size()));
        auto found = by_source.find(source);
        if (found == by_source.end())
            throw Error(FTREE_PROTOCOL, "the reply leaves out one of the sources");
        ordered.push_back(*found->second);
    }
    return ordered;
}

// `Self` has handle(), and `Api` names the C functions that take that handle.
template <typename Self, typename Api> class Reads {
  public:
    Result lookup(const Name &target, const Name &source, const LookupOptions &options = {}) const {
        ftree_lookup_options given = options.to_c();
        ftree_result result;
        call(Api::lookup, owner(), target.c_str(), source.c_str(), &given, &result);
        return Result(result);
    }

    // In the order of tf2's lookupTransform.
    Result lookup(const Name &target, const Name &source, When time, Duration timeout) const {
        return lookup(target, source, {time, timeout});
    }

    // For a loop in which a failed lookup is ordinary. `why` gets the reason.
    std::optional<Result> try_lookup(const Name &target, const Name &source,
                                     const LookupOptions &options = {},
                                     ftree_error *why = nullptr) const {
        ftree_lookup_options given = options.to_c();
        ftree_result result;
        if (Api::lookup(owner(), target.c_str(), source.c_str(), &given, &result, why) != FTREE_OK)
            return std::nullopt;
        return Result(result);
    }

    // One answer for each source, in the order of the sources.
    std::vector<Answer> lookup_many(const Name &target, const Names &sources,
                                    const LookupOptions &options = {}) const {
        return in_order(sources, answers(target, c_names(sources).data(), sources.size(), options));
    }

    // Every frame of the target's tree, or of the forest for the target frametree::root, in no
    // particular order.
    std::vector<Answer> lookup_all(const Name &target, const LookupOptions &options = {}) const {
        return answers(target, nullptr, 0, options);
    }

    Trajectory trajectory(const Name &target, const Name &source, Times times,
                          const LookupOptions &options = {}) const {
        ftree_lookup_options given = options.to_c();
        Trajectory made{std::vector<Pose>(times.size), {}};
        call(Api::trajectory, owner(), target.c_str(), source.c_str(), times.data, times.size,
             &given, static_cast<ftree_pose *>(made.poses.data()), &made.flags);
        return made;
    }

    ReadInfo transform(const Name &target, const Name &source, Points points,
                       const LookupOptions &options = {}) const {
        ftree_lookup_options given = options.to_c();
        ftree_points cloud = points.to_c();
        call(Api::transform, owner(), target.c_str(), source.c_str(), &cloud, &given);
        return info_of(cloud);
    }

    // Like transform, but each point has an instant of its own. See ftree_tree_deskew.
    ReadInfo deskew(const Name &target, const Name &source, Points points, Times times,
                    const LookupOptions &options = {}) const {
        ftree_lookup_options given = options.to_c();
        ftree_points cloud = points.to_c();
        if (times.size != cloud.count)
            throw Error(FTREE_INVALID, "'times' must have one instant for each point");
        call(Api::deskew, owner(), target.c_str(), source.c_str(), &cloud, times.data, &given);
        return info_of(cloud);
    }

    // The mean over the window that ends at the options' instant, or else at the common time.
    Velocity velocity(const Name &target, const Name &source,
                      Duration window = std::chrono::milliseconds(100),
                      const LookupOptions &options = {}) const {
        ftree_lookup_options given = options.to_c();
        ftree_velocity found;
        call(Api::velocity, owner(), target.c_str(), source.c_str(), window.count(), &given,
             &found);
        return {info_of(found), found.linear, found.angular};
    }

    // In no particular order.
    std::vector<FrameInfo> frames() const {
        Collector<FrameInfo> all;
        call(Api::frames, owner(), &Collector<FrameInfo>::add<ftree_frame_info>,
             static_cast<void *>(&all));
        return all.take();
    }

  private:
    auto owner() const {
        return static_cast<const Self *>(this)->handle();
    }

    static void add_answer(void *context, const char *source, const ftree_result *result,
                           const ftree_error *error) {
        auto *all = static_cast<Collector<Answer> *>(context);
        all->guard.run([&] { all->items.emplace_back(source, result, error); });
    }

    std::vector<Answer> answers(const Name &target, const char *const *sources, std::size_t count,
                                const LookupOptions &options) const {
        ftree_lookup_options given = options.to_c();
        Collector<Answer> all;
        call(Api::lookup_many, owner(), target.c_str(), sources, count, &given, &add_answer,
             static_cast<void *>(&all));
        return all.take();
    }
};

} // namespace frametree::detail

#endif
