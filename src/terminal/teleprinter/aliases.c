#include "terminal/families.h"

const struct alias teleprinter_aliases[] = {
    {"tty", NULL, NULL, "teletype|teleprinter|teletypewriter"},
    {"tty", "model", "asr33",
     "ASR 33|33 ASR|KSR 33|33 KSR|33|Model 33|Model 33 ASR|TTY 33"},
    {"tty", "model", "asr33", "Teletype 33|Teletype Model 33|Teletype ASR 33"},
    {"tty", "model", "ksr35", "KSR 35|35 KSR|35|Model 35|Model 35 KSR|TTY 35"},
    {"tty", "model", "ksr35", "Teletype 35|Teletype Model 35|Teletype KSR 35"},
    {"tty", "model", "telex", "telex"},
    {"tty", "model", "vt100", "VT100|DEC VT100|VT102|VT220"},
    {"tty", "code", "ita2", "baudot|murray|baudot-murray|ITA2|CCITT 2|5-bit|five-bit"},
    {"tty", "code", "us-tty", "US baudot"},
    {"tty", "code", "ascii", "US-ASCII"},
    {0},
};
