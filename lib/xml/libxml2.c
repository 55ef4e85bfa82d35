#include "xml/libxml2.h"

#define SONAME (LIBXML_VERSION >= 21400 ? "libxml2.so.16" : "libxml2.so.2")

const struct libxml2 *libxml2(void)
{
    static void *library;
    static struct libxml2 functions;
    if (!library) {
        library = shared_library_open(SONAME);
        functions = (struct libxml2){LIBXML2_FUNCTIONS(SHARED_INITIALISER)};
    }
    return &functions;
}
