/* A libsane whose one driver misbehaves as the device's name says. */

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct device { const char *name, *vendor, *model, *type; };
struct option { const char *name, *title, *text; int type, unit, size, cap, kind; void *limits; };

enum { GOOD = 0, END = 5, WIDTH = 4, LINES = 2 };

static const struct option options[] = {
  { NULL, NULL, NULL, 1, 0, 4, 4, 0, NULL },
  { "shade", "Tonalit\xe9", NULL, 1, 0, 4, 5, 0, NULL },
};
static char fault[64];
static int shade, sent;
static volatile int cancelled;

static __thread int is_own_thread;

static void use_stack(void) {
  volatile char frame[20 << 20];
  for (int i = sizeof frame; (i -= 4096) >= 0;) frame[i] = 0;
}

static void step(const char *name) {
  /* Only a cancel that breaks into another call may come from another thread. */
  if (!is_own_thread && strncmp(fault, "wait", 4)) abort();
  if (!strcmp(fault, "deep")) use_stack();
  const char *wanted = strchr(fault, '-');
  if (!wanted || strcmp(wanted + 1, name)) return;
  if (!strncmp(fault, "crash", 5)) raise(SIGKILL);
  if (!strncmp(fault, "wait", 4)) while (!cancelled) usleep(1000);
  /* A forked reader hangs too. */
  if (!strncmp(fault, "hang", 4)) for (fork();;) pause();
}

int sane_init(int *version, void *authorize) {
  if (getenv("FAKE_FAULT")) snprintf(fault, sizeof fault, "%s", getenv("FAKE_FAULT"));
  is_own_thread = 1;
  puts("chatter from the driver");
  fflush(stdout);
  return GOOD;
}

int sane_get_devices(const struct device ***list, int local) {
  static const struct device own = { "fake:fine", "Acme", "One", "flatbed scanner" };
  static const struct device twin = { "net:host:fake", "Acme", "Two", "flatbed scanner" };
  static const struct device *devices[] = { &own, &twin, NULL };
  step("list");
  *list = devices;
  return GOOD;
}

int sane_open(const char *name, void **handle) {
  snprintf(fault, sizeof fault, "%s", name + strlen("fake:"));
  step("open");
  *handle = &shade;
  return GOOD;
}

const struct option *sane_get_option_descriptor(void *handle, int index) { return options + index; }

int sane_control_option(void *handle, int index, int action, int *value, int *info) {
  if (action) shade = *value;
  *value = index ? shade : 2;
  return GOOD;
}

int sane_get_parameters(void *handle, int *parameters) {
  memcpy(parameters, (int[]){ 0, 1, WIDTH, WIDTH, LINES, 8 }, 6 * sizeof(int));
  return GOOD;
}

int sane_start(void *handle) {
  sent = cancelled = 0;
  step("start");
  return GOOD;
}

/* Like SANE's test driver, it reports a cancelled page as complete. */
int sane_read(void *handle, char *buffer, int room, int *count) {
  if (sent == WIDTH) step("read");
  *count = cancelled || sent == WIDTH * LINES ? 0 : WIDTH;
  memset(buffer, shade, *count);
  sent += *count;
  return *count ? GOOD : END;
}

void sane_cancel(void *handle) {
  step("cancel");
  cancelled = 1;
  fputs("driver cancelled\n", stderr);
}

void sane_close(void *handle) { step("close"); }
void sane_exit(void) {}
