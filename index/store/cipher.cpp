#include "index/store/cipher.hpp"

#include <array>

#include <fcntl.h>
#include <fmt/core.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <unistd.h>

#include "index/store/failure.hpp"
#include "index/store/file.hpp"

namespace pando::store {
namespace {

constexpr int tag_bytes = 16;
/// Sizes are rounded up to this, so that they say less of the content.
constexpr std::size_t padding_step = 256;
constexpr char padding_mark = '\x80';

const unsigned char* data_of(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

void check(bool succeeded) {
  if (!succeeded) {
    throw StoreFailure("OpenSSL cannot encrypt or decrypt");
  }
}

Hash keyed_hash(const Hash& key, std::string_view message) {
  Hash hash;
  check(HMAC(EVP_sha256(), key.bytes.data(), Hash::size, data_of(message), message.size(),
             hash.bytes.data(), nullptr) != nullptr);
  return hash;
}

/// A short secret may be a password, and is made slow to guess.
Hash stretch(std::string_view secret) {
  constexpr std::string_view salt = "Pando content-hash encryption 1";
  const int rounds = secret.size() < Hash::size ? 200'000 : 1;
  Hash key;
  check(PKCS5_PBKDF2_HMAC(secret.data(), static_cast<int>(secret.size()), data_of(salt),
                          salt.size(), rounds, EVP_sha256(), Hash::size, key.bytes.data()) == 1);
  return key;
}

/// One pass of AES-256-GCM. A key encrypts only one message, so the nonce can be zero.
class Pass {
public:
  enum class Direction : std::uint8_t { decrypt, encrypt };

  Pass(Direction direction, const Hash& key, std::string_view context) {
    constexpr std::array<unsigned char, 12> nonce{};
    check(state_ && EVP_CipherInit_ex(state_.get(), EVP_aes_256_gcm(), nullptr, key.bytes.data(),
                                      nonce.data(), static_cast<int>(direction)) == 1);
    feed(context, nullptr);
  }

  void transform(std::string& bytes) { feed(bytes, bytes.data()); }
  void pass_tag(int request, char* tag) {
    check(EVP_CIPHER_CTX_ctrl(state_.get(), request, tag_bytes, tag) == 1);
  }
  bool finish() {
    int size = 0;
    return EVP_CipherFinal_ex(state_.get(), nullptr, &size) == 1;
  }

private:
  void feed(std::string_view in, char* out) {
    int size = 0;
    check(in.empty() || EVP_CipherUpdate(state_.get(), reinterpret_cast<unsigned char*>(out), &size,
                                         data_of(in), static_cast<int>(in.size())) == 1);
  }

  std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> state_{EVP_CIPHER_CTX_new(),
                                                                         EVP_CIPHER_CTX_free};
};

}  // namespace

Cipher::Cipher(std::string_view secret) {
  const Hash master = stretch(secret);
  naming_key_ = keyed_hash(master, "naming");
  sealing_key_ = keyed_hash(master, "sealing");
  id_ = keyed_hash(master, "id").hex().substr(0, 16);
  cut_seed_ = std::hash<Hash>()(keyed_hash(master, "cuts"));
}

std::shared_ptr<const Cipher> Cipher::from_file(const std::string& path) {
  const File file(path, O_RDONLY);
  std::string secret(secret_limit + 1, '\0');
  std::size_t size = 0;
  // It may be a pipe, whose size is not known ahead.
  for (ssize_t got = 1; got != 0 && size < secret.size(); size += got) {
    got = file ? read(file.descriptor(), secret.data() + size, secret.size() - size) : -1;
    if (got < 0) {
      throw std::runtime_error(
          fmt::format("cannot read the key file {}: {}", path, system_error_text()));
    }
  }
  if (size == 0 || size > secret_limit) {
    throw std::runtime_error(fmt::format(
        "the key file {} must have from 1 to {} bytes; make one with: head -c 32 /dev/urandom",
        path, secret_limit));
  }
  return std::make_shared<Cipher>(std::string_view(secret).substr(0, size));
}

std::string Cipher::seal(std::string_view plain, std::string_view context) const {
  const Hash name = keyed_hash(naming_key_, Hash::of({Hash::of({context}).view(), plain}).view());
  std::string body = std::string(plain) + padding_mark;
  body.append(-body.size() % padding_step, '\0');

  Pass pass(Pass::Direction::encrypt, keyed_hash(sealing_key_, name.view()), context);
  pass.transform(body);
  check(pass.finish());
  std::array<char, tag_bytes> tag{};
  pass.pass_tag(EVP_CTRL_GCM_GET_TAG, tag.data());
  return std::string(name.view()).append(tag.data(), tag.size()).append(body);
}

std::string Cipher::open(std::string_view sealed, std::string_view context) const {
  if (sealed.size() <= Hash::size + tag_bytes) {
    throw Damaged("it is too short to be encrypted");
  }
  std::string tag(sealed.substr(Hash::size, tag_bytes));
  std::string body(sealed.substr(Hash::size + tag_bytes));

  Pass pass(Pass::Direction::decrypt, keyed_hash(sealing_key_, sealed.substr(0, Hash::size)),
            context);
  pass.transform(body);
  pass.pass_tag(EVP_CTRL_GCM_SET_TAG, tag.data());
  const std::size_t end = body.rfind(padding_mark);
  if (!pass.finish() || end == std::string::npos) {
    throw Damaged("it was not encrypted with this key");
  }
  body.resize(end);
  return body;
}

}  // namespace pando::store
