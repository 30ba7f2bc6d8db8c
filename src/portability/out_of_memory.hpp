// A std::bad_alloc with a message, which is stored inline and so needs no allocation.
#pragma once

#include <array>
#include <cstdio>
#include <new>

namespace skinnyqr::impl {

class OutOfMemory : public std::bad_alloc {
 public:
  using Text = std::array<char, 768>;

  explicit OutOfMemory(const char* text) {
    (void)std::snprintf(text_.data(), text_.size(), "%s", text);
  }
  const char* what() const noexcept override { return text_.data(); }

 private:
  Text text_{};
};

}  // namespace skinnyqr::impl
