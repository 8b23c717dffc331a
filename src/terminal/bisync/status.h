/* A 3270 control unit's status and sense message, and what it means for a device. */
#ifndef TERMINAL_BISYNC_STATUS_H
#define TERMINAL_BISYNC_STATUS_H

#include "terminal/bisync/device.h"

/* Six bits from each of the two characters. */
enum bsc_status {
    BSC_DEVICE_BUSY = 0x200,
    BSC_UNIT_SPECIFY = 0x100,
    BSC_DEVICE_END = 0x080,
    BSC_TRANSMISSION_CHECK = 0x040,
    BSC_COMMAND_REJECT = 0x020,
    BSC_INTERVENTION_REQUIRED = 0x010,
    BSC_EQUIPMENT_CHECK = 0x008,
    BSC_DATA_CHECK = 0x004,
    BSC_CONTROL_CHECK = 0x002,
    BSC_OPERATION_CHECK = 0x001,
};

/* 0 unless the text is two status characters. */
unsigned bsc_status_read(const struct bsc_code *code, const uint8_t *text,
                         size_t length);
/* Marks the station absent or present, and reports what is new. */
void bsc_status_apply(struct bsc_device *device, unsigned status);
/* The device has sent or taken something, so its last status no longer holds. */
void bsc_status_clear(struct bsc_device *device);

#endif
