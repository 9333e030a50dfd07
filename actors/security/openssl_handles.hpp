#pragma once

#include <memory>

#include <openssl/pem.h>
#include <openssl/x509v3.h>

namespace pando::actors {

template <auto free>
struct Freeing {
  void operator()(auto* object) const { free(object); }
};

using Certificate = std::unique_ptr<X509, Freeing<X509_free>>;
using PrivateKey = std::unique_ptr<EVP_PKEY, Freeing<EVP_PKEY_free>>;
using Stream = std::unique_ptr<BIO, Freeing<BIO_free>>;

}  // namespace pando::actors
