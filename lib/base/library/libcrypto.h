/* The functions of libcrypto that we use. See base/library/load.h. */
#ifndef MMTEL_BASE_LIBRARY_LIBCRYPTO_H
#define MMTEL_BASE_LIBRARY_LIBCRYPTO_H

#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <openssl/param_build.h>
#include <openssl/sha.h>

#include "base/library/load.h"

#define LIBCRYPTO_FUNCTIONS(X)          \
    X(EVP_CIPHER_CTX_ctrl)              \
    X(EVP_CIPHER_CTX_free)              \
    X(EVP_CIPHER_CTX_get0_cipher)       \
    X(EVP_CIPHER_CTX_get_iv_length)     \
    X(EVP_CIPHER_CTX_new)               \
    X(EVP_CIPHER_CTX_set_padding)       \
    X(EVP_CIPHER_fetch)                 \
    X(EVP_CIPHER_free)                  \
    X(EVP_CIPHER_get_key_length)        \
    X(EVP_CIPHER_get_mode)              \
    X(EVP_DecryptFinal_ex)              \
    X(EVP_DecryptInit_ex2)              \
    X(EVP_DecryptUpdate)                \
    X(EVP_KDF_CTX_free)                 \
    X(EVP_KDF_CTX_new)                  \
    X(EVP_KDF_derive)                   \
    X(EVP_KDF_fetch)                    \
    X(EVP_KDF_free)                     \
    X(EVP_Q_mac)                        \
    X(OSSL_PARAM_BLD_free)              \
    X(OSSL_PARAM_BLD_new)               \
    X(OSSL_PARAM_BLD_push_int)          \
    X(OSSL_PARAM_BLD_push_octet_string) \
    X(OSSL_PARAM_BLD_push_utf8_string)  \
    X(OSSL_PARAM_BLD_to_param)          \
    X(OSSL_PARAM_free)                  \
    X(SHA256)

struct libcrypto {
    LIBCRYPTO_FUNCTIONS(SHARED_MEMBER)
};

const struct libcrypto *libcrypto(void);

#endif
