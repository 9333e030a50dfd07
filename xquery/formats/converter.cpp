#include "xquery/formats/converter.hpp"

#include <algorithm>
#include <cctype>

#include <unicode/ucnv.h>

#include "xquery/formats/utf16.hpp"

namespace pando {
namespace {

/// XML's EncName, with the colon that some registered names have. ICU itself would take a path to
/// a table, or options after a comma.
bool is_encoding_name(std::string_view name) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.' || c == ':';
  };
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name.front())) != 0 &&
         std::ranges::all_of(name, allowed);
}

}  // namespace

Converter::Converter(std::string_view encoding) {
  if (!is_encoding_name(encoding)) {
    return;
  }
  UErrorCode status = U_ZERO_ERROR;
  converter_.reset(ucnv_open(std::string(encoding).c_str(), &status));
  if (converter_) {
    ucnv_setToUCallBack(converter_.get(), UCNV_TO_U_CALLBACK_STOP, {}, {}, {}, &status);
    ucnv_setFromUCallBack(converter_.get(), UCNV_FROM_U_CALLBACK_STOP, {}, {}, {}, &status);
  }
}

void Converter::Close::operator()(UConverter* converter) const {
  ucnv_close(converter);
}

std::string_view Converter::canonical_name() const {
  UErrorCode status = U_ZERO_ERROR;
  return ucnv_getName(converter_.get(), &status);
}

bool Converter::decode(std::string_view& bytes, char16_t*& out, const char16_t* out_end,
                       bool last) {
  UErrorCode status = U_ZERO_ERROR;
  const char* next = bytes.data();
  ucnv_toUnicode(converter_.get(), &out, out_end, &next, next + bytes.size(), nullptr,
                 static_cast<UBool>(last), &status);
  bytes.remove_prefix(static_cast<std::size_t>(next - bytes.data()));
  return U_SUCCESS(status) != 0 || status == U_BUFFER_OVERFLOW_ERROR;
}

bool Converter::encode(std::string_view text, std::string& out, bool last) {
  const std::u16string units = to_utf16(text);
  const char16_t* next = units.data();
  UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
  while (status == U_BUFFER_OVERFLOW_ERROR) {
    char buffer[4096];
    char* end = buffer;
    status = U_ZERO_ERROR;
    ucnv_fromUnicode(converter_.get(), &end, std::end(buffer), &next, units.data() + units.size(),
                     nullptr, static_cast<UBool>(last), &status);
    out.append(buffer, end);
  }
  return U_SUCCESS(status) != 0;
}

}  // namespace pando
