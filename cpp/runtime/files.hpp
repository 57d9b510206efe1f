// Whole files. Paths are UTF-8, and a failure is a std::system_error that names the path.
#pragma once

#include <string>

namespace tonewright::core {

std::string read_file(const std::string& path);

// A file that is already there keeps its permissions, and stays as it was if writing fails.
void replace_file(const std::string& path, const std::string& content);

}  // namespace tonewright::core
