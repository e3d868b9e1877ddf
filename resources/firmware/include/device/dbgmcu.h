/* Debug support. */
#pragma once
#include "bits.h"

typedef struct {
    Register IDCODE, CR;
} Dbgmcu;

#define DBGMCU ((Dbgmcu *)0xE0042000)

#define DBGMCU_CR_DBG_SLEEP BIT(0)
#define DBGMCU_CR_DBG_STOP BIT(1)
#define DBGMCU_CR_DBG_STANDBY BIT(2)
