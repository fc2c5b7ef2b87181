#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>

namespace ecosweep::numerics {

/// A vector of plain values whose first few need no allocation, and are copied as one block.
/// Boost's small_vector does this job, but doubles the time to compile the classifier and copies far more
/// slowly.
template <class T, std::size_t kInline>
class InlineVector {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  InlineVector() = default;
  explicit InlineVector(std::size_t size, T value = T{}) { assign(size, value); }
  InlineVector(std::initializer_list<T> values) { assign(values.begin(), values.end()); }
  template <std::forward_iterator Iterator>
  InlineVector(Iterator first, Iterator last) {
    assign(first, last);
  }
  InlineVector(const InlineVector& other) { *this = other; }
  ~InlineVector() {
    if (capacity_ > kInline) delete[] data_;
  }

  InlineVector& operator=(const InlineVector& other) {
    if (this == &other) return *this;
    if (capacity_ == kInline && other.capacity_ == kInline) {
      inline_ = other.inline_;
      size_ = other.size_;
    } else {
      assign(other.begin(), other.end());
    }
    return *this;
  }

  void assign(std::size_t size, T value) {
    size_ = 0;
    resize(size, value);
  }
  template <std::forward_iterator Iterator>
  void assign(Iterator first, Iterator last) {
    size_ = 0;
    for (; first != last; ++first) push_back(*first);
  }
  void resize(std::size_t size, T value = T{}) {
    if (size_ == 0 && size <= kInline && capacity_ == kInline) {
      inline_.fill(value);
    } else if (size > size_) {
      if (size > capacity_) grow(size);
      std::fill(data_ + size_, data_ + size, value);
    }
    size_ = size;
  }
  void push_back(T value) {
    if (size_ == capacity_) grow(2 * size_);
    data_[size_++] = value;
  }
  void clear() { size_ = 0; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }
  bool operator==(const InlineVector& other) const {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  [[gnu::noinline]] void grow(std::size_t capacity) {
    T* larger = new T[capacity];
    std::copy_n(data_, size_, larger);
    if (capacity_ > kInline) delete[] data_;
    data_ = larger;
    capacity_ = capacity;
  }

  std::array<T, kInline> inline_{};
  T* data_ = inline_.data();
  std::size_t size_ = 0;
  std::size_t capacity_ = kInline;
};

}  // namespace ecosweep::numerics
