/* The schema of simservs documents, for the services that this library handles. */
#ifndef MMTEL_CONFIG_SCHEMA_H
#define MMTEL_CONFIG_SCHEMA_H

#include "xml/file.h"

/* The error names the first fault and its line. An unknown service passes, as does no document. */
bool simservs_validate(const struct xml_file *file, struct error *error);

#endif
