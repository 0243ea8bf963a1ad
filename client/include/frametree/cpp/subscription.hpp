// Subscriptions. Answers wait in an inbox until Client::step, so a callback runs outside the C
// library, and may throw, call the client, or end its own subscription.
#ifndef FRAMETREE_CPP_SUBSCRIPTION_HPP
#define FRAMETREE_CPP_SUBSCRIPTION_HPP

#include <frametree/client.h>
#include <frametree/cpp/results.hpp>

#include <functional>
#include <list>
#include <memory>
#include <unordered_map>

namespace frametree {

struct SubscribeOptions {
    ftree_when_kind time = FTREE_LATEST; // or FTREE_COMMON
    double max_rate = 0;                 // Hz
    Duration max_gap{};
    bool matrix = false, strict = false;
};

using Callback = std::function<void(const Answer &)>;

namespace detail {

// It keeps only the newest answer of each source, so it cannot grow without bound.
class Inbox {
  public:
    explicit Inbox(Callback callback) : callback_(std::move(callback)) {
    }

    static void add(void *context, const char *source, const ftree_result *result,
                    const ftree_error *error) {
        auto *self = static_cast<Inbox *>(context);
        self->guard_.run([&] { self->keep(Answer(source, result, error)); });
    }

    bool empty() const noexcept {
        return answers_.empty();
    }
    void clear() noexcept {
        by_source_.clear();
        answers_.clear();
    }

    // Answers that arrive during a callback may be left for the next call, so that this one ends.
    void deliver() {
        guard_.rethrow();
        for (std::size_t left = answers_.size(); left > 0 && !empty(); left--) {
            Answer answer = std::move(answers_.front());
            by_source_.erase(answer.source());
            answers_.pop_front();
            callback_(answer);
        }
    }

  private:
    void keep(Answer answer) {
        if (auto found = by_source_.find(answer.source()); found != by_source_.end()) {
            *found->second = std::move(answer);
            return;
        }
        answers_.push_back(std::move(answer));
        by_source_.emplace(answers_.back().source(), &answers_.back());
    }

    Callback callback_;
    std::list<Answer> answers_;
    std::unordered_map<std::string, Answer *> by_source_;
    Guard guard_;
};

} // namespace detail

// The subscription lasts as long as this object, which belongs to its client's thread.
class [[nodiscard]] Subscription {
  public:
    Subscription() = default;
    Subscription(Subscription &&) noexcept = default;
    Subscription &operator=(Subscription &&other) noexcept {
        if (this != &other) {
            cancel();
            client_ = std::move(other.client_);
            inbox_ = std::move(other.inbox_);
            id_ = other.id_;
        }
        return *this;
    }
    ~Subscription() {
        cancel();
    }

    // The callback is not called again. Like any call, this waits for the daemon.
    void cancel() noexcept {
        if (!inbox_)
            return;
        if (std::shared_ptr<ftree_client> client = client_.lock())
            ftree_client_unsubscribe(client.get(), id_, nullptr);
        inbox_->clear();
        inbox_.reset();
    }

  private:
    friend class Client;

    std::weak_ptr<ftree_client> client_;
    std::shared_ptr<detail::Inbox> inbox_;
    std::uint64_t id_ = 0;
};

} // namespace frametree

#endif
