#include "job/tally.h"

#include <string.h>

enum {
    REACH = 8,    /* how far ahead to look for the place, on either side */
    EVIDENCE = 3, /* characters that must agree there */
};

struct rest {
    const uint8_t *bytes;
    size_t length;
};

/* How many characters to pass over on each side. */
struct skip {
    size_t sent;
    size_t heard;
};

static struct rest after(struct rest rest, size_t count)
{
    return (struct rest){rest.bytes + count, rest.length - count};
}

/* The fewest errors that there can be in all, if the place is after this skip. */
static size_t cost(struct rest sent, struct rest heard, struct skip skip)
{
    if (skip.sent > sent.length || skip.heard > heard.length)
        return SIZE_MAX;
    sent = after(sent, skip.sent);
    heard = after(heard, skip.heard);

    const size_t shorter = LESSER(sent.length, heard.length);
    const size_t longer = GREATER(sent.length, heard.length);
    if (memcmp(sent.bytes, heard.bytes, LESSER(shorter, EVIDENCE)) != 0)
        return SIZE_MAX;
    return GREATER(skip.sent, skip.heard) + longer - shorter;
}

static struct skip resynchronise(struct rest sent, struct rest heard)
{
    const size_t shorter = LESSER(sent.length, heard.length);
    const struct skip gap = {sent.length - shorter, heard.length - shorter};
    struct skip best = {1, 1};
    size_t least = SIZE_MAX;

    if (shorter == 0)
        return gap;
    for (size_t i = 0; i <= REACH; i++) {
        for (size_t j = 0; j <= REACH; j++) {
            const size_t errors = cost(sent, heard, (struct skip){i, j});

            if (errors < least) {
                least = errors;
                best = (struct skip){i, j};
            }
        }
    }
    /* One long gap may account for the whole difference in length. */
    if (cost(sent, heard, gap) < least)
        return gap;
    /* In a run of changes, a good character is not to be counted among them. */
    if (best.sent > 1 && best.heard > 1 && sent.bytes[1] == heard.bytes[1])
        return (struct skip){1, 1};
    return best;
}

void tally_compare(struct tally *tally, const struct buffer *sent,
                   const struct buffer *heard)
{
    struct rest out = {buffer_bytes(sent), sent->length};
    struct rest in = {buffer_bytes(heard), heard->length};

    tally->sent += sent->length;
    while (out.length > 0 || in.length > 0) {
        struct skip skip = {1, 1};

        if (out.length > 0 && in.length > 0 && *out.bytes == *in.bytes) {
            tally->run += (uint64_t)tally->data_bits;
        } else {
            skip = resynchronise(out, in);
            const size_t changed = LESSER(skip.sent, skip.heard);
            tally->changed += changed;
            tally->lost += skip.sent - changed;
            tally->inserted += skip.heard - changed;
            tally_end_run(tally);
        }
        out = after(out, skip.sent);
        in = after(in, skip.heard);
    }
}

void tally_end_run(struct tally *tally)
{
    size_t rank = TALLY_CLASSES - 1;

    while (tally->run < tally_class_floor(rank))
        rank--;
    tally->runs[rank] += tally->run > 0;
    tally->run = 0;
}

uint64_t tally_class_floor(size_t rank)
{
    return rank == 0 ? 0 : UINT64_C(8) << rank;
}
