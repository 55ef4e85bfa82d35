#include "base/library/libcrypto.h"

#define SONAME "libcrypto.so." OPENSSL_MSTR(OPENSSL_SHLIB_VERSION)

const struct libcrypto *libcrypto(void)
{
    static void *library;
    static struct libcrypto functions;
    if (!library) {
        library = shared_library_open(SONAME);
        functions = (struct libcrypto){LIBCRYPTO_FUNCTIONS(SHARED_INITIALISER)};
    }
    return &functions;
}
