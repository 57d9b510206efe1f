#include "runtime/files.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

namespace tonewright::core {
namespace {

namespace fs = std::filesystem;

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Closer>;

std::error_code last_error() { return {errno, std::generic_category()}; }

File opened(const fs::path& path, const std::string& mode) {
#if defined(_WIN32)
  return File(_wfopen(path.c_str(), std::wstring(mode.begin(), mode.end()).c_str()));
#else
  return File(std::fopen(path.c_str(), mode.c_str()));
#endif
}

bool reached_disk(std::FILE* file) {
#if defined(_WIN32)
  return _commit(_fileno(file)) == 0;
#else
  // Some file systems cannot be asked.
  return fsync(fileno(file)) == 0 || errno == EINVAL || errno == ENOTSUP;
#endif
}

std::error_code write_to(File file, const std::string& content) {
  const bool is_written =
      file && std::fwrite(content.data(), 1, content.size(), file.get()) == content.size() &&
      std::fflush(file.get()) == 0 && reached_disk(file.get()) && std::fclose(file.release()) == 0;
  return is_written ? std::error_code{} : last_error();
}

std::error_code replace(fs::path target, const std::string& content) {
  std::error_code error;
  // A link stays one.
  target = fs::weakly_canonical(target, error);
  if (error) return error;
  const fs::file_status old = fs::status(target, error);
  // A device or a pipe cannot be replaced.
  if (fs::exists(old) && !fs::is_regular_file(old)) return write_to(opened(target, "wb"), content);
  if (fs::exists(old) && !opened(target, "ab")) return last_error();
  const fs::path draft =
      target.parent_path() / (".tonewright-" + std::to_string(std::random_device{}()));
  File file = opened(draft, "wbx");
  if (!file) return last_error();
  std::error_code ignored;
  if (fs::exists(old)) fs::permissions(draft, old.permissions(), ignored);
  error = write_to(std::move(file), content);
  if (!error) fs::rename(draft, target, error);
  if (error) fs::remove(draft, ignored);
  return error;
}

}  // namespace

std::string read_file(const std::string& path) {
  const File file = opened(fs::u8path(path), "rb");
  std::string content;
  char block[4096];
  while (file && !std::feof(file.get()) && !std::ferror(file.get()))
    content.append(block, std::fread(block, 1, sizeof block, file.get()));
  if (file && !std::ferror(file.get())) return content;
  const std::error_code error = last_error();
  throw FileError(error, "cannot read " + path);
}

void replace_file(const std::string& path, const std::string& content) {
  if (const std::error_code error = replace(fs::u8path(path), content))
    throw FileError(error, "cannot write " + path);
}

}  // namespace tonewright::core
