"""A USB device under umockdev that passes every request on to a socket.

Arguments: the socket, and the device in umockdev's format. Prints the folder for UMOCKDEV_DIR, and
ends when its input closes. A request is an ioctl, an endpoint, a length and any bytes sent; the
reply is an errno, a length and any bytes returned. EAGAIN leaves a transfer pending.
"""

import errno
import socket
import struct
import sys
import time

import gi

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev

GET_CAPABILITIES, GET_DRIVER = 0x8004551A, 0x41045508
SUBMIT, REAP, DISCARD = 0x8038550A, 0x4008550D, 0x550B

peer = socket.socket(socket.AF_UNIX)
peer.connect(sys.argv[1])


def ask(request, endpoint=0, length=0, data=b""):
    peer.sendall(struct.pack("<3I", request, endpoint, length) + data)
    error, count = struct.unpack("<2I", peer.recv(8, socket.MSG_WAITALL))
    return error, peer.recv(count, socket.MSG_WAITALL) if count else b""


class Device(UMockdev.IoctlBase):
    pending, finished = [], []

    def do_handle_ioctl(self, client):
        error = self.handle(client.get_request(), client.get_arg())
        client.complete(-1 if error else 0, error or 0)
        return True

    def handle(self, request, arg):
        if request == GET_CAPABILITIES:
            arg.resolve(0, 4).update(0, struct.pack("<I", 0x1F))
        elif request == SUBMIT:
            urb = arg.resolve(0, 56)
            endpoint, length = struct.unpack_from("<xB22xi", bytes(urb.retrieve()))
            self.pending.append((urb, urb.resolve(16, length), endpoint, length))
        elif request == DISCARD:
            (address,) = struct.unpack("<Q", bytes(arg.retrieve()))
            for transfer in self.pending:
                if transfer[0].client_addr == address:
                    return self.finish(transfer, errno.ENOENT, 0)
            return errno.EINVAL
        elif request == REAP:
            return self.reap(arg)
        else:
            error, name = ask(request)
            if request == GET_DRIVER and not error:
                arg.resolve(0, 260).update(4, name)
            return error

    def finish(self, transfer, error, length):
        self.pending.remove(transfer)
        transfer[0].update(4, struct.pack("<i", -error))
        transfer[0].update(28, struct.pack("<i", length))
        self.finished.append(transfer[0])

    def reap(self, arg):
        for transfer in list(self.pending):
            _, buffer, endpoint, length = transfer
            sent = b"" if endpoint & 0x80 else bytes(buffer.retrieve())
            error, data = ask(SUBMIT, endpoint, length, sent)
            if data:
                buffer.update(0, data)
            if error != errno.EAGAIN:
                self.finish(transfer, error, 0 if error else len(sent or data))
        if not self.finished:
            # The mock node always polls as ready, so libusb would spin.
            time.sleep(0.005)
            return errno.EAGAIN
        arg.resolve(0, 8).set_ptr(0, self.finished.pop(0))


testbed, device = UMockdev.Testbed.new(), Device()
testbed.add_from_string(sys.argv[2])
testbed.attach_ioctl("/dev/bus/usb/001/002", device)
print(testbed.get_root_dir(), flush=True)
sys.stdin.read()
