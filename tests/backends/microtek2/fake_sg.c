/*
 * Preloaded, this turns /dev/sgN into a connection to the socket $FAKE_SG_FOLDER/sgN, where a
 * simulator answers each SG_IO. No real /dev/sgN can be reached while it is loaded.
 *
 * Greeting: an errno for open, or 0; the device type; bus, channel, id and LUN. A byte each.
 * Request: four 32-bit numbers (CDB length, bytes out, bytes wanted, timeout), the CDB, the bytes.
 * Reply: four 32-bit numbers (status, host status, sense length, bytes in), the sense, the bytes.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <scsi/sg.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_FD = 1024, HOST_TIMED_OUT = 3, DRIVER_SENSE = 8 };

/* The reserved buffer's size, or 0 for a descriptor that is not ours. */
static int reserved[MAX_FD];
static struct sg_scsi_id ids[MAX_FD];

#define NEXT(name) ((int (*)())dlsym(RTLD_NEXT, name))

static int connect_to(const char *name) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s/%s", getenv("FAKE_SG_FOLDER"), name);
  int fd = socket(AF_UNIX, SOCK_STREAM, 0);
  uint8_t hello[6] = {0};
  if (connect(fd, (struct sockaddr *)&address, sizeof address) < 0) hello[0] = ENOENT;
  else if (recv(fd, hello, sizeof hello, MSG_WAITALL) != sizeof hello) hello[0] = EIO;
  if (hello[0]) {
    close(fd);
    errno = hello[0];
    return -1;
  }
  reserved[fd] = 32768;
  ids[fd] = (struct sg_scsi_id){hello[2], hello[3], hello[4], hello[5], hello[1], 1, 1};
  return fd;
}

#define WRAP_OPEN(name)                                            \
  int name(const char *path, int flags, ...) {                     \
    va_list rest;                                                  \
    va_start(rest, flags);                                         \
    int mode = va_arg(rest, int);                                  \
    va_end(rest);                                                  \
    if (strncmp(path, "/dev/sg", 7) == 0) return connect_to(path + 5); \
    return NEXT(#name)(path, flags, mode);                         \
  }
WRAP_OPEN(open)
WRAP_OPEN(open64)
WRAP_OPEN(__open_2)
WRAP_OPEN(__open64_2)

int close(int fd) {
  if (fd >= 0 && fd < MAX_FD && reserved[fd]) {
    /* Wait for the simulator to notice, so that the next open finds the device free. */
    char ignored[4096];
    reserved[fd] = 0;
    shutdown(fd, SHUT_WR);
    while (recv(fd, ignored, sizeof ignored, 0) > 0) continue;
  }
  return NEXT("close")(fd);
}

/* SANE's driver sometimes crashes at exit if it is unloaded. */
int dlclose(void *library) { return 0; }

static int move(int fd, void *bytes, size_t count, int is_sent) {
  for (ssize_t moved; count > 0; count -= moved, bytes = (char *)bytes + moved) {
    moved = is_sent ? send(fd, bytes, count, MSG_NOSIGNAL) : recv(fd, bytes, count, 0);
    if (moved < 0 && errno == EINTR) moved = 0;
    else if (moved <= 0) return 0;
  }
  return 1;
}

static int relay(int fd, sg_io_hdr_t *io) {
  uint32_t out = io->dxfer_direction == SG_DXFER_TO_DEV ? io->dxfer_len : 0;
  uint32_t wanted = io->dxfer_direction == SG_DXFER_FROM_DEV ? io->dxfer_len : 0;
  uint32_t request[] = {io->cmd_len, out, wanted, io->timeout}, reply[] = {0, HOST_TIMED_OUT, 0, 0};
  struct pollfd answer = {fd, POLLIN};
  if (io->interface_id != 'S') return errno = ENOSYS, -1;
  int ok = move(fd, request, sizeof request, 1) && move(fd, io->cmdp, io->cmd_len, 1) &&
           move(fd, io->dxferp, out, 1);
  if (ok && poll(&answer, 1, io->timeout) != 0) {
    ok = move(fd, reply, sizeof reply, 0) && reply[2] <= io->mx_sb_len && reply[3] <= wanted &&
         move(fd, io->sbp, reply[2], 0) && move(fd, io->dxferp, reply[3], 0);
  }
  if (!ok) return errno = ENODEV, -1;
  io->status = reply[0];
  io->masked_status = reply[0] >> 1;
  io->host_status = reply[1];
  io->sb_len_wr = reply[2];
  io->driver_status = reply[2] ? DRIVER_SENSE : 0;
  io->resid = wanted - reply[3];
  io->info = reply[0] || reply[1] ? SG_INFO_CHECK : SG_INFO_OK;
  return 0;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  int *argument = va_arg(rest, int *);
  va_end(rest);
  if (fd < 0 || fd >= MAX_FD || !reserved[fd]) return NEXT("ioctl")(fd, request, argument);
  const char *limit = getenv("FAKE_SG_MAX_BUFFER");
  switch (request) {
    case SG_IO: return relay(fd, (sg_io_hdr_t *)argument);
    case SG_GET_VERSION_NUM: *argument = 30536; break;
    case SG_GET_RESERVED_SIZE: *argument = reserved[fd]; break;
    case SG_SET_RESERVED_SIZE:
      reserved[fd] = limit && atoi(limit) < *argument ? atoi(limit) : *argument;
      break;
    case SG_GET_SCSI_ID: *(struct sg_scsi_id *)argument = ids[fd]; break;
  }
  return 0;
}
