/* Hashes of bytes. Neither is cryptographic. */
#ifndef MMTEL_BASE_TABLE_HASH_H
#define MMTEL_BASE_TABLE_HASH_H

#include "base/span.h"

/*
 * For tables and for telling values apart. It is keyed anew in each process, so that input cannot
 * be made to collide; no output may depend on it. `chain` is 0, or the hash of a key's earlier
 * fields.
 */
uint64_t hash_keyed(uint64_t chain, span bytes);

/* As hash_keyed(), for two numbers. */
uint64_t hash_pair(uint64_t first, uint64_t second);

/* Chooses the key, which the first hash does otherwise. Call it before a second thread starts. */
void hash_prepare(void);

/* The same on every run and machine: for tags, branches and other derived identifiers. */
uint64_t hash_stable(uint64_t chain, span bytes);

#endif
