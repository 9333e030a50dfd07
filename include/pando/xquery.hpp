#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// The XQuery 3.1 engine alone, with no database and no actors: link Pando::xquery. All text is
/// UTF-8.
namespace pando::xquery {

/// An error in a query or a document. `what()` is the report that the `pando` command prints.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;

  /// The W3C's, such as "XPTY0004".
  std::string code;
  /// From 1; 0 if it is not known.
  std::size_t line = 0;
  std::size_t column = 0;
};

/// A parsed document. It is immutable, copies share it, and any thread may use it.
class Document {
public:
  /// These throw Error. Only a file may have a DTD beside it.
  static Document parse(std::string_view xml);
  static Document read(const std::string& path);

private:
  friend class Query;
  struct State;

  explicit Document(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

/// What one run of a query is given.
struct Input {
  std::optional<Document> context;
  /// What `doc(NAME)` gives. `collection()` is all of them, in the order of their names.
  std::map<std::string, Document> documents;
  /// For external variables that the query declares. Each is an xs:untypedAtomic.
  std::map<std::string, std::string> variables;
  /// Serialization parameters, such as {"method", "json"}, which override the prolog's.
  std::map<std::string, std::string> serialization;
  /// 0 for none. Past it, a run throws std::runtime_error.
  std::chrono::milliseconds timeout{0};
};

/// A compiled query. It is immutable, copies share it, and any thread may run it.
class Query {
public:
  /// What a query may read besides its Input.
  enum class Access { nothing, files };

  /// Throws Error. With `Access::files` it may import modules, and read files and the environment.
  explicit Query(std::string_view text, Access access = Access::nothing);

  /// Streams the result, a line for each item, on another thread while this one waits. Throws
  /// Error, or what `write` throws. An updating query gives the documents that it would change.
  void run(const Input& input, const std::function<void(std::string_view)>& write) const;
  /// The same, as one string.
  std::string run(const Input& input = {}) const;

  /// The plan, for people.
  std::string explain() const;

private:
  struct State;

  std::shared_ptr<const State> state_;
};

}  // namespace pando::xquery
