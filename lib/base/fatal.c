#include "base/fatal.h"

#include <stdlib.h>

static void (*fatal_handler)(const char *cause);

void fatal_set_handler(void (*handler)(const char *cause))
{
    fatal_handler = handler;
}

_Noreturn void fatal(const char *cause)
{
    if (fatal_handler)
        fatal_handler(cause);
    abort();
}
