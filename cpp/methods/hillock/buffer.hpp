// A large array that is left uninitialised, so that only the part in use takes memory.
#pragma once

#include <cstdint>
#include <memory>
#include <new>

#include "runtime/platform.hpp"

namespace tonewright::core::hillock {

template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(int64_t size) : size_(size) {
    const size_t bytes = size * sizeof(T);
    data_ = {static_cast<T*>(allocate(bytes)), Release{bytes}};
  }

  int64_t size() const { return size_; }
  T* data() const { return data_.get(); }
  T& operator[](int64_t index) const { return data_.get()[index]; }

  // For a last reading from start to end: gives the memory back in large steps.
  void done_with(int64_t index) {
    constexpr int64_t step = mapped_from / sizeof(T);
    if (index % step == step - 1) discard_pages(data() + (index + 1 - step), mapped_from);
  }

 private:
  // From here on memory comes straight from the system, and goes straight back.
  static constexpr size_t mapped_from = size_t{1} << 21;
  static constexpr std::align_val_t alignment{64};

  static void* allocate(size_t bytes) {
    return bytes < mapped_from ? operator new(bytes, alignment) : allocate_pages(bytes);
  }

  struct Release {
    size_t bytes;

    void operator()(T* memory) const {
      if (bytes < mapped_from) return operator delete(memory, alignment);
      free_pages(memory, bytes);
    }
  };

  int64_t size_ = 0;
  std::unique_ptr<T, Release> data_{nullptr, Release{0}};
};

}  // namespace tonewright::core::hillock
