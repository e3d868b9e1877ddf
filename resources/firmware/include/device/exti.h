/* Extended interrupts and events controller. */
#pragma once
#include "bits.h"

typedef struct {
    Register IMR1, EMR1, RTSR1, FTSR1, SWIER1, PR1, reserved1[2];
    Register IMR2, EMR2, RTSR2, FTSR2, SWIER2, PR2;
} Exti;

#define EXTI ((Exti *)0x40010400)
