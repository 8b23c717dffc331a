#include "discipline/fault.h"

const char *const fault_names[FAULT_KINDS] = {
    [FAULT_PARITY] = "parity",   [FAULT_FRAMING] = "framing",
    [FAULT_CHECK] = "check",     [FAULT_REJECTED] = "rejected",
    [FAULT_TIMEOUT] = "timeout", [FAULT_PROTOCOL] = "protocol",
    [FAULT_OVERRUN] = "overrun",
};
