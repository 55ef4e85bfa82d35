#include "cli/file/scrub_map.h"

#include <signal.h>
#include <unistd.h>

#include "cli/cli.h"
#include "scrub/table/map.h"

enum { MAX_MAP_SIZE = 1 << 30 };

static void require_of_map(const struct scrub_map_file *map, bool done, const struct error *error)
{
    if (done)
        return;
    cli_set_file(map->path);
    cli_fatal("%s", error->text);
}

/* The map undoes the scrubbing, so it is for its owner only, whatever its mode was. */
static void store_map(struct scrub_map_file *map, const struct stand_ins *table)
{
    struct error error;
    struct buf text = {0};
    scrub_map_write(table, &text);
    map->file.status.st_mode = S_IRUSR | S_IWUSR;
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    const bool stored = locked_file_replace(&map->file, buf_span(&text), &error);
    umask(mask);
    buf_free(&text);
    require_of_map(map, stored, &error);
}

/* Control-C on a live capture is to end the program that feeds us, and leave us to store the map.
 */
static void outlast_the_pipeline(void)
{
    struct stat input;
    if (strcmp(cli_files()[0], "-") == 0 && fstat(STDIN_FILENO, &input) == 0 &&
        S_ISFIFO(input.st_mode))
        signal(SIGINT, SIG_IGN);
}

void scrub_map_open(struct scrub_map_file *map, const char *path, struct stand_ins *table)
{
    struct error error;
    map->path = path;
    require_of_map(map,
                   locked_file_open(&map->file, path, MAX_MAP_SIZE, &error) &&
                       scrub_map_read(table, buf_span(&map->file.bytes), &error),
                   &error);
    buf_free(&map->file.bytes);
    outlast_the_pipeline();
    /* A map that cannot be written is found out before there is any output to go with it. */
    store_map(map, table);
}

void scrub_map_close(struct scrub_map_file *map, const struct stand_ins *table)
{
    store_map(map, table);
    locked_file_close(&map->file);
}
