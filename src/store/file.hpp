#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <utility>

namespace ecosweep::store {

/// Where in a file some bytes lie.
struct ByteRange {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

/// An open file. Threads may share it. Failures throw `RunError`.
class File {
 public:
  enum class Access : std::uint8_t { read, write };

  /// With `write`, a missing file is created. A path that the user must mend throws `InputError`.
  File(std::filesystem::path path, Access access);
  File(File&& other) noexcept : path_(std::move(other.path_)), handle_(std::exchange(other.handle_, -1)) {}
  File& operator=(File&&) = delete;
  ~File();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const;
  void read(std::uint64_t offset, std::span<std::uint8_t> bytes) const;
  void write(std::uint64_t offset, std::span<const std::uint8_t> bytes) const;
  void truncate(std::uint64_t size) const;

  /// Sets the disk writing without waiting for it, so that a later `sync` has little left to do.
  void start_sync() const;
  void sync() const;

  /// False if another process holds the lock. It ends with the process, however that ends.
  [[nodiscard]] bool try_lock() const;
  /// Whether another process holds the lock.
  [[nodiscard]] bool is_locked() const;
  /// False once the file has been deleted or replaced.
  [[nodiscard]] bool is_at_its_path() const;

 private:
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path path_;
  int handle_;
};

}  // namespace ecosweep::store
