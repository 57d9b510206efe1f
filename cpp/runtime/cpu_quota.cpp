#include "runtime/cpu_quota.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace tonewright::core {
namespace {

using Strings = std::vector<std::string>;

// Empty if it cannot be read.
std::string file_text(const std::string& path) {
  std::string text;
  std::FILE* const file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return text;
  for (int letter = std::fgetc(file); letter != EOF; letter = std::fgetc(file))
    text += static_cast<char>(letter);
  std::fclose(file);
  return text;
}

// The last of `most` parts takes all that is left.
Strings split_at(char separator, const std::string& text, size_t most = SIZE_MAX) {
  Strings parts(1);
  for (const char letter : text) {
    if (letter == separator && parts.size() < most) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

bool lists_cpu(const std::string& names) {
  return ("," + names + ",").find(",cpu,") != std::string::npos;
}

// The table of mounts writes a space as \040, and so on.
std::string unescaped(std::string path) {
  for (size_t at = 0; (at = path.find('\\', at)) != std::string::npos; ++at) {
    const auto letter = static_cast<char>(std::strtol(path.substr(at + 1, 3).c_str(), nullptr, 8));
    path.replace(at, 4, 1, letter);
  }
  return path;
}

// Of one group, in processors. No limit is written as -1 in version 1, and as "max" in version 2.
double limit_in(const std::string& folder, bool is_version_2) {
  const std::string text = is_version_2 ? file_text(folder + "/cpu.max")
                                        : file_text(folder + "/cpu.cfs_quota_us") +
                                              file_text(folder + "/cpu.cfs_period_us");
  char* rest = nullptr;
  const auto quota = static_cast<double>(std::strtoll(text.c_str(), &rest, 10));
  const auto period = static_cast<double>(std::strtoll(rest, nullptr, 10));
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

// The least limit of a group and of those above it, as far as one mount shows them.
double limit_through(const Strings& mount, const std::string& group, bool is_version_2) {
  const std::string root = mount[3] == "/" ? "" : unescaped(mount[3]);
  // A container sees just its own part of the tree. A group outside it is not bound by that.
  if ((group + "/").rfind(root + "/", 0) != 0 || (group + "/").rfind("/../", 0) == 0)
    return HUGE_VAL;
  std::string folder = unescaped(mount[4]);
  double least = HUGE_VAL;
  for (const std::string& name : split_at('/', group.substr(root.size()))) {
    folder += "/" + name;
    least = std::min(least, limit_in(folder, is_version_2));
  }
  return least;
}

}  // namespace

int cpu_quota(const std::string& process) {
  const Strings groups = split_at('\n', file_text(process + "/cgroup"));
  double least = HUGE_VAL;
  for (const std::string& line : split_at('\n', file_text(process + "/mountinfo"))) {
    // Root and place are the fourth and fifth words. Type, source and options are the last three.
    const Strings mount = split_at(' ', line);
    if (mount.size() < 10) continue;
    const std::string& type = mount[mount.size() - 3];
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !(type == "cgroup" && lists_cpu(mount.back()))) continue;
    for (const std::string& entry : groups) {
      // A number, the controllers (none in version 2), and the group's path.
      const Strings parts = split_at(':', entry, 3);
      if (parts.size() == 3 && (is_version_2 ? parts[1].empty() : lists_cpu(parts[1])))
        least = std::min(least, limit_through(mount, parts[2], is_version_2));
    }
  }
  return least < INT_MAX ? static_cast<int>(std::ceil(least)) : 0;
}

}  // namespace tonewright::core
