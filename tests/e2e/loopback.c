/* Preloaded into SIMH 3, which would otherwise listen on every interface. */
#include <netinet/in.h>
#include <sys/syscall.h>
#include <unistd.h>

int bind(int fd, const struct sockaddr *addr, socklen_t len)
{
    struct sockaddr_in local;

    if (addr->sa_family != AF_INET)
        return (int)syscall(SYS_bind, fd, addr, len);
    local = *(const struct sockaddr_in *)addr;
    local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    /* The test holds the port, so that no other is given it. */
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    return (int)syscall(SYS_bind, fd, &local, sizeof local);
}
