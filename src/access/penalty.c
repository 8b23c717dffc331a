#include "access/penalty.h"

/* The count, if it has none. */
static size_t find(const struct penalties *penalties, const struct network *address)
{
    size_t i = 0;

    while (i < penalties->count &&
           !network_same_caller(&penalties->all[i].address, address))
        i++;
    return i;
}

static struct penalty *make_room(struct penalties *penalties)
{
    struct penalty *oldest = penalties->all;

    if (penalties->count < PENALTY_ADDRESSES)
        return &penalties->all[penalties->count++];
    for (size_t i = 1; i < penalties->count; i++)
        if (penalties->all[i].ends < oldest->ends)
            oldest = &penalties->all[i];
    return oldest;
}

usec penalty_ends(const struct penalties *penalties, const struct network *address)
{
    const size_t place = find(penalties, address);

    return place < penalties->count ? penalties->all[place].ends : 0;
}

usec penalty_add(struct penalties *penalties, const struct network *address, usec delay,
                 usec now)
{
    const size_t place = find(penalties, address);
    const bool known = place < penalties->count;
    struct penalty *penalty = known ? &penalties->all[place] : make_room(penalties);
    const int doublings = known && now - penalty->ends < PENALTY_MEMORY
                              ? LESSER(penalty->doublings + 1, PENALTY_DOUBLINGS)
                              : 0;

    *penalty = (struct penalty){*address, doublings, now + (delay << doublings)};
    return penalty->ends;
}
