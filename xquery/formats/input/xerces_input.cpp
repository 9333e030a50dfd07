#include "xquery/formats/input/xerces_input.hpp"

#include <cstring>
#include <memory>
#include <mutex>
#include <utility>

#include <xercesc/util/BinInputStream.hpp>
#include <xercesc/util/NetAccessors/Curl/CurlNetAccessor.hpp>
#include <xercesc/util/XMLUni.hpp>

// Xerces makes one of these as it starts. These members take the place of its own, so that the
// program neither links nor loads libcurl.
namespace XERCES_CPP_NAMESPACE {

CurlNetAccessor::CurlNetAccessor() = default;
CurlNetAccessor::~CurlNetAccessor() = default;
void CurlNetAccessor::initCurl() {}
void CurlNetAccessor::cleanupCurl() {}
BinInputStream* CurlNetAccessor::makeNew(const XMLURL& /*url*/, const XMLNetHTTPInfo* /*info*/) {
  return nullptr;
}
const XMLCh CurlNetAccessor::fgMyName[] = {0};

}  // namespace XERCES_CPP_NAMESPACE

namespace pando {
namespace {

class PieceStream final : public xercesc::BinInputStream {
public:
  explicit PieceStream(XercesInput::Pieces pieces) : pieces_(std::move(pieces)) {}

  XMLFilePos curPos() const override { return position_; }
  const XMLCh* getContentType() const override { return nullptr; }

  XMLSize_t readBytes(XMLByte* buffer, XMLSize_t capacity) override {
    if (piece_.empty()) {
      piece_ = pieces_();
    }
    const std::size_t units = std::min(piece_.size(), capacity / sizeof(char16_t));
    if (units > 0) {
      std::memcpy(buffer, piece_.data(), units * sizeof(char16_t));
    }
    piece_.remove_prefix(units);
    position_ += units * sizeof(char16_t);
    return units * sizeof(char16_t);
  }

private:
  XercesInput::Pieces pieces_;
  std::u16string_view piece_;
  XMLFilePos position_ = 0;
};

XercesInput::Pieces one_piece(std::u16string text) {
  return [shared = std::make_shared<std::u16string>(std::move(text)), given = false]() mutable {
    return std::exchange(given, true) ? std::u16string_view() : std::u16string_view(*shared);
  };
}

}  // namespace

XercesInput::XercesInput(const std::u16string& id, Pieces pieces, xercesc::MemoryManager* memory)
    : InputSource(id.c_str(), memory), pieces_(std::move(pieces)) {
  setEncoding(xercesc::XMLUni::fgXMLChEncodingString);
}

XercesInput::XercesInput(const std::u16string& id, std::u16string text,
                         xercesc::MemoryManager* memory)
    : XercesInput(id, one_piece(std::move(text)), memory) {}

xercesc::BinInputStream* XercesInput::makeStream() const {
  return std::make_unique<PieceStream>(pieces_).release();
}

void initialize_xerces() {
  static std::once_flag once;
  std::call_once(once, [] {
    // Pando's entity resolver fetches nothing, so a host that uses Xerces may keep its accessor.
    const bool is_shared = xercesc::XMLPlatformUtils::fgMemoryManager != nullptr;
    xercesc::XMLPlatformUtils::Initialize();
    const std::unique_ptr<xercesc::XMLNetAccessor> network(
        is_shared ? nullptr : std::exchange(xercesc::XMLPlatformUtils::fgNetAccessor, nullptr));
  });
}

}  // namespace pando
