/* A field is named by its mask alone; GET, PUT and SET work out the shift. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef volatile uint32_t Register;

#define BIT(n) (1u << (n))
#define BITS(high, low) ((0xFFFFFFFFu >> (31 - (high))) & (0xFFFFFFFFu << (low)))

#define GET(reg, field) (((reg) & (field)) >> __builtin_ctz(field))
#define PUT(field, value) (((uint32_t)(value) << __builtin_ctz(field)) & (field))
#define SET(reg, field, value) ((reg) = ((reg) & ~(field)) | PUT(field, value))
