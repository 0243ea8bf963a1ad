// The exception that every failed call throws.
#ifndef FRAMETREE_CPP_ERROR_HPP
#define FRAMETREE_CPP_ERROR_HPP

#include <frametree/error.h>

#include <cstdio>
#include <exception>

namespace frametree {

class Error : public std::exception {
  public:
    explicit Error(const ftree_error &error) noexcept : error_(error) {
    }
    Error(ftree_status code, const char *message) noexcept : error_{} {
        error_.status = code;
        std::snprintf(error_.message, sizeof error_.message, "%s", message);
    }

    const char *what() const noexcept override {
        return error_.message;
    }
    ftree_status code() const noexcept {
        return error_.status;
    }
    // The protocol's word for the code, such as "too_old".
    const char *code_name() const noexcept {
        return ftree_status_name(error_.status);
    }
    // The frame, the cause of a timeout, and the instants, as in C.
    const ftree_error &details() const noexcept {
        return error_;
    }

  private:
    ftree_error error_;
};

namespace detail {

// Calls a C function whose last parameter is an ftree_error, and throws if it fails.
template <typename Function, typename... Args> void call(Function function, Args... args) {
    ftree_error error;
    if (function(args..., &error) != FTREE_OK)
        throw Error(error);
}

// Carries an exception round the C library, which must not be unwound.
class Guard {
  public:
    template <typename Work> void run(Work &&work) noexcept {
        try {
            work();
        } catch (...) {
            caught_ = std::current_exception();
        }
    }
    void rethrow() {
        std::exception_ptr caught;
        caught.swap(caught_);
        if (caught)
            std::rethrow_exception(caught);
    }

  private:
    std::exception_ptr caught_;
};

} // namespace detail
} // namespace frametree

#endif
