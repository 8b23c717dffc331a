"""Makes a test's own socket behave as if its machine had been unplugged."""

import ctypes
import socket
import struct

SO_ATTACH_FILTER = 26
SO_DETACH_FILTER = 27
RETURN_NOTHING = struct.pack("HBBI", 0x06, 0, 0, 0)  # BPF_RET | BPF_K, 0 bytes


def vanish(sock):
    """Drops all that comes to it, unacknowledged. Keep it open: closing is heard."""
    program = ctypes.create_string_buffer(RETURN_NOTHING)
    description = struct.pack("HP", 1, ctypes.addressof(program))
    # An acknowledgement that is being delayed goes now, and not afterwards.
    sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
    sock.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, description)


def reappear(sock):
    sock.setsockopt(socket.SOL_SOCKET, SO_DETACH_FILTER, 0)
