/* What can go wrong on a line. Each kind is counted. */
#ifndef DISCIPLINE_FAULT_H
#define DISCIPLINE_FAULT_H

enum fault {
    FAULT_PARITY,
    FAULT_FRAMING,  /* no stop bit */
    FAULT_CHECK,    /* a block whose check character is wrong */
    FAULT_REJECTED, /* a block that the terminal refused */
    FAULT_TIMEOUT,
    FAULT_PROTOCOL, /* bytes that the procedure does not allow there */
    FAULT_OVERRUN,  /* more input than there was room for */
    FAULT_KINDS,
};

/* The database and fepctl use these names. */
extern const char *const fault_names[FAULT_KINDS];

#endif
