#include "base/library/load.h"

#include <dlfcn.h>

#include "base/fatal.h"

void *shared_library_open(const char *soname)
{
    void *library = dlopen(soname, RTLD_LAZY);
    if (!library)
        fatal(dlerror());
    return library;
}

shared_function *shared_library_function(void *library, const char *name)
{
    /* ISO C has no cast from an object pointer to a function pointer. */
    const union {
        void *object;
        shared_function *function;
    } symbol = {dlsym(library, name)};
    if (!symbol.object)
        fatal(dlerror());
    return symbol.function;
}
