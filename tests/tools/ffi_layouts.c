/* The C types and constants that ffi/ has written out. The test reads its debugging data. */

#include <fcntl.h>
#include <errno.h>
#include <libusb-1.0/libusb.h>
#include <sane/sane.h>
#include <scsi/sg.h>
#include <sys/mman.h>

struct sg_io_hdr header;
struct sg_scsi_id scsi_id;
struct libusb_device_descriptor usb_device;
struct libusb_config_descriptor configuration;
struct libusb_transfer transfer;
SANE_Device device;
SANE_Option_Descriptor option;
SANE_Parameters parameters;

#define CONSTANT(name) constant_##name = name
enum {
  CONSTANT(O_RDWR), CONSTANT(O_EXCL), CONSTANT(O_NOCTTY), CONSTANT(O_NONBLOCK), CONSTANT(O_CLOEXEC),
  CONSTANT(EPERM), CONSTANT(EACCES), CONSTANT(EBUSY),
  CONSTANT(SG_GET_RESERVED_SIZE), CONSTANT(SG_SET_RESERVED_SIZE), CONSTANT(SG_GET_SCSI_ID),
  CONSTANT(SG_GET_VERSION_NUM), CONSTANT(SG_IO),
} constants;
