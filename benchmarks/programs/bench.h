#pragma once
#include "clock.h"
#include "runtime.h"

/* 80 MHz from flash with four wait states and the caches on. QEMU's machine has no RCC here, and reads 0. */
static inline void full_speed(void)
{
    if (RCC->CR) clock_80mhz();
}

static inline uint32_t next_random(void)
{
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return state >> 8;
}

static inline uint32_t mix(uint32_t sum, uint32_t word) { return (sum << 5 | sum >> 27) * 31 + word; }
