#include "admin/conversation.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "io/log.h"
#include "io/loop.h"
#include "io/stream.h"
#include "store/worker.h"
#include "util/alloc.h"

enum {
    CONVERSATION_LIMIT = 512,
    /* Room for the longest message, with every byte of it spelt \u0000. */
    REQUEST_LIMIT = 6 * SESSION_OUTPUT_LIMIT + 4096,
    /* Parsing more than this would hold up the lines, so a thread does it. */
    LONG_REQUEST = 32 * 1024,
    LONG_REPLY = 16 * 1024,
    BACKLOG_LIMIT = 1024 * 1024,
};

/* A request's line, on its way to being JSON. */
struct parsing {
    struct task task;
    struct conversation *conversation; /* NULL once that has ended */
    struct buffer line;
    json_t *arguments;
    json_error_t error;
};

struct conversation {
    LIST_ENTRY(conversation) link;
    struct conversations *all;
    struct stream *stream;
    uid_t user;
    struct timer *timer; /* requests and feeds run only from here */

    struct buffer input;
    size_t searched; /* so many bytes of it hold no line end */
    bool input_ended;

    struct parsing *parsing;
    struct request *request;
    const struct feed *feed;
    void *feed_state;
    bool following;         /* the feed goes by the clock, and not by the client */
    bool replied_at_length; /* so there is memory to give back, once it has left */
};

static void stop_feed(struct conversation *conversation)
{
    conversation->feed->release(conversation->feed_state);
    conversation->feed = NULL;
    conversation->following = false;
}

static void release_memory(struct conversation *conversation)
{
    if (conversation->replied_at_length)
        loop_release_memory();
    conversation->replied_at_length = false;
}

/* A request that waits for the store lives on, to be ended by its command. */
static void hang_up(struct conversation *conversation, void (*end)(struct stream *))
{
    if (conversation->parsing != NULL) {
        conversation->parsing->conversation = NULL;
    } else if (conversation->feed != NULL) {
        stop_feed(conversation);
        request_free(conversation->request);
    } else if (conversation->request != NULL) {
        conversation->request->conversation = NULL;
        if (conversation->request->abandon != NULL)
            conversation->request->abandon(conversation->request->context);
    }
    LIST_REMOVE(conversation, link);
    conversation->all->count--;
    end(conversation->stream);
    timer_free(conversation->timer);
    buffer_free(&conversation->input);
    release_memory(conversation);
    free(conversation);
}

static void dismiss(struct conversation *conversation, const char *reason)
{
    log_warning("dropped a control client: %s", reason);
    conversation_send(conversation, "error", json_string(reason));
    hang_up(conversation, stream_finish);
}

void conversation_send(struct conversation *conversation, const char *kind,
                       json_t *content)
{
    json_t *reply = xcheck(json_pack("{so}", kind, content));
    char *line = xcheck(json_dumps(reply, JSON_COMPACT));
    const size_t length = strlen(line);

    conversation->replied_at_length |= length > LONG_REPLY;
    line[length] = '\n';
    stream_write(conversation->stream, line, length + 1);
    free(line);
    json_decref(reply);
}

/* This overtakes nothing, since a request is served only when there is no backlog. */
bool conversation_pass(struct conversation *conversation, int fd)
{
    _Alignas(struct cmsghdr) char room[CMSG_SPACE(sizeof fd)] = {0};
    char space = ' ';
    const struct msghdr message = {.msg_iov = &(struct iovec){&space, 1},
                                   .msg_iovlen = 1,
                                   .msg_control = room,
                                   .msg_controllen = sizeof room};
    struct cmsghdr *header = CMSG_FIRSTHDR(&message);

    *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof fd),
                               .cmsg_level = SOL_SOCKET,
                               .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(header), &fd, sizeof fd);
    return sendmsg(stream_fd(conversation->stream), &message, MSG_NOSIGNAL) == 1;
}

/* Not timer_soon: a long reply must let the lines have their turn. */
static void wake(struct conversation *conversation)
{
    timer_after(conversation->timer, 0);
}

void conversation_feed(struct conversation *conversation, const struct feed *feed,
                       void *state)
{
    conversation->feed = feed;
    conversation->feed_state = state;
    wake(conversation);
}

void conversation_end_request(struct conversation *conversation)
{
    conversation->request = NULL;
    wake(conversation);
}

static void run_feed(struct conversation *conversation)
{
    const usec delay =
        conversation->feed->turn(conversation->request, conversation->feed_state);

    if (delay == NEVER) {
        if (conversation->feed->conclude != NULL)
            conversation->feed->conclude(conversation->request,
                                         conversation->feed_state);
        else
            request_answer(conversation->request, json_object());
        stop_feed(conversation);
    } else {
        conversation->following = delay > 0;
        timer_after(conversation->timer, delay);
    }
}

static void follow(struct conversation *conversation)
{
    if (conversation->input_ended)
        hang_up(conversation, stream_finish);
    else if (stream_backlog(conversation->stream) > BACKLOG_LIMIT)
        dismiss(conversation, "the output was not being read");
    else
        run_feed(conversation);
}

static void serve(struct conversation *conversation, const struct parsing *parsed)
{
    struct request *request = xcalloc(1, sizeof *request);

    request->registry = conversation->all->registry;
    request->board = conversation->all->board;
    request->clients = conversation->all->clients;
    request->user = conversation->user;
    request->conversation = conversation;
    request->arguments = parsed->arguments;
    conversation->parsing = NULL;
    conversation->request = request;
    /* A request that waits for ever must learn of an end that came before its turn. */
    if (conversation->input_ended)
        wake(conversation);
    if (request->arguments == NULL)
        request_refuse(request, "the request is not JSON: %s", parsed->error.text);
    else
        conversation->all->serve(request);
}

static void parse(void *context)
{
    struct parsing *parsing = context;

    parsing->arguments = json_loadb(buffer_text(&parsing->line), parsing->line.length,
                                    JSON_ALLOW_NUL, &parsing->error);
    buffer_free(&parsing->line);
}

static void on_parsed(void *context)
{
    struct parsing *parsing = context;

    if (parsing->conversation != NULL)
        serve(parsing->conversation, parsing);
    else
        json_decref(parsing->arguments);
    free(parsing);
}

/* The shorter part is the one that is copied. */
static struct buffer take_line(struct buffer *input, size_t length)
{
    struct buffer line = {0};

    if (length < input->length - length) {
        buffer_add(&line, buffer_bytes(input), length);
        buffer_consume(input, length);
    } else {
        line = *input;
        *input = (struct buffer){0};
        buffer_add(input, buffer_bytes(&line) + length, line.length - length);
        buffer_truncate(&line, length);
    }
    return line;
}

/* NULL if no thread can be started. */
static struct worker *parser_of(struct conversations *all)
{
    struct error error;

    if (all->parser == NULL && (all->parser = worker_start(&error)) == NULL)
        log_warning("a long request will hold up the lines: %s", error.text);
    return all->parser;
}

static void begin_request(struct conversation *conversation, size_t length)
{
    struct parsing *parsing = xcalloc(1, sizeof *parsing);
    struct worker *parser = length > LONG_REQUEST ? parser_of(conversation->all) : NULL;

    parsing->task = (struct task){.run = parse, .done = on_parsed, .context = parsing};
    parsing->conversation = conversation;
    parsing->line = take_line(&conversation->input, length);
    conversation->searched = 0;
    conversation->parsing = parsing;
    if (parser != NULL) {
        worker_add(parser, &parsing->task);
    } else {
        parse(parsing);
        on_parsed(parsing);
    }
}

static void take_request(struct conversation *conversation)
{
    const char *text = buffer_text(&conversation->input);
    const size_t length = conversation->input.length;
    const char *end =
        memchr(text + conversation->searched, '\n', length - conversation->searched);

    release_memory(conversation);
    conversation->searched = length;
    if (end != NULL)
        begin_request(conversation, (size_t)(end - text) + 1);
    else if (length > REQUEST_LIMIT)
        dismiss(conversation, "the request is too long");
    else if (!conversation->input_ended)
        stream_pause(conversation->stream, false);
    else if (length > 0)
        begin_request(conversation, length);
    else
        hang_up(conversation, stream_close);
}

static void advance(void *context)
{
    struct conversation *conversation = context;

    if (conversation->following)
        follow(conversation);
    else if (conversation->parsing != NULL || stream_backlog(conversation->stream) > 0)
        return;
    else if (conversation->feed != NULL)
        run_feed(conversation);
    else if (conversation->request == NULL)
        take_request(conversation);
    else if (conversation->input_ended && conversation->request->abandon != NULL)
        hang_up(conversation, stream_close);
}

static void drained(void *context)
{
    struct conversation *conversation = context;

    if (!conversation->following)
        wake(conversation);
}

static void received(void *context, const uint8_t *bytes, size_t length)
{
    struct conversation *conversation = context;

    /* A follow never ends, so no later request could be served. */
    if (conversation->following)
        return;
    buffer_add(&conversation->input, bytes, length);
    stream_pause(conversation->stream, conversation->input.length > REQUEST_LIMIT);
    wake(conversation);
}

/* A client that has only finished writing still gets its answers. */
static void ended(void *context, int error)
{
    struct conversation *conversation = context;

    if (error != 0) {
        hang_up(conversation, stream_close);
        return;
    }
    conversation->input_ended = true;
    wake(conversation);
}

static uid_t user_of(int fd)
{
    struct ucred peer;
    socklen_t size = sizeof peer;

    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 ? peer.uid
                                                                      : (uid_t)-1;
}

void conversations_add(struct conversations *all, int fd)
{
    static const struct stream_handler handler = {received, drained, ended};
    struct conversation *conversation = xcalloc(1, sizeof *conversation);

    conversation->all = all;
    conversation->user = user_of(fd);
    conversation->stream = stream_open(fd, &handler, conversation);
    conversation->timer = timer_new(advance, conversation);
    LIST_INSERT_HEAD(&all->list, conversation, link);
    if (++all->count > CONVERSATION_LIMIT)
        dismiss(conversation, "too many control connections are open");
}

void conversations_close(struct conversations *all)
{
    for (struct conversation *conversation = LIST_FIRST(&all->list), *next;
         conversation != NULL; conversation = next) {
        next = LIST_NEXT(conversation, link);
        hang_up(conversation, stream_close);
    }
    if (all->parser != NULL)
        worker_stop(all->parser);
    all->parser = NULL;
}
