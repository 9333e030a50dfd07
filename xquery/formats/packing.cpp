#include "xquery/formats/packing.hpp"

#include <msgpack/null_visitor.hpp>
#include <msgpack/pack.hpp>
#include <msgpack/unpack.hpp>

namespace pando {
namespace {

struct Appender {
  void write(const char* bytes, std::size_t size) {
    if (size == 1) {
      out.push_back(*bytes);
    } else {
      out.append(bytes, size);
    }
  }
  msgpack::packer<Appender> packer() { return {*this}; }

  std::string& out;
};

[[noreturn]] void malformed() {
  throw Malformed("a record is malformed");
}

}  // namespace

Packer& Packer::array(std::size_t size) {
  Appender{packed_}.packer().pack_array(static_cast<std::uint32_t>(size));
  return *this;
}

Packer& Packer::number(std::uint64_t value) {
  Appender{packed_}.packer().pack_uint64(value);
  return *this;
}

Packer& Packer::bytes(std::string_view value) {
  Appender{packed_}.packer().pack_bin(static_cast<std::uint32_t>(value.size()));
  packed_.append(value);
  return *this;
}

Packer& Packer::nil() {
  Appender{packed_}.packer().pack_nil();
  return *this;
}

Packer& Packer::numbers(std::span<const std::uint64_t> values) {
  array(values.size());
  for (const std::uint64_t value : values) {
    number(value);
  }
  return *this;
}

/// Lists the tokens. Unlike msgpack::unpack it sets nothing aside for a size that is only claimed.
struct Unpacker::Visitor : msgpack::null_visitor {
  explicit Visitor(Unpacker& target) : unpacker(target) {}

  bool add(Kind kind, std::uint32_t size, std::uint64_t value) {
    unpacker.tokens_.push_back({kind, size, value});
    return true;
  }
  bool start_array(std::uint32_t size) { return add(Kind::array, size, 0); }
  bool visit_positive_integer(std::uint64_t value) { return add(Kind::number, 0, value); }
  bool visit_bin(const char* bytes, std::uint32_t size) {
    return add(Kind::bytes, size, size == 0 ? 0 : bytes - unpacker.packed_.data());
  }
  bool visit_nil() { return add(Kind::nil, 0, 0); }

  bool start_map(std::uint32_t) { return false; }
  bool visit_boolean(bool) { return false; }
  bool visit_negative_integer(std::int64_t) { return false; }
  bool visit_float32(float) { return false; }
  bool visit_float64(double) { return false; }
  bool visit_str(const char*, std::uint32_t) { return false; }
  bool visit_ext(const char*, std::uint32_t) { return false; }

  Unpacker& unpacker;
};

Unpacker::Unpacker(std::string_view packed) : packed_(packed) {
  tokens_.reserve(8);
  Visitor visitor(*this);
  std::size_t used = 0;
  if (!msgpack::parse(packed.data(), packed.size(), used, visitor) || used != packed.size()) {
    malformed();
  }
}

const Unpacker::Token& Unpacker::take(Kind kind) {
  if (next_ == tokens_.size() || tokens_[next_].kind != kind) {
    malformed();
  }
  return tokens_[next_++];
}

std::size_t Unpacker::array() {
  return take(Kind::array).size;
}

void Unpacker::array(std::size_t expected_size) {
  if (array() != expected_size) {
    malformed();
  }
}

std::uint64_t Unpacker::number() {
  return take(Kind::number).value;
}

std::string_view Unpacker::bytes() {
  const Token& token = take(Kind::bytes);
  return packed_.substr(token.value, token.size);
}

bool Unpacker::nil() {
  const bool found = next_ < tokens_.size() && tokens_[next_].kind == Kind::nil;
  next_ += found ? 1 : 0;
  return found;
}

std::vector<std::uint64_t> Unpacker::numbers() {
  std::vector<std::uint64_t> values(array());
  for (std::uint64_t& value : values) {
    value = number();
  }
  return values;
}

}  // namespace pando
