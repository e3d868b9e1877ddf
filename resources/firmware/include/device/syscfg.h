/* System configuration controller. */
#pragma once
#include "bits.h"

typedef struct {
    Register MEMRMP, CFGR1, EXTICR[4], SCSR, CFGR2, SWPR, SKR;
} Syscfg;

#define SYSCFG ((Syscfg *)0x40010000)

/* Connects EXTI line `pin` to that pin of port 'A' to 'H'. */
static inline void exti_select(char port, unsigned pin)
{
    SET(SYSCFG->EXTICR[pin / 4], 15u << 4 * (pin % 4), port - 'A');
}
