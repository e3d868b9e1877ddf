/* Flash memory interface. */
#pragma once
#include "bits.h"

typedef struct {
    Register ACR, PDKEYR, KEYR, OPTKEYR, SR, CR, ECCR, reserved1, OPTR;
} Flash;

#define FLASH ((Flash *)0x40022000)

#define FLASH_ACR_LATENCY BITS(2, 0)
#define FLASH_ACR_PRFTEN BIT(8)
#define FLASH_ACR_ICEN BIT(9)
#define FLASH_ACR_DCEN BIT(10)
