"""An IPP-over-USB device under umockdev. Each interface relays its bytes to a port on loopback.

Takes its description as JSON. Prints the folder for UMOCKDEV_DIR, then a line for each thing that
the host does, and ends when its input closes.
"""

import errno
import json
import socket
import struct
import sys
import time

import gi

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev

SPEC = json.loads(sys.argv[1])
STRINGS = [SPEC.get("maker", "Acme"), SPEC.get("product", "Acme Glass 9"), SPEC.get("serial", "S 1")]
NODE = "/dev/bus/usb/001/002"
INTERFACES = 2

GET_CAPABILITIES, GET_DRIVER, DRIVER_IOCTL = 0x8004551A, 0x41045508, 0xC0105512
SUBMIT, REAP, DISCARD = 0x8038550A, 0x4008550D, 0x550B
CLAIM, SET_INTERFACE, RESET = 0x8004550F, 0x80085504, 0x5514
CONTROL = 2


def descriptors():
    """Alternate 0 of each interface is a plain printer, as on most real devices."""
    body = b""
    for number in range(INTERFACES):
        for alternate, kind in enumerate([(7, 1, 2), SPEC.get("kind", (7, 1, 4))]):
            body += bytes([9, 4, number, alternate, 2, *kind, 0])
            for address in (number + 1, 0x80 | number + 1):
                body += struct.pack("<BBBBHB", 7, 5, address, 2, 512, 0)
    vendor, product = SPEC.get("id", (0x1234, 0xABCD))
    device = struct.pack("<BBH4B3H4B", 18, 1, 0x200, 0, 0, 0, 64, vendor, product, 1, 1, 2, 3, 1)
    return device + struct.pack("<BBH5B", 9, 2, 9 + len(body), INTERFACES, 1, 0, 0xC0, 1) + body


def log(*words):
    print(*words, flush=True)


class Pipe:
    """One interface. What the host leaves unread stays there, as it does in a device."""

    def __init__(self, leftovers=b""):
        self.socket, self.unread, self.reads, self.alternate = None, leftovers, 0, 0

    def write(self, data):
        self.socket = self.socket or socket.create_connection(("127.0.0.1", SPEC["port"]))
        self.socket.sendall(data)

    def read(self, length):
        try:
            if self.socket and not self.unread:
                self.unread = self.socket.recv(length, socket.MSG_DONTWAIT)
        except BlockingIOError:
            pass
        if not self.unread:
            return None
        self.reads += 1
        if self.reads % 3 == 0 and self.socket:
            return b""
        data, self.unread = self.unread[:length], self.unread[length:]
        return data

    def reset(self):
        if self.socket:
            self.socket.close()
        self.socket, self.unread = None, b""


class Device(UMockdev.IoctlBase):
    def __init__(self):
        super().__init__()
        self.pipes = [Pipe(SPEC.get("leftovers", "").encode()) for _ in range(INTERFACES)]
        self.reading, self.finished, self.asleep = [], [], SPEC.get("asleep")

    def do_handle_ioctl(self, client):
        error = self.handle(client.get_request(), client.get_arg())
        client.complete(-1 if error else 0, error or 0)
        return True

    def handle(self, request, arg):
        if request == GET_CAPABILITIES:
            arg.resolve(0, 4).update(0, struct.pack("<I", 0x1F))
        elif request in (GET_DRIVER, DRIVER_IOCTL):
            return errno.ENODATA
        elif request == CLAIM:
            log("claim", arg.resolve(0, 4).retrieve()[0])
            return errno.EBUSY if SPEC.get("held") else None
        elif request == SET_INTERFACE:
            number, alternate = struct.unpack("<II", bytes(arg.resolve(0, 8).retrieve()))
            self.pipes[number].alternate = alternate
        elif request == RESET:
            log("reset")
            self.asleep = False
        elif request == SUBMIT:
            self.submit(arg.resolve(0, 56))
        elif request == DISCARD:
            return self.discard(struct.unpack("<Q", bytes(arg.retrieve()))[0])
        elif request == REAP:
            return self.reap(arg)

    def submit(self, urb):
        kind, endpoint, length = struct.unpack_from("<BB22xi", bytes(urb.retrieve()))
        buffer = urb.resolve(16, length)
        if kind == CONTROL:
            answer = self.control(*struct.unpack_from("<BBHH", bytes(buffer.retrieve())))
            if answer is None:
                return self.finish(urb, -errno.EPIPE)
            if answer:
                buffer.update(8, answer[: length - 8])
            return self.finish(urb, 0, min(len(answer), length - 8))
        number = (endpoint & 0x7F) - 1
        if self.pipes[number].alternate != 1:
            self.finish(urb, -errno.EPIPE)
        elif endpoint < 0x80:
            data = bytes(buffer.retrieve())
            log("out", number, data.split(b" ")[0].decode("latin1"))
            self.pipes[number].write(data)
            self.finish(urb, 0, length)
        elif length % 512:
            self.finish(urb, -errno.EOVERFLOW)
        else:
            self.reading.append((urb, buffer, length, self.pipes[number]))

    def control(self, kind, request, value, index):
        if self.asleep:
            return None
        if (kind, request) == (0x21, 2):
            log("soft-reset", index)
            self.pipes[index].reset()
            return b""
        if request == 6 and value >> 8 == 3:
            text = (["\u0409"] + STRINGS)[value & 0xFF].encode("utf-16-le")
            return bytes([len(text) + 2, 3]) + text
        if request == 6 and value >> 8 == 0x21 and "functions" in SPEC:
            return struct.pack("<6BHH", 10, 0x21, 1, 1, 0, 4, SPEC["functions"], 0)

    def finish(self, urb, status, length=0):
        urb.update(4, struct.pack("<i", status))
        urb.update(28, struct.pack("<i", length))
        self.finished.append(urb)

    def discard(self, address):
        for entry in self.reading:
            if entry[0].client_addr == address:
                self.reading.remove(entry)
                return self.finish(entry[0], -errno.ENOENT)
        return errno.EINVAL

    def reap(self, arg):
        for entry in list(self.reading):
            urb, buffer, length, pipe = entry
            data = pipe.read(length)
            if data is not None:
                self.reading.remove(entry)
                if data:
                    buffer.update(0, data)
                self.finish(urb, 0, len(data))
        if not self.finished:
            # The mock node always polls as ready, so libusb would spin.
            time.sleep(0.002)
            return errno.EAGAIN
        arg.resolve(0, 8).set_ptr(0, self.finished.pop(0))


testbed, device = UMockdev.Testbed.new(), Device()
testbed.add_from_string(f"""P: /devices/pci0000:00/usb1/1-1
N: bus/usb/001/002
E: SUBSYSTEM=usb
E: DEVTYPE=usb_device
E: DEVNAME={NODE}
E: BUSNUM=001
E: DEVNUM=002
A: busnum=1\\n
A: devnum=2\\n
A: speed=480\\n
A: bConfigurationValue=1\\n
A: dev=189:1\\n
H: descriptors={descriptors().hex().upper()}
""")
testbed.attach_ioctl(NODE, device)
log(testbed.get_root_dir())
sys.stdin.read()
