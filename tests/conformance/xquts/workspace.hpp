#pragma once

#include <map>
#include <string>
#include <vector>

#include "xquery/query.hpp"

namespace pando::conformance {

/// The documents of one XQUTS case. Each starts as its file has it, and takes the changes of each
/// state in memory, so that the suite's files are never written.
class Workspace final : public Source {
public:
  void apply(const std::vector<DocumentChange>& changes);

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  TableRef open(const std::string& name) override;

private:
  std::map<std::string, TableRef> documents_;
};

}  // namespace pando::conformance
