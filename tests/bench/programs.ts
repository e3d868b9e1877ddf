import { compile } from '../support/firmware'

const PRELUDE = `
#include "clock.h"
#include "runtime.h"
#include "stm32l476.h"

/* USART2 on PA2 and PA3, at 1 Mbaud from the 16 MHz HSI. */
static inline void serial_start(void) {
  clock_start_hsi16();
  clock_select(1);
  RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
  RCC->APB1ENR1 |= RCC_APB1ENR1_USART2EN;
  gpio_alternate(GPIOA, 2, 7);
  gpio_alternate(GPIOA, 3, 7);
  USART2->BRR = 16;
  USART2->CR1 = USART_CR1_TE | USART_CR1_RE | USART_CR1_UE;
}
static inline void put(char c) { while (!(USART2->ISR & USART_ISR_TXE)) {} USART2->TDR = c; }
static inline char get(void) { while (!(USART2->ISR & USART_ISR_RXNE)) {} return USART2->RDR; }
`

/** The ELF of a firmware whose `main` has this body. */
export const program = (body) => compile(`${PRELUDE}\nint main(void) { ${body} }`)

export const asleep = (text = 'up') => program(`puts("${text}"); for (;;) wfi();`)

/** Prints a banner, then echoes `count` bytes and exits. */
export const echo = (count) =>
  program(`serial_start(); for (const char *c = "ready\\n"; *c; c++) put(*c);
    for (int i = 0; i < ${count}; i++) put(get());
    return 0;`)

/** Prints blocks of 1 KiB by semihosting as fast as it can: `count` of them, or without end. */
export const flood = (count = -1) =>
  program(`static char block[1024]; memset(block, 'x', 1024);
    for (unsigned i = 0; i != ${count}u; i++) __asm__ volatile("mov r0, #5; mov r1, %0; bkpt 0xab"
      :: "r"((const unsigned[]){1, (unsigned)block, 1024}) : "r0", "r1", "memory");
    return 0;`)

/** Faults while the vector table is nowhere. */
export const lockup = () => program('SCB->VTOR = 0x30000000; __builtin_trap();')
