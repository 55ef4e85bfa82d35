/* As much of an SDP as it takes to compare it with a later one. It holds no views. */
#ifndef MMTEL_CHECK_MEDIA_OUTLINE_H
#define MMTEL_CHECK_MEDIA_OUTLINE_H

#include "sip/sdp/sdp.h"

enum { OUTLINED_STREAMS = 8 };

struct outline {
    uint64_t version;
    uint64_t origin;  /* hashes: of o= without its version, or 0 if that cannot be read */
    uint64_t essence; /* of the m= and c= lines and the directions */
    uint64_t detail;  /* of the attributes; not of b=, which an AS may lower in passing */
    struct stream_outline {
        uint16_t media, line; /* stable hashes of its type and of the rest of m= */
        uint8_t direction;    /* an enum sdp_direction */
        bool rejected : 1, zero_address : 1;
    } streams[OUTLINED_STREAMS];
    uint8_t stream_count;
    bool present;
};

/* The formats that a stream offers, as stable hashes. No count means that they are not known. */
enum { OUTLINED_FORMATS = 15, STREAMS_WITH_FORMATS = 4 };

struct format_outline {
    uint16_t count, codecs[OUTLINED_FORMATS];
};

/* Phones of one kind offer the same formats in every call. All zeros is an empty cache. */
struct format_cache {
    struct {
        uint64_t key;
        struct format_outline formats;
    } slots[256];
};

struct format_outline outline_formats(struct format_cache *cache, const struct sdp_section *stream);

/* Whether an answer has any of the offered formats, or may have. */
bool outline_shares_format(const struct format_outline *offer, const struct format_outline *answer);

/* Equal for two copies of an SDP unless one was changed in its origin, addresses or directions. */
uint64_t outline_fingerprint(const struct outline *outline);

void outline_read(struct outline *outline, const struct sdp *sdp);

static inline size_t outlined_streams(const struct outline *outline)
{
    return outline->stream_count < OUTLINED_STREAMS ? outline->stream_count : OUTLINED_STREAMS;
}

#endif
