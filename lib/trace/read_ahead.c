#include "trace/read_ahead.h"

#include <pthread.h>
#include <stdalign.h>

#include "base/table/hash.h"

enum { BATCH_SIZE = 64 << 10, BATCH_COUNT = 16 };

/* Waking a thread is slow, so one that waits is left until it has this many to fill or to empty. */
enum { WAKING_BATCHES = BATCH_COUNT / 2 };

/* One call of the sink or of the packer. A batch is a run of these. */
struct event {
    enum event_kind { EVENT_MESSAGE, EVENT_PACKED, EVENT_NOTE, EVENT_PROBLEM } kind;
    size_t length;
    /* A record, what was packed, a text, or a problem and its text. */
    alignas(span) char contents[];
};

/* A ring of batches. The reader owns number `filled`, and the caller those from `emptied` to it. */
struct queue {
    const struct read_ahead *job;
    struct buf batches[BATCH_COUNT];
    pthread_mutex_t lock;   /* held to change what follows, or to read what the other changes */
    pthread_cond_t changed; /* the ring is never both full and empty, so at most one waits */
    size_t filled, emptied;
    bool has_ended;
};

static size_t event_size(size_t length)
{
    return sizeof(struct event) + round_up(length, alignof(span));
}

static struct buf *batch_at(struct queue *queue, size_t number)
{
    return &queue->batches[number % BATCH_COUNT];
}

/* The reader's thread */

static void hand_over_batch(struct queue *queue, bool is_last)
{
    pthread_mutex_lock(&queue->lock);
    queue->filled++;
    queue->has_ended = is_last;
    if (is_last || queue->filled - queue->emptied >= WAKING_BATCHES)
        pthread_cond_signal(&queue->changed);
    while (!is_last && queue->filled - queue->emptied == BATCH_COUNT)
        pthread_cond_wait(&queue->changed, &queue->lock);
    pthread_mutex_unlock(&queue->lock);
}

/* Returns room for the contents. They point into themselves, so a batch grows only while empty. */
static void *add_event(struct queue *queue, enum event_kind kind, size_t length)
{
    const size_t size = event_size(length);
    if (batch_at(queue, queue->filled)->len + size > BATCH_SIZE)
        hand_over_batch(queue, false);
    struct buf *batch = batch_at(queue, queue->filled);
    struct event *event =
        (void *)buf_reserve(batch, batch->len || size > BATCH_SIZE ? size : BATCH_SIZE);
    *event = (struct event){kind, length};
    batch->len += size;
    return event->contents;
}

void *queue_add(struct queue *queue, size_t size)
{
    return add_event(queue, EVENT_PACKED, size);
}

static void add_message(void *context, const struct record *record)
{
    struct queue *queue = context;
    const struct packer *packer = queue->job->packer;
    if (packer)
        packer->pack(packer->context, record, queue);
    else
        record_copy(add_event(queue, EVENT_MESSAGE, record_copy_size(record)), record);
}

static void add_note(void *queue, span text)
{
    char *copy = add_event(queue, EVENT_NOTE, text.len);
    if (text.len)
        memcpy(copy, text.ptr, text.len);
}

static void add_problem(void *queue, const struct problem *problem)
{
    const size_t text_size = strlen(problem->text) + 1;
    struct problem *copy = add_event(queue, EVENT_PROBLEM, sizeof *copy + text_size);
    *copy = *problem;
    copy->text = memcpy(copy + 1, problem->text, text_size);
}

static void *run_reader(void *context)
{
    struct queue *queue = context;
    const struct read_ahead *job = queue->job;
    const struct sink sink = {queue, add_message, add_note, add_problem};
    trace_read(job->source, &sink, job->keys, job->stats, job->sdp);
    hand_over_batch(queue, true);
    return NULL;
}

/* The caller's thread */

/* NULL after the last. */
static struct buf *await_batch(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->emptied == queue->filled && !queue->has_ended)
        pthread_cond_wait(&queue->changed, &queue->lock);
    struct buf *batch = queue->emptied < queue->filled ? batch_at(queue, queue->emptied) : NULL;
    pthread_mutex_unlock(&queue->lock);
    return batch;
}

static void return_batch(struct queue *queue, struct buf *batch)
{
    buf_clear(batch);
    pthread_mutex_lock(&queue->lock);
    if (queue->filled - ++queue->emptied <= BATCH_COUNT - WAKING_BATCHES)
        pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

static void deliver_events(span batch, const struct sink *sink, const struct packer *packer)
{
    while (batch.len) {
        const struct event *event = (const void *)batch.ptr;
        const void *contents = event->contents;
        switch (event->kind) {
        case EVENT_MESSAGE:
            sink->message(sink->context, contents);
            break;
        case EVENT_PACKED:
            packer->unpack(packer->context, contents);
            break;
        case EVENT_NOTE:
            sink->note(sink->context, (span){contents, event->length});
            break;
        case EVENT_PROBLEM:
            sink->problem(sink->context, contents);
            break;
        }
        batch = span_skip(batch, event_size(event->length));
    }
}

void trace_read_ahead(const struct read_ahead *job)
{
    struct queue queue = {
        .job = job, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    pthread_t thread;
    hash_prepare();
    sip_header_prepare();
    if (pthread_create(&thread, NULL, run_reader, &queue) != 0) {
        trace_read(job->source, job->sink, job->keys, job->stats, job->sdp);
        return;
    }
    for (struct buf *batch; (batch = await_batch(&queue));) {
        deliver_events(buf_span(batch), job->sink, job->packer);
        return_batch(&queue, batch);
        job->after_batch();
    }
    pthread_join(thread, NULL);
    for (size_t i = 0; i < BATCH_COUNT; i++)
        buf_free(&queue.batches[i]);
}
