#include "xml/libxml2.h"

#include <pthread.h>

#define SONAME (LIBXML_VERSION >= 21400 ? "libxml2.so.16" : "libxml2.so.2")

static struct libxml2 functions;

static void load(void)
{
    void *library = shared_library_open(SONAME);
    functions = (struct libxml2){LIBXML2_FUNCTIONS(SHARED_INITIALISER)};
    functions.xmlInitParser(); /* after which two threads may each parse */
}

const struct libxml2 *libxml2(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return &functions;
}
