/* Changes of the system clock. */
#pragma once
#include "stm32l476.h"

static inline void flash_wait_states(unsigned count)
{
    SET(FLASH->ACR, FLASH_ACR_LATENCY, count);
    while (GET(FLASH->ACR, FLASH_ACR_LATENCY) != count) {}
}

/* `source` is one of the SW_ values, and must be running. */
static inline void clock_select(unsigned source)
{
    SET(RCC->CFGR, RCC_CFGR_SW, source);
    while (GET(RCC->CFGR, RCC_CFGR_SWS) != source) {}
}

static inline void clock_start_hsi16(void)
{
    RCC->CR |= RCC_CR_HSION;
    while (!(RCC->CR & RCC_CR_HSIRDY)) {}
}

/* HSI16 x 10 / 2. The flash must be slowed down before the core speeds up. */
static inline void clock_80mhz(void)
{
    clock_start_hsi16();
    RCC->PLLCFGR = PUT(RCC_PLLCFGR_PLLSRC, PLLSRC_HSI16) | PUT(RCC_PLLCFGR_PLLN, 10) | RCC_PLLCFGR_PLLREN;
    RCC->CR |= RCC_CR_PLLON;
    while (!(RCC->CR & RCC_CR_PLLRDY)) {}
    flash_wait_states(4);
    clock_select(SW_PLL);
}
