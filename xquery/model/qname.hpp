#pragma once

#include <string>
#include <string_view>

#include "xquery/model/object.hpp"

namespace pando {

/// Namespaces that the specifications, and Pando, give a meaning.
namespace ns {
inline constexpr std::string_view xml = "http://www.w3.org/XML/1998/namespace";
inline constexpr std::string_view xmlns = "http://www.w3.org/2000/xmlns/";
inline constexpr std::string_view xs = "http://www.w3.org/2001/XMLSchema";
inline constexpr std::string_view xsi = "http://www.w3.org/2001/XMLSchema-instance";
inline constexpr std::string_view fn = "http://www.w3.org/2005/xpath-functions";
inline constexpr std::string_view math = "http://www.w3.org/2005/xpath-functions/math";
inline constexpr std::string_view map = "http://www.w3.org/2005/xpath-functions/map";
inline constexpr std::string_view array = "http://www.w3.org/2005/xpath-functions/array";
inline constexpr std::string_view err = "http://www.w3.org/2005/xqt-errors";
inline constexpr std::string_view local = "http://www.w3.org/2005/xquery-local-functions";
inline constexpr std::string_view xquery = "http://www.w3.org/2012/xquery";
inline constexpr std::string_view output = "http://www.w3.org/2010/xslt-xquery-serialization";
inline constexpr std::string_view pando = "urn:pando";
inline constexpr std::string_view series = "urn:pando:series";
inline constexpr std::string_view active = "urn:pando:active";
}  // namespace ns

/// An expanded name with its prefix: a shared handle, one word wide. Equality ignores the prefix.
/// The default value is "no name", whose parts are all empty.
class QName {
public:
  QName() = default;
  explicit QName(std::string_view local) : QName({}, local) {}
  QName(std::string_view uri, std::string_view local, std::string_view prefix = {});

  std::string_view uri() const { return parts_ ? parts_->uri : std::string_view(); }
  std::string_view local() const { return parts_ ? parts_->local : std::string_view(); }
  std::string_view prefix() const { return parts_ ? parts_->prefix : std::string_view(); }
  /// `prefix:local`, or `local`.
  std::string_view lexical() const { return parts_ ? parts_->lexical : std::string_view(); }
  /// `Q{uri}local`.
  std::string expanded() const;
  /// The lexical form, unless that would hide a namespace: for messages.
  std::string display() const;
  std::size_t hash() const { return parts_ ? parts_->hash : 0; }

  explicit operator bool() const { return static_cast<bool>(parts_); }
  bool is(std::string_view in_uri, std::string_view in_local) const {
    return local() == in_local && uri() == in_uri;
  }
  bool operator==(const QName& other) const {
    return parts_.get() == other.parts_.get() ||
           (hash() == other.hash() && is(other.uri(), other.local()));
  }
  /// Equal, and with the same prefix.
  bool identical(const QName& other) const {
    return parts_.get() == other.parts_.get() || (*this == other && prefix() == other.prefix());
  }

private:
  friend class Item;

  struct Parts final : Object {
    std::string text;  // the lexical form, then the URI; the views below point into it
    std::string_view lexical, prefix, local, uri;
    std::size_t hash = 0;
  };

  Ref<const Parts> parts_;
};

/// A prefix with its URI. The empty prefix is the default namespace; the empty URI unbinds.
struct NamespaceBinding {
  std::string prefix;
  std::string uri;
  bool operator==(const NamespaceBinding&) const = default;
};

}  // namespace pando

template <>
struct std::hash<pando::QName> {
  std::size_t operator()(const pando::QName& name) const { return name.hash(); }
};
