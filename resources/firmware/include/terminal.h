/* An interrupt-driven terminal on USART2 at 115200 baud, 8N1. Link terminal.c to use it. */
#pragma once
#include "stm32l476.h"

/* The Nucleo's virtual COM port is on PA2 and PA3, the Discovery's on PD5 and PD6. The port must be clocked. */
void terminal_start(Gpio *port, unsigned tx_pin, unsigned rx_pin);

/* Queues text, and sleeps while the queue is full. Not for use in handlers. */
void terminal_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Echoes and edits what was typed. Returns the line once Enter is pressed, and NULL until then. */
char *terminal_line(void);

/* Sleeps until the next interrupt, unless typed characters are waiting. */
void terminal_idle(void);

/* Waits until the last character has left the pin. */
void terminal_flush(void);
