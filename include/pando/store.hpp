#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include <pando/value.hpp>

namespace pando::store {
class Database;
}

namespace pando::value {

/// A name is not bound as the caller expected. Nothing has been changed.
struct Conflict : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Values and names in a folder or on a network: the same that the `pando` command sees. Copies
/// share one connection, which stays open as long as a value that was loaded through it. Any thread
/// may use it. A failure is a std::exception that names its cause.
class Store {
public:
  /// It makes the folder if need be. A process must not open one folder twice at a time.
  static Store open(const std::string& folder);
  /// Through the first of `HOST:PORT[,HOST:PORT...]` that answers, with a folder as for `--tls` if
  /// the network needs one. It is part of Pando::actors.
  static Store connect(std::string_view peers, const std::string& credentials = {});

  /// Keeps a value, durably. `gc` may free it after a day, unless a name has it.
  Ref save(const Node& value) const;
  /// Loads the first block. The others are loaded as they are needed, and checked.
  Node load(const Ref& ref) const;

  /// The document that a name, such as `/mail/ada.xml`, has now.
  std::optional<Ref> lookup(std::string_view name) const;
  /// Gives a document its first version. Throws Conflict if the name is in use.
  Ref bind(std::string_view name, const Node& document) const;
  /// Gives it the next, if the name still has `expected`, and else throws Conflict. What the
  /// document shares with an earlier version that was loaded under this name is neither read nor
  /// sent.
  Ref update(std::string_view name, const Node& document, const Ref& expected) const;
  /// Removes the document, if the name still has `expected`, and else throws Conflict.
  void unbind(std::string_view name, const Ref& expected) const;

  Ref bind(std::string_view name, const Ref& document) const { return bind(name, load(document)); }
  Ref update(std::string_view name, const Ref& document, const Ref& expected) const {
    return update(name, load(document), expected);
  }

private:
  explicit Store(std::shared_ptr<store::Database> database) : database_(std::move(database)) {}

  std::optional<Ref> exchange(std::string_view name, const Node* document,
                              const Ref* expected) const;

  std::shared_ptr<store::Database> database_;
};

}  // namespace pando::value
