#pragma once

#include <compare>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace pando {

inline constexpr std::string_view codepoint_collation_uri =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";

/// An order of strings (Functions and Operators 5.3). It is immutable, so threads may share it.
/// The codepoint collation has no object: it is a null pointer, and means the order of the bytes.
class Collation {
public:
  explicit Collation(std::string uri) : uri_(std::move(uri)) {}
  virtual ~Collation() = default;

  const std::string& uri() const { return uri_; }

  virtual std::weak_ordering compare(std::string_view left, std::string_view right) const = 0;
  /// Bytes that are equal, and ordered, as the texts are.
  virtual std::string sort_key(std::string_view text) const = 0;

  /// The first minimal match of `part`, as a view into `text`. A part that is empty, or wholly
  /// ignorable, matches at the start.
  virtual std::optional<std::string_view> find(std::string_view text,
                                               std::string_view part) const = 0;
  virtual bool starts_with(std::string_view text, std::string_view part) const = 0;
  virtual bool ends_with(std::string_view text, std::string_view part) const = 0;

private:
  std::string uri_;
};

/// The collation that a URI names, null for the codepoint collation. Raises `error_code` if there
/// is none.
std::shared_ptr<const Collation> find_collation(std::string_view uri, std::string_view base_uri,
                                                const char* error_code = "FOCH0002");

/// Makes `uri` another name, in the whole process, for the UCA collation that `uca_uri` names.
void register_collation_alias(std::string_view uri, std::string_view uca_uri);

inline std::weak_ordering compare_text(std::string_view left, std::string_view right,
                                       const Collation* collation) {
  return collation ? collation->compare(left, right) : left <=> right;
}

}  // namespace pando
