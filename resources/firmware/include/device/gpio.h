/* General-purpose I/O. */
#pragma once
#include "bits.h"

typedef struct {
    Register MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR, LCKR, AFR[2], BRR, ASCR;
} Gpio;

#define GPIOA ((Gpio *)0x48000000)
#define GPIOB ((Gpio *)0x48000400)
#define GPIOC ((Gpio *)0x48000800)
#define GPIOD ((Gpio *)0x48000C00)
#define GPIOE ((Gpio *)0x48001000)
#define GPIOF ((Gpio *)0x48001400)
#define GPIOG ((Gpio *)0x48001800)
#define GPIOH ((Gpio *)0x48001C00)

enum { MODE_INPUT, MODE_OUTPUT, MODE_ALTERNATE, MODE_ANALOG };
enum { PULL_NONE, PULL_UP, PULL_DOWN };
enum { SPEED_LOW, SPEED_MEDIUM, SPEED_HIGH, SPEED_VERY_HIGH };

static inline void gpio_mode(Gpio *port, unsigned pin, unsigned mode) { SET(port->MODER, 3u << 2 * pin, mode); }
static inline void gpio_pull(Gpio *port, unsigned pin, unsigned pull) { SET(port->PUPDR, 3u << 2 * pin, pull); }
static inline void gpio_speed(Gpio *port, unsigned pin, unsigned speed) { SET(port->OSPEEDR, 3u << 2 * pin, speed); }
static inline void gpio_write(Gpio *port, unsigned pin, bool high) { port->BSRR = BIT(high ? pin : pin + 16); }
static inline void gpio_toggle(Gpio *port, unsigned pin) { gpio_write(port, pin, !(port->ODR & BIT(pin))); }
static inline bool gpio_read(Gpio *port, unsigned pin) { return port->IDR & BIT(pin); }

/* The function is chosen before the mode, so that the pin never shows another peripheral's signal. */
static inline void gpio_alternate(Gpio *port, unsigned pin, unsigned function)
{
    SET(port->AFR[pin / 8], 15u << 4 * (pin % 8), function);
    gpio_mode(port, pin, MODE_ALTERNATE);
}
