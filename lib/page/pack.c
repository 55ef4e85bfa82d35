/*
 * A browser is far too slow to load the ladders of 1,000 calls. A large page therefore
 * holds each ladder compressed, and unpack.js puts it in place when the reader opens it.
 */
#include <zlib.h>

#include "base/escape.h"
#include "base/library/libcrypto.h"
#include "page/html.h"

extern const char js_unpack[];

void page_write_packed(struct buf *out, span html)
{
    struct buf packed = {0};
    uLongf size = compressBound(html.len);
    if (compress((Bytef *)buf_reserve(&packed, size), &size, (const Bytef *)html.ptr, html.len) !=
        Z_OK)
        mem_exhausted();
    packed.len = size;
    buf_add_string(out, "<p class=\"notice\" data-packed=\"");
    escape_base64(out, buf_span(&packed));
    buf_add_string(out, "\">A page this large needs JavaScript to show its ladders.</p>\n");
    buf_free(&packed);
}

void page_write_script_policy(struct buf *out)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    libcrypto()->SHA256((const unsigned char *)js_unpack, strlen(js_unpack), digest);
    buf_add_string(out, "; script-src 'sha256-");
    escape_base64(out, (span){(const char *)digest, sizeof digest});
    buf_add_char(out, '\'');
}

void page_write_script(struct buf *out)
{
    buf_printf(out, "<script>%s</script>\n", js_unpack);
}
