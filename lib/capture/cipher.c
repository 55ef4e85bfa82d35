#include "capture/cipher.h"

#include "base/library/libcrypto.h"

void secret_add(struct secret *secret, span bytes)
{
    bytes = span_head(bytes, sizeof secret->bytes - secret->size);
    if (bytes.len)
        memcpy(secret->bytes + secret->size, bytes.ptr, bytes.len);
    secret->size += (uint8_t)bytes.len;
}

void secret_add_number(struct secret *secret, uint64_t number, size_t size)
{
    while (size-- > 0)
        secret_add(secret, (span){&(char){(char)(number >> 8 * size)}, 1});
}

bool secret_from_hex(struct secret *secret, span digits)
{
    *secret = (struct secret){0};
    if (digits.len == 0 || digits.len > 2 * sizeof secret->bytes)
        return false;
    unsigned byte = 0;
    for (size_t i = 0; i < digits.len; i++) {
        const int digit = hex_digit_value(digits.ptr[i]);
        if (digit < 0)
            return false;
        byte = byte << 4 | (unsigned)digit;
        if ((digits.len - i) % 2)
            secret_add_number(secret, byte, 1);
    }
    return true;
}

static const unsigned char *octets_of(span bytes)
{
    return (const unsigned char *)bytes.ptr;
}

/* CCM wants its tag before the key, and the size of the text before the additional data. */
static bool start_aead(EVP_CIPHER_CTX *context, const struct ciphertext *in)
{
    const bool is_ccm = libcrypto()->EVP_CIPHER_get_mode(
                            libcrypto()->EVP_CIPHER_CTX_get0_cipher(context)) == EVP_CIPH_CCM_MODE;
    struct secret tag = {0};
    int size;
    secret_add(&tag, in->tag);
    return libcrypto()->EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_IVLEN, (int)in->iv.len,
                                            NULL) > 0 &&
           libcrypto()->EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_TAG, tag.size, tag.bytes) >
               0 &&
           libcrypto()->EVP_DecryptInit_ex2(context, NULL, octets_of(in->key), octets_of(in->iv),
                                            NULL) &&
           (!is_ccm ||
            libcrypto()->EVP_DecryptUpdate(context, NULL, &size, NULL, (int)in->bytes.len)) &&
           libcrypto()->EVP_DecryptUpdate(context, NULL, &size, octets_of(in->additional_data),
                                          (int)in->additional_data.len);
}

static bool start_unauthenticated(EVP_CIPHER_CTX *context, const struct ciphertext *in)
{
    return libcrypto()->EVP_CIPHER_CTX_get_iv_length(context) == (int)in->iv.len &&
           libcrypto()->EVP_DecryptInit_ex2(context, NULL, octets_of(in->key), octets_of(in->iv),
                                            NULL) &&
           libcrypto()->EVP_CIPHER_CTX_set_padding(context, 0);
}

bool cipher_decrypt(const struct ciphertext *ciphertext, struct buf *out)
{
    const span bytes = ciphertext->bytes;
    buf_clear(out);
    if (!ciphertext->cipher) {
        buf_add(out, bytes);
        return true;
    }
    unsigned char *text = (unsigned char *)buf_reserve(out, bytes.len + EVP_MAX_BLOCK_LENGTH);
    EVP_CIPHER *cipher = libcrypto()->EVP_CIPHER_fetch(NULL, ciphertext->cipher, NULL);
    EVP_CIPHER_CTX *context = libcrypto()->EVP_CIPHER_CTX_new();
    int size = 0, last_size = 0;
    const bool is_sound =
        cipher && context &&
        libcrypto()->EVP_CIPHER_get_key_length(cipher) == (int)ciphertext->key.len &&
        libcrypto()->EVP_DecryptInit_ex2(context, cipher, NULL, NULL, NULL) &&
        (ciphertext->tag.len ? start_aead : start_unauthenticated)(context, ciphertext) &&
        libcrypto()->EVP_DecryptUpdate(context, text, &size, octets_of(bytes), (int)bytes.len) &&
        libcrypto()->EVP_DecryptFinal_ex(context, text + size, &last_size);
    out->len = is_sound ? (size_t)size + (size_t)last_size : 0;
    libcrypto()->EVP_CIPHER_CTX_free(context);
    libcrypto()->EVP_CIPHER_free(cipher);
    return is_sound;
}

struct secret cipher_hmac(const char *digest, span key, span first, span second)
{
    struct secret mac = {0};
    struct buf data = {0};
    size_t size = 0;
    buf_add(&data, first);
    buf_add(&data, second);
    if (libcrypto()->EVP_Q_mac(NULL, "HMAC", NULL, digest, NULL, key.ptr, key.len,
                               octets_of(buf_span(&data)), data.len, (unsigned char *)mac.bytes,
                               sizeof mac.bytes, &size))
        mac.size = (uint8_t)size;
    buf_free(&data);
    return mac;
}

bool cipher_hmac_matches(const char *digest, span key, span first, span second, span expected)
{
    const struct secret mac = cipher_hmac(digest, key, first, second);
    return expected.len && span_equal(span_head(secret_span(&mac), expected.len), expected);
}
