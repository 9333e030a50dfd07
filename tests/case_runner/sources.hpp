#pragma once

#include <list>
#include <mutex>

#include "tests/case_runner/case_file.hpp"
#include "xquery/query.hpp"

namespace pando::conformance {

/// The documents and resources that a file of cases defines.
class MemorySource : public Source {
public:
  explicit MemorySource(const CaseFile& file) : file_(file) {}

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  TableRef open(const std::string& name) override;
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;
  Resource read(std::string_view uri, std::string_view base_uri) override;

  /// Finds the modules that an import's hints name among the resources.
  ModuleLoader module_loader() const;

private:
  const CaseFile& file_;
};

/// A network in one process. As on a real holder, a stage runs in a query compiled afresh from its
/// text, on documents opened afresh, and only encoded bytes pass between the two sides.
class ShippingSource final : public MemorySource {
public:
  ShippingSource(const CaseFile& file, QueryText text, const Settings& settings);

  bool distributed() const override { return true; }
  void ship(const StageRequest& request, const std::vector<std::string>& documents,
            BatchSink sink) override;

private:
  Evaluation& start_holder();

  MemorySource holder_source_;
  QueryText text_;
  Settings holder_settings_;

  std::mutex mutex_;
  std::optional<Query> holder_query_;
  /// Kept, since an Error that one throws is valid only while it lives.
  std::list<Evaluation> holders_;
};

}  // namespace pando::conformance
