#include "telnet/terminal.h"

#include <ctype.h>
#include <string.h>

#include "io/nvt.h"

void terminal_init(struct terminal *terminal)
{
    *terminal = (struct terminal){.rows = 24, .columns = 80};
}

void terminal_ask(struct terminal *terminal, struct nvt *nvt)
{
    if (terminal->asked)
        return;
    terminal->asked = terminal->owes_type = terminal->owes_size = true;
    nvt_request(nvt, TELNET_TELOPT_TTYPE);
    nvt_request(nvt, TELNET_TELOPT_NAWS);
}

void terminal_take_option(struct terminal *terminal, struct nvt *nvt, uint8_t option,
                          bool on)
{
    if (option == TELNET_TELOPT_TTYPE && on)
        nvt_send_subnegotiation(nvt, option, (const uint8_t[]){TELNET_TTYPE_SEND}, 1);
    else if (option == TELNET_TELOPT_TTYPE)
        terminal->owes_type = false;
    else if (option == TELNET_TELOPT_NAWS && !on)
        terminal->owes_size = false;
}

/* It becomes a program's TERM, so anything but a plain name is ignored. */
static void take_type(struct terminal *terminal, const uint8_t *name, size_t length)
{
    char type[sizeof terminal->type] = "";

    terminal->owes_type = false;
    if (length >= sizeof type)
        return;
    for (size_t i = 0; i < length; i++) {
        if (!isalnum(name[i]) && (i == 0 || strchr("-+._", name[i]) == NULL))
            return;
        type[i] = (char)tolower(name[i]);
    }
    memcpy(terminal->type, type, sizeof type);
}

/* A zero is a measure that the caller does not know. */
static void take_size(struct terminal *terminal, int columns, int rows)
{
    terminal->owes_size = false;
    terminal->columns = columns > 0 ? columns : terminal->columns;
    terminal->rows = rows > 0 ? rows : terminal->rows;
}

void terminal_take_subnegotiation(struct terminal *terminal, uint8_t option,
                                  const uint8_t *bytes, size_t length)
{
    if (option == TELNET_TELOPT_TTYPE && length > 0 && bytes[0] == TELNET_TTYPE_IS)
        take_type(terminal, bytes + 1, length - 1);
    if (option == TELNET_TELOPT_NAWS && length == 4)
        take_size(terminal, bytes[0] << 8 | bytes[1], bytes[2] << 8 | bytes[3]);
}
