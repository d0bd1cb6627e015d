// What all classes share: errors, borrowed arrays and owned handles. Include <wsp.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef WSP_BASE_HPP
#define WSP_BASE_HPP

#include "../wsp.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace wsp {

using Task = std::uint32_t;
using User = std::uint32_t;
using ConstraintId = std::uint32_t;
// A user for each task, and WSP_NONE where there is nobody.
using Plan = std::vector<User>;
using Fact = wsp_fact;

inline std::string_view version() noexcept { return wsp_version(); }

// A failed call. If a callback threw, that exception is nested: see std::rethrow_if_nested.
class Error : public std::runtime_error {
public:
    Error(wsp_status status, const std::string &message)
        : runtime_error(message), status_(status) {}
    [[nodiscard]] wsp_status status() const noexcept { return status_; }

private:
    wsp_status status_;
};

// A borrowed array: a vector, an array, a braced list, or a pointer and a size. Use it only as a
// parameter, since a braced list lasts no longer than the call.
template <class T> class View {
public:
    View() = default;
    // A template, so that {0, 1} is a list and never a null pointer and a size.
    template <class Pointer, std::enable_if_t<std::is_convertible_v<Pointer, const T *>, int> = 0>
    View(Pointer data, std::size_t size) : data_(data), size_(size) {}
    View(std::initializer_list<T> items) : View(std::data(items), items.size()) {}
    template <class Items, class = decltype(std::data(std::declval<const Items &>()))>
    View(const Items &items) : View(std::data(items), std::size(items)) {}

    [[nodiscard]] const T *data() const noexcept { return data_; }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] const T *begin() const noexcept { return data_; }
    [[nodiscard]] const T *end() const noexcept { return data_ + size_; }
    const T &operator[](std::size_t place) const noexcept { return data_[place]; }

private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

using Numbers = View<std::uint32_t>;

struct [[nodiscard]] Answer : wsp_answer {
    [[nodiscard]] bool allowed() const noexcept { return verdict == WSP_ALLOW; }
    [[nodiscard]] bool satisfiable() const noexcept { return verdict == WSP_SATISFIABLE; }
    // Stable names, such as "deny" and "cannot_complete".
    [[nodiscard]] const char *verdict_name() const noexcept { return wsp_verdict_name(verdict); }
    [[nodiscard]] const char *reason_name() const noexcept { return wsp_reason_name(reason); }
};

namespace detail {

template <auto Free> struct Deleter {
    template <class T> void operator()(T *handle) const noexcept { Free(handle); }
};
template <class T, auto Free> using Owned = std::unique_ptr<T, Deleter<Free>>;

// Holds a callback's exception until the call that it failed has left the library. Calls that fail
// at the same time may get each other's, or none.
class Thrown {
public:
    void keep(std::exception_ptr exception) noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        exception_ = std::move(exception);
    }
    std::exception_ptr take() noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        return followed_ ? followed_->take() : std::exchange(exception_, nullptr);
    }
    // For a monitor, whose callbacks are those of the schema in force.
    void follow(std::shared_ptr<Thrown> other) noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        followed_ = std::move(other);
    }

private:
    std::mutex mutex_;
    std::exception_ptr exception_;
    std::shared_ptr<Thrown> followed_;
};
using SharedThrown = std::shared_ptr<Thrown>;

[[noreturn]] inline void fail(wsp_status status, wsp_error *raw, const SharedThrown &thrown) {
    const Owned<wsp_error, wsp_error_free> error(raw);
    std::size_t length = 0;
    const char *text = wsp_error_message(error.get(), &length);
    const std::string message(text, length);
    if (auto cause = status == WSP_ERROR_CALLBACK && thrown ? thrown->take() : nullptr) {
        try {
            std::rethrow_exception(std::move(cause));
        } catch (...) {
            std::throw_with_nested(Error(status, message));
        }
    }
    throw Error(status, message);
}

template <class Function, class... Arguments>
void call(const SharedThrown &thrown, Function function, Arguments... arguments) {
    wsp_error *error = nullptr;
    if (const wsp_status status = function(arguments..., &error); status != WSP_OK) {
        fail(status, error, thrown);
    }
}

// Calls a function that ends with an output array, its capacity and its length, and calls it again
// if `items` was too small. It allocates only to grow `items`.
template <class Items, class Function, class... Arguments>
void fill(Items &items, const SharedThrown &thrown, Function function, Arguments... arguments) {
    std::size_t length = 0;
    items.resize(std::max<std::size_t>(items.capacity(), 64));
    for (;;) {
        wsp_error *error = nullptr;
        const auto status = function(arguments..., items.data(), items.size(), &length, &error);
        if (status == WSP_OK) {
            return items.resize(length);
        }
        items.clear();
        if (status != WSP_ERROR_NO_ROOM) {
            fail(status, error, thrown);
        }
        wsp_error_free(error);
        items.resize(length + 1);
    }
}

template <class Items, class Function, class... Arguments>
Items filled(Function function, Arguments... arguments) {
    Items items;
    fill(items, nullptr, function, arguments...);
    return items;
}

// One too long to count in nanoseconds means no limit.
inline std::uint64_t time_limit(std::chrono::duration<double, std::nano> limit) noexcept {
    const double nanoseconds = std::max(0.0, limit.count());
    const bool fits = nanoseconds < static_cast<double>(UINT64_MAX);
    return fits ? static_cast<std::uint64_t>(nanoseconds) : UINT64_MAX;
}

// Owns a C handle. It can be moved but not copied.
template <class T, auto Free> class Handle {
public:
    // The C handle, which this object still owns.
    [[nodiscard]] T *get() const noexcept { return handle_.get(); }

protected:
    template <class Function, class... Arguments>
    Handle(SharedThrown thrown, Function make, Arguments... arguments)
        : thrown_(std::move(thrown)) {
        T *made = nullptr;
        detail::call(thrown_, make, arguments..., &made);
        handle_.reset(made);
    }

    [[nodiscard]] const SharedThrown &thrown() const noexcept { return thrown_; }

    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) const {
        detail::call(thrown_, function, get(), arguments...);
    }

    // For a function whose last output is its result.
    template <class Result, class Function, class... Arguments>
    Result ask(Function function, Arguments... arguments) const {
        Result result{};
        call(function, arguments..., &result);
        return result;
    }

private:
    Owned<T, Free> handle_;
    SharedThrown thrown_;
};

} // namespace detail

} // namespace wsp

#endif // WSP_BASE_HPP
