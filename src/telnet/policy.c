#include "telnet/policy.h"

#include <string.h>

#include "access/access.h"
#include "io/gate.h"
#include "telnet/call.h"

static bool may_connect(const struct client *client, const struct config *config)
{
    if (config->allowed_count > 0)
        return gate_allows(&client->address);
    return network_is_loopback(&client->address) ||
           (config->user_count > 0 && !client_is_direct(client));
}

const char *policy_reason_to_disconnect(const struct client *client,
                                        const struct config *config)
{
    const struct user_config *user = access_user(config, client->user);

    if (!may_connect(client, config))
        return "this address is no longer allowed";
    if (client_is_direct(client) || client->login != NULL || config->user_count == 0)
        return NULL;
    if (client->user == NULL)
        return "a login is now required";
    if (user == NULL || strcmp(user->password, client->hash) != 0)
        return "this login is no longer valid";
    return NULL;
}

bool policy_has_right(const struct client *client, const struct config *config)
{
    if (client->call != NULL)
        return access_may(config, client->user, RIGHT_CALL,
                          call_host_name(client->call));
    if (client_is_direct(client) || client->peer.session == NULL)
        return true;
    return access_may(config, client->user,
                      client->state == CLIENT_ATTACHED ? RIGHT_ATTACH : RIGHT_WATCH,
                      session_config(client->peer.session)->name);
}
