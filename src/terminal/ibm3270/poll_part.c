/*
 * A control unit answers for each of its devices, and says which are not there. Other
 * terminals imitate it, but send more SYN and answer only for themselves.
 */
#include "terminal/ibm3270/poll_part.h"

#include "terminal/bisync/bisync.h"
#include "terminal/bisync/poll_part.h"
#include "terminal/ibm3270/status.h"

enum {
    IMITATORS_SYNS = 4
};

/* Not every unit answers a general poll. */
static void call(struct poll_exchange *exchange)
{
    bsc_probe_poll(exchange, false);
}

static enum poll_verdict judge_specific(struct poll_exchange *exchange)
{
    const struct bsc_options *options = exchange->line->options;
    const struct bsc_probe_answer heard = bsc_probe_hear(exchange);
    const bool is_unit = exchange->target.is_unit;

    if (heard.kind == BSC_PROBE_NOTHING)
        return !is_unit && !exchange->is_named &&
                       options->frame.framing == BSC_FRAMING_BARE
                   ? POLL_FOREIGN
                   : POLL_NOBODY;
    if (heard.kind != BSC_PROBE_STATUS)
        return heard.syns >= IMITATORS_SYNS && !exchange->is_named ? POLL_FOREIGN
                                                                   : POLL_PRESENT;

    const unsigned status = ibm3270_status_read(bsc_code_find(exchange->line->code),
                                                heard.status, sizeof heard.status);

    return is_unit || (status & IBM3270_INTERVENTION_REQUIRED) == 0 ? POLL_PRESENT
                                                                    : POLL_NOBODY;
}

/* A unit that has answered is given a general poll too. */
static enum poll_verdict judge(struct poll_exchange *exchange)
{
    if (exchange->step > 0) {
        if (bsc_probe_hear(exchange).kind == BSC_PROBE_NOTHING)
            poll_finding_set(exchange->finding, "general-poll", "no");
        return POLL_PRESENT;
    }
    const enum poll_verdict verdict = judge_specific(exchange);

    if (verdict != POLL_PRESENT || !exchange->target.is_unit)
        return verdict;
    exchange->step++;
    bsc_probe_poll(exchange, true);
    return POLL_GO_ON;
}

const struct poll_part ibm3270_part = {
    BSC_POLL_PART,
    .straps = BSC_STRAPS("ebcdic", "ascii", 60),
    .call = call,
    .judge = judge,
};
