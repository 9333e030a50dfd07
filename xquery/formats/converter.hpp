#pragma once

#include <memory>
#include <string>
#include <string_view>

struct UConverter;

namespace pando {

/// An ICU converter that stops at what it cannot convert, rather than substituting for it.
class Converter {
public:
  /// False for an encoding that ICU does not know.
  explicit Converter(std::string_view encoding);
  explicit operator bool() const { return converter_ != nullptr; }

  /// ICU's own name for the encoding, which is the same for all its aliases.
  std::string_view canonical_name() const;

  /// Decodes from the front of `bytes` to `out`, and advances both. Returns false at ill-formed
  /// input. `last` says that no bytes follow these.
  bool decode(std::string_view& bytes, char16_t*& out, const char16_t* out_end, bool last);
  /// Appends the encoding of whole characters of UTF-8. Returns false at one that it lacks.
  bool encode(std::string_view text, std::string& out, bool last);

private:
  struct Close {
    void operator()(UConverter* converter) const;
  };
  std::unique_ptr<UConverter, Close> converter_;
};

}  // namespace pando
