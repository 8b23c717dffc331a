#include "terminal/bisync/status.h"

static const struct {
    enum bsc_status bit;
    const char *words;
} meanings[] = {
    {BSC_INTERVENTION_REQUIRED, "switched off or not ready"},
    {BSC_DEVICE_BUSY, "busy"},
    {BSC_COMMAND_REJECT, "command rejected"},
    {BSC_OPERATION_CHECK, "an order or address in the command is not valid"},
    {BSC_TRANSMISSION_CHECK, "transmission check"},
    {BSC_EQUIPMENT_CHECK, "equipment check"},
    {BSC_DATA_CHECK, "data check"},
    {BSC_CONTROL_CHECK, "the device does not answer its control unit"},
    {BSC_UNIT_SPECIFY, "the fault is in the device"},
};

unsigned bsc_status_read(const struct bsc_code *code, const uint8_t *text,
                         size_t length)
{
    if (length != 2)
        return 0;
    const int high = bsc_six_bits(code, text[0]);
    const int low = bsc_six_bits(code, text[1]);

    return high < 0 || low < 0 ? 0 : (unsigned)(high << 6 | low);
}

static void report(struct station *station, unsigned status)
{
    struct buffer words = {0};

    for (size_t i = 0; i < COUNT(meanings); i++)
        if (status & meanings[i].bit)
            buffer_printf(&words, "%s%s", words.length == 0 ? "device status: " : "; ",
                          meanings[i].words);
    if (words.length > 0)
        station_report(station, buffer_text(&words));
    buffer_free(&words);
}

static void switch_power(struct bsc_device *device, bool on)
{
    if (device->kind->reset != NULL)
        device->kind->reset(device);
    buffer_clear(&device->in_doubt);
    station_set_absent(device->station, !on);
}

void bsc_status_apply(struct bsc_device *device, unsigned status)
{
    if (status != device->status)
        report(device->station, status);
    device->status = status;
    if (status & BSC_INTERVENTION_REQUIRED) {
        if (device->station->presence != PRESENCE_ABSENT)
            switch_power(device, false);
    } else if (status == BSC_DEVICE_END &&
               (!device->busy || device->station->presence == PRESENCE_ABSENT)) {
        /* From a busy device, the same status only says that it has finished. */
        switch_power(device, true);
    }
    device->busy = status & BSC_DEVICE_BUSY;
}

void bsc_status_clear(struct bsc_device *device)
{
    device->status = 0;
    device->busy = false;
    station_set_absent(device->station, false);
}
