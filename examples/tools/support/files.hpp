#pragma once

#include <filesystem>
#include <random>
#include <stdexcept>
#include <string>
#include <system_error>

namespace support {

/// A file that is removed unless it is kept, so that a failure leaves nothing half-written.
class Draft {
public:
  explicit Draft(const std::filesystem::path& folder, const std::string& extension = ".part")
      : path_{folder / ("undula-" + std::to_string(std::random_device{}()) + extension)} {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Renames the draft to `target`. A device or a folder there is refused, and not replaced.
  void keep_as(const std::filesystem::path& target) const {
    std::error_code error;
    if (exists(target, error) && !is_regular_file(target, error)) {
      throw std::runtime_error{"cannot write " + target.string() + ": it is not a regular file"};
    }
    std::filesystem::rename(path_, target, error);
    if (error) throw std::runtime_error{"cannot write " + target.string() + ": " + error.message()};
  }

private:
  std::filesystem::path path_;
};

} // namespace support
