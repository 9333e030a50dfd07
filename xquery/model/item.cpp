#include "xquery/model/item.hpp"

#include <new>

#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

/// Long text: the bytes follow the object in the same allocation.
class Text final : public Object {
public:
  static Ref<const Object> copy_of(std::string_view text) {
    char* memory = static_cast<char*>(Object::operator new(sizeof(Text) + text.size()));
    std::memcpy(memory + sizeof(Text), text.data(), text.size());
    return Ref<const Object>(::new (memory) Text(static_cast<std::uint32_t>(text.size())));
  }

  static void operator delete(Text* text, std::destroying_delete_t /*tag*/) noexcept {
    const std::size_t bytes = sizeof(Text) + text->size_;
    text->~Text();
    Object::operator delete(text, bytes);
  }

private:
  explicit Text(std::uint32_t size) : size_(size) {}

  std::uint32_t size_;
};
static_assert(sizeof(Text) == sizeof(Object), "Item::as_text finds the bytes by this size");

}  // namespace

Item Item::string(std::string_view text, Type type) {
  if (text.size() <= inline_bytes) {
    return inlined(type, text.empty() ? "" : text.data(), text.size());
  }
  if (text.size() > limits::string_bytes) {
    raise("XPDY0130", "a string is longer than {} bytes", limits::string_bytes);
  }
  return {type, Storage::owned, word_of(Text::copy_of(text).detach()),
          static_cast<std::uint32_t>(text.size())};
}

QName Item::as_qname() const {
  QName name;
  name.parts_ = Ref<const QName::Parts>(static_cast<const QName::Parts*>(pointer<Object>()));
  return name;
}

}  // namespace pando
