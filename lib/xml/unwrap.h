/* A document found in the text that was saved or pasted with it. No state outlives a call. */
#ifndef MMTEL_XML_UNWRAP_H
#define MMTEL_XML_UNWRAP_H

#include "base/buf.h"
#include "base/error.h"

/*
 * Adds the document to `out`, without the prose, code fence or HTTP head around it and without
 * the marks that quote its lines. Text that is XML alone is added as it is. Where there is no
 * document, the error says what the text is instead.
 */
bool xml_unwrap(span text, struct buf *out, size_t *first_line, struct error *error);

#endif
