#pragma once

#include <map>

#include "index/query/request.hpp"
#include "index/store/hash.hpp"

namespace pando::store {
class Store;
}

namespace pando::active {

using Arguments = std::vector<std::pair<QName, std::string>>;

bool includes(const Arguments& all, const Arguments& some);

/// What one peer keeps of a document, for some queries.
struct LocalCopy {
  /// A hidden name.
  std::string name;
  /// Of each document that it is made of. It stands for those only while they have these editions.
  std::map<std::string, std::string> editions;
};

/// The copies that one run of a query reads in place of their documents.
struct Detour {
  std::map<std::string, LocalCopy> copies;
  /// For a trial: the content of those that are not stored yet, with its fields.
  std::map<std::string, std::pair<TableRef, std::map<std::string, std::string>>> drafts;
};

/// Equal for the requests of one query or service, whatever their arguments.
store::Hash key_of(const store::QueryRequest& request);

/// The advice that a peer has applied. It lies in that peer's store alone.
struct Advice {
  /// A query, rewritten to read copies whenever it has these arguments.
  struct Variant {
    store::Hash query;
    Arguments arguments;
    std::vector<std::string> documents;
  };

  static Advice load(const store::Store& store);
  void save(store::Store& store) const;

  /// It has no copies if no variant fits.
  Detour detour_for(const store::QueryRequest& request) const;

  std::uint64_t format = 1;
  std::vector<Variant> variants;
  /// By the name of the document.
  std::map<std::string, LocalCopy> copies;
};

}  // namespace pando::active
