#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <openssl/rand.h>

#include "actors/security/credentials.hpp"
#include "actors/security/openssl_handles.hpp"
#include "index/store/file.hpp"

namespace pando::actors {
namespace {

constexpr long day_seconds = 24 * 60 * 60;
constexpr long valid_days = 3653;

void check(bool succeeded) {
  if (!succeeded) {
    throw std::runtime_error("OpenSSL cannot make a certificate");
  }
}

store::Hash random_bytes() {
  store::Hash random;
  check(RAND_bytes(random.bytes.data(), store::Hash::size) == 1);
  return random;
}

struct Identity {
  PrivateKey key{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")};
  Certificate certificate{X509_new()};
};

using Extensions = std::initializer_list<std::pair<int, const char*>>;

/// Without an issuer, it signs for itself.
Identity certify(const std::string& name, Extensions extensions, const Identity* issuer) {
  Identity made;
  X509* const certificate = made.certificate.get();
  const Identity& signer = issuer != nullptr ? *issuer : made;
  check(made.key && certificate != nullptr && X509_set_version(certificate, X509_VERSION_3) == 1);
  check(ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate),
                                std::hash<store::Hash>()(random_bytes()) >> 1) == 1);
  // From yesterday, since clocks differ.
  check(X509_gmtime_adj(X509_getm_notBefore(certificate), -day_seconds) != nullptr);
  check(X509_gmtime_adj(X509_getm_notAfter(certificate), valid_days * day_seconds) != nullptr);
  check(X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_ASC,
                                   reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1,
                                   0) == 1);
  check(X509_set_issuer_name(certificate, X509_get_subject_name(signer.certificate.get())) == 1);
  check(X509_set_pubkey(certificate, made.key.get()) == 1);

  X509V3_CTX context;
  X509V3_set_ctx(&context, signer.certificate.get(), certificate, nullptr, nullptr, 0);
  for (const auto& [id, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, Freeing<X509_EXTENSION_free>> extension(
        X509V3_EXT_conf_nid(nullptr, &context, id, value));
    check(extension && X509_add_ext(certificate, extension.get(), -1) == 1);
  }
  check(X509_sign(certificate, signer.key.get(), EVP_sha256()) > 0);
  return made;
}

std::string pem_text(auto write) {
  const Stream memory(BIO_new(BIO_s_mem()));
  check(memory && write(memory.get()) == 1);
  char* text = nullptr;
  const long size = BIO_ctrl(memory.get(), BIO_CTRL_INFO, 0, &text);
  return {text, static_cast<std::size_t>(size)};
}

std::string certificate_text(const Identity& identity) {
  return pem_text([&](BIO* out) { return PEM_write_bio_X509(out, identity.certificate.get()); });
}

[[noreturn]] void fail(const std::string& path) {
  throw std::runtime_error(fmt::format("cannot make {}: {}", path, store::system_error_text()));
}

void write_private(const std::string& path, std::string_view text) {
  const store::File file(path, O_WRONLY | O_CREAT | O_EXCL);
  if (!file || fchmod(file.descriptor(), 0600) != 0 || !file.write(text) || !file.sync()) {
    fail(path);
  }
}

Credentials save(const Identity& identity, const std::string& folder) {
  if (mkdir(folder.c_str(), 0700) != 0) {
    fail(folder);
  }
  Credentials files{folder};
  write_private(files.certificate_file(), certificate_text(identity));
  write_private(files.key_file(), pem_text([&](BIO* out) {
                  return PEM_write_bio_PrivateKey(out, identity.key.get(), nullptr, nullptr, 0,
                                                  nullptr, nullptr);
                }));
  return files;
}

}  // namespace

void make_credentials(const std::string& folder) {
  std::error_code fault;
  std::filesystem::create_directories(folder, fault);
  if (fault || !std::filesystem::is_empty(folder)) {
    throw std::runtime_error(fmt::format("cannot make credentials in {}: {}", folder,
                                         fault ? fault.message() : "the folder is not empty"));
  }
  const Identity authority = certify("Pando authority " + random_bytes().hex().substr(0, 8),
                                     {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                                      {NID_key_usage, "critical,keyCertSign,cRLSign"},
                                      {NID_subject_key_identifier, "hash"}},
                                     nullptr);
  save(authority, folder + "/authority");

  Pass pass = random_bytes();
  for (const Role role : {Role::peer, Role::writer, Role::reader}) {
    const Identity identity =
        certify(fmt::format("Pando {}", folder_name(role)),
                {{NID_basic_constraints, "critical,CA:FALSE"},
                 {NID_key_usage, "critical,digitalSignature"},
                 {NID_ext_key_usage, role == Role::peer ? "serverAuth,clientAuth" : "clientAuth"},
                 {NID_authority_key_identifier, "keyid"}},
                &authority);
    const Credentials files = save(identity, folder + '/' + folder_name(role));
    write_private(files.authority_file(), certificate_text(authority));
    write_private(files.pass_file(), pass.hex() + '\n');
    pass = weaker(pass);
  }
}

}  // namespace pando::actors
