// The writes that a tree and a client both have. Each is atomic, and an edit returns what it did.
#ifndef FRAMETREE_CPP_WRITES_HPP
#define FRAMETREE_CPP_WRITES_HPP

#include <frametree/cpp/frames.hpp>
#include <frametree/cpp/options.hpp>

namespace frametree::detail {

// Calls `write` with the C options, and returns the change that they report.
template <typename Write> Change edit(const EditOptions &options, Write write) {
    Collector<Change> reported;
    ftree_edit_options given{};
    given.note = c_text_or_null(options.note);
    given.dry_run = options.dry_run;
    given.has_if_revision = options.if_revision.has_value();
    given.if_revision = options.if_revision.value_or(0);
    given.on_change = Collector<Change>::add<ftree_change>;
    given.context = &reported;
    write(&given);
    std::vector<Change> changes = reported.take();
    return changes.empty() ? Change() : std::move(changes[0]);
}

// `Self` and `Api` are as for Reads.
template <typename Self, typename Api> class Writes {
  public:
    // ---- Samples ----

    void publish(const Name &frame, const Name &parent, const Transform &transform,
                 const WriteOptions &options = {}) {
        ftree_sample sample{frame.c_str(), parent.c_str(), transform, false, 0};
        ftree_write_options given = options.to_c();
        call(Api::publish, owner(), &sample, 1U, &given);
    }

    void publish(const std::vector<Sample> &samples, const WriteOptions &options = {}) {
        ftree_write_options given = options.to_c();
        call(Api::publish, owner(), to_c(samples).data(), samples.size(), &given);
    }

    void set_joints(const std::vector<Position> &positions, const WriteOptions &options = {}) {
        ftree_write_options given = options.to_c();
        call(Api::set_joints, owner(), to_c(positions).data(), positions.size(), &given);
    }

    void clear_history(const Names &frames) {
        call(Api::clear_history, owner(), c_names(frames).data(), frames.size());
    }

    void clear_all_history() {
        call(Api::clear_all_history, owner());
    }

    // ---- Edits ----

    // Defines one static frame.
    Change set(const Name &frame, const Name &parent, const Transform &transform,
               const SetOptions &options = {}) {
        return set({Frame{to_string(frame.c_str()), to_string(parent.c_str()), transform}},
                   options);
    }

    Change set(const std::vector<Frame> &frames, const SetOptions &options = {}) {
        ftree_set_options given{};
        given.replace = c_text_or_null(options.replace);
        given.keep_samples = options.keep_samples;
        return edit(options, [&](const ftree_edit_options *shared) {
            given.edit = shared;
            call(Api::set, owner(), to_c(frames).data(), frames.size(), &given);
        });
    }

    Change update(const std::vector<Update> &updates, const EditOptions &options = {}) {
        return edit(options, [&](const ftree_edit_options *given) {
            call(Api::update, owner(), to_c(updates).data(), updates.size(), given);
        });
    }

    // Gives the frame another parent, and keeps its pose in the world.
    Change reparent(const Name &frame, const Name &parent, const ReparentOptions &options = {}) {
        ftree_write_options given =
            (options.stamp ? WriteOptions(*options.stamp) : WriteOptions()).to_c();
        ftree_lookup_options lookup =
            options.lookup ? options.lookup->to_c() : ftree_lookup_options{};
        given.lookup = options.lookup ? &lookup : nullptr;
        return edit(options, [&](const ftree_edit_options *shared) {
            given.edit = shared;
            call(Api::reparent, owner(), frame.c_str(), parent.c_str(), &given);
        });
    }

    // Hangs the frame's whole tree under `parent`, so that the frame gets this pose there.
    Change attach(const Name &frame, const Name &parent, const Transform &parent_from_frame,
                  const AttachOptions &options = {}) {
        ftree_attach_options given{};
        ftree_lookup_options lookup =
            options.lookup ? options.lookup->to_c() : ftree_lookup_options{};
        given.root = c_text_or_null(options.root);
        given.lookup = options.lookup ? &lookup : nullptr;
        return edit(options, [&](const ftree_edit_options *shared) {
            given.edit = shared;
            call(Api::attach, owner(), frame.c_str(), parent.c_str(), &parent_from_frame, &given);
        });
    }

    Change remove(const Names &frames, const RemoveOptions &options = {}) {
        return edit(options, [&](const ftree_edit_options *given) {
            call(Api::remove_many, owner(), c_names(frames).data(), frames.size(),
                 options.recursive, given, nullptr);
        });
    }

    Change lock(const Names &frames, const EditOptions &options = {}) {
        return edit(options, [&](const ftree_edit_options *given) {
            call(Api::lock, owner(), c_names(frames).data(), frames.size(), given);
        });
    }

    Change unlock(const Names &frames, const EditOptions &options = {}) {
        return edit(options, [&](const ftree_edit_options *given) {
            call(Api::unlock, owner(), c_names(frames).data(), frames.size(), given);
        });
    }

  private:
    auto owner() {
        return static_cast<Self *>(this)->handle();
    }
};

} // namespace frametree::detail

#endif
