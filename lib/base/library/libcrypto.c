#include "base/library/libcrypto.h"

#include <pthread.h>

#define SONAME "libcrypto.so." OPENSSL_MSTR(OPENSSL_SHLIB_VERSION)

static struct libcrypto functions;

static void load(void)
{
    void *library = shared_library_open(SONAME);
    functions = (struct libcrypto){LIBCRYPTO_FUNCTIONS(SHARED_INITIALISER)};
}

const struct libcrypto *libcrypto(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return &functions;
}
