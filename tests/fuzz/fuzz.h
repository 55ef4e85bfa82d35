/* What the fuzz targets share. Each is a program of its own, driven by libFuzzer or by replay.c. */
#ifndef MMTEL_TESTS_FUZZ_FUZZ_H
#define MMTEL_TESTS_FUZZ_FUZZ_H

#include "../tools/properties/reading.h"
#include "sip/draft.h"

/* Each target defines this. A finding ends the process. */
void fuzz(span input);

/* The name by which libFuzzer calls it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* As assert(), whatever NDEBUG says. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* Whether a view is empty or lies inside `whole`. */
bool lies_in(span view, span whole);

/* A copy with no byte to spare, so that ASan sees any read past its end. */
span exact_copy(span bytes);
void free_exact_copy(span copy);

/* A size of piece from 1 to 64 that varies with the input. */
size_t piece_size_for(span input);

/* Reads any kind of input, in one piece. */
void fuzz_read(span input, struct sink sink);

/* A reader of packets may take a first line with a control character in it for binary data. */
bool starts_with_control(span stream);

/* The flaws that no edit may give to a message. */
enum { LENGTH_FLAWS = SIP_FLAW_BAD_LENGTH | SIP_FLAW_SHORT_BODY | SIP_FLAW_EXCESS };

#endif
