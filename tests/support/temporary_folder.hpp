#pragma once

#include <string>

namespace pando::store::test {

/// A new folder, which goes with it.
struct TemporaryFolder {
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string folder;
};

}  // namespace pando::store::test
