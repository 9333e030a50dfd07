#include "tests/support/temporary_folder.hpp"

#include <cstdlib>
#include <filesystem>
#include <stdexcept>

namespace pando::store::test {

TemporaryFolder::TemporaryFolder()
    : folder((std::filesystem::temp_directory_path() / "pando-test-XXXXXX").string()) {
  if (mkdtemp(folder.data()) == nullptr) {
    throw std::runtime_error("cannot make " + folder);
  }
}

TemporaryFolder::~TemporaryFolder() {
  std::filesystem::remove_all(folder);
}

}  // namespace pando::store::test
