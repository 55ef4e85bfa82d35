/*
 * peer-parse osip|sofia FILE...: has that library parse each file, which is one SIP message. It
 * writes a line for each: the method or status, the Call-ID, the number of body parts and the
 * number of SDP streams, as the library sees them. Exits 1 if the library refuses anything.
 */
#include <stdio.h>
#include <string.h>

#include "peer.h"

enum { LARGEST_MESSAGE = 1 << 16 };

static bool parse_file(peer_parser *parse, const char *path)
{
    static char bytes[LARGEST_MESSAGE];
    struct view view = {0};
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        return false;
    }
    const size_t size = fread(bytes, 1, sizeof bytes - 1, file);
    const bool is_whole = feof(file);
    fclose(file);
    bytes[size] = '\0';
    const char *fault = is_whole ? parse(bytes, size, &view) : "it cannot be read whole";
    if (fault)
        fprintf(stderr, "%s: %s\n", path, fault);
    else if (view.status)
        printf("%d\t%s\t%d\t%d\n", view.status, view.call_id, view.parts, view.streams);
    else
        printf("%s\t%s\t%d\t%d\n", view.method, view.call_id, view.parts, view.streams);
    return !fault;
}

int main(int argc, char **argv)
{
    if (argc < 2 || (strcmp(argv[1], "osip") != 0 && strcmp(argv[1], "sofia") != 0)) {
        fputs("usage: peer-parse osip|sofia FILE...\n", stderr);
        return 2;
    }
    peer_parser *parse = strcmp(argv[1], "osip") == 0 ? parse_with_osip : parse_with_sofia;
    bool all_taken = true;
    for (int i = 2; i < argc; i++)
        all_taken &= parse_file(parse, argv[i]);
    return all_taken ? 0 : 1;
}
