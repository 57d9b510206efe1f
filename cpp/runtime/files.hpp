// Whole files. Paths are UTF-8, and a failure is a FileError that names the path.
#pragma once

#include <string>
#include <system_error>

namespace tonewright::core {

struct FileError : std::system_error {
  using std::system_error::system_error;
};

std::string read_file(const std::string& path);

// A file that is already there keeps its permissions, and stays as it was if writing fails.
void replace_file(const std::string& path, const std::string& content);

}  // namespace tonewright::core
