#include "store/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "ecosweep/errors.hpp"

namespace ecosweep::store {
namespace {

// A lock of the open file description: it holds between threads and over NFS, and can be queried without
// being taken.
struct flock whole_file_lock() {
  struct flock lock = {};
  lock.l_type = F_WRLCK;
  lock.l_whence = SEEK_SET;
  return lock;
}

}  // namespace

File::File(std::filesystem::path path, Access access)
    : path_(std::move(path)),
      // Without O_NONBLOCK, opening a named pipe would wait for ever.
      handle_(::open(path_.c_str(),
                     O_CLOEXEC | O_NONBLOCK | (access == Access::read ? O_RDONLY : O_RDWR | O_CREAT), 0666)) {
  if (handle_ >= 0) return;
  const int error = errno;
  const char* action = access == Access::read ? "read" : "write";
  if (error == ENOSPC || error == EDQUOT || error == EIO || error == EMFILE || error == ENFILE) fail(action);
  throw InputError(
      fmt::format("cannot {} {}: {}", action, path_.string(), std::generic_category().message(error)));
}

File::~File() {
  if (handle_ >= 0) ::close(handle_);
}

void File::fail(const char* action) const {
  const std::string cause = std::generic_category().message(errno);
  throw RunError(fmt::format("cannot {} {}: {}", action, path_.string(), cause));
}

std::uint64_t File::size() const {
  struct stat status = {};
  if (::fstat(handle_, &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

void File::read(std::uint64_t offset, std::span<std::uint8_t> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::pread(handle_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail("read");
    if (count == 0) throw RunError(fmt::format("cannot read {}: it was cut short", path_.string()));
    offset += static_cast<std::uint64_t>(count);
    bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
}

void File::write(std::uint64_t offset, std::span<const std::uint8_t> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::pwrite(handle_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail("write");
    offset += static_cast<std::uint64_t>(count);
    bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
}

void File::truncate(std::uint64_t size) const {
  if (::ftruncate(handle_, static_cast<off_t>(size)) != 0) fail("write");
}

void File::start_sync() const { ::sync_file_range(handle_, 0, 0, SYNC_FILE_RANGE_WRITE); }

void File::sync() const {
  // EINVAL comes from file systems that have nothing to sync.
  if (::fdatasync(handle_) != 0 && errno != EINVAL) fail("write");
}

bool File::try_lock() const {
  struct flock lock = whole_file_lock();
  // Some cluster file systems are mounted without locks. A run there goes on unguarded.
  return ::fcntl(handle_, F_OFD_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

bool File::is_locked() const {
  struct flock lock = whole_file_lock();
  return ::fcntl(handle_, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool File::is_at_its_path() const {
  struct stat opened = {};
  struct stat named = {};
  return ::fstat(handle_, &opened) == 0 && ::stat(path_.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace ecosweep::store
