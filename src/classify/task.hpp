// Coroutines let the classifier of one trajectory read from top to bottom, while an engine runs many side by
// side.
#pragma once

#include <coroutine>
#include <exception>
#include <utility>

namespace ecosweep::classify {

/// A coroutine that begins when it is awaited, and hands its result to the one that awaits it.
template <class Result>
class [[nodiscard]] Task {
 public:
  struct promise_type;  // NOLINT(readability-identifier-naming): the language names it.
  using Handle = std::coroutine_handle<promise_type>;

  // Control goes back by return where it can: without optimisation, a chain of transfers would fill the
  // stack.
  struct HandBack : std::suspend_always {
    std::coroutine_handle<> await_suspend(Handle finished) noexcept { return finished.promise().awaiter; }
  };

  struct promise_type {
    Result result{};
    std::coroutine_handle<> awaiter = std::noop_coroutine();

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    HandBack final_suspend() noexcept { return {}; }
    void return_value(Result value) { result = std::move(value); }
    void unhandled_exception() { throw; }
  };

  Task() = default;
  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Task& operator=(Task&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Task() {
    if (handle_) handle_.destroy();
  }

  [[nodiscard]] bool await_ready() const {
    handle_.resume();
    return handle_.done();
  }
  void await_suspend(std::coroutine_handle<> awaiter) const { handle_.promise().awaiter = awaiter; }
  [[nodiscard]] Result await_resume() const { return std::move(handle_.promise().result); }

  /// For the outermost task.
  void start() const { handle_.resume(); }
  [[nodiscard]] bool started() const { return static_cast<bool>(handle_); }
  [[nodiscard]] bool done() const { return handle_.done(); }

 private:
  explicit Task(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace ecosweep::classify
