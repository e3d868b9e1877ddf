import { expect, it } from 'vitest'
import { buildBoard } from '../../main/boards/board'
import { BOARDS } from '../../main/boards/catalog'
import { fromSeconds } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { loadFirmware } from '../../main/firmware/load'
import { compile } from '../support/firmware'

/** USART2 at 115200 baud, from a kernel clock of `hertz`. */
const program = (hertz, body) => `
#include "stm32l476.h"
#include "clock.h"
#include "runtime.h"
static void put(char c) { while (!(USART2->ISR & USART_ISR_TXE)); USART2->TDR = c; }
static char get(void) { while (!(USART2->ISR & USART_ISR_RXNE)); return USART2->RDR; }
int main(void) {
  if (${hertz} == 80000000) clock_80mhz();
  RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
  RCC->APB1ENR1 |= RCC_APB1ENR1_USART2EN;
  gpio_alternate(GPIOA, 2, 7);
  gpio_alternate(GPIOA, 3, 7);
  USART2->BRR = (${hertz} + 57600) / 115200;
  USART2->CR1 = USART_CR1_UE | USART_CR1_TE | USART_CR1_RE;
  ${body}
}`

it('two chips on different clocks talk over crossed wires', () => {
  const asker = `for (volatile int i = 0; i < 1000; i++);
    for (const char *c = "HAL"; *c; c++) { put(*c); printf("%c", get()); }
    return USART2->ISR & 15;`
  const sources = [program(4_000_000, asker), program(80_000_000, 'for (;;) put(get() + 1);')]
  const world = new World()
  let output = ''
  const print = (text) => (output += Buffer.from(text).toString())
  const [a, b] = sources.map((source, i) => {
    const { chip } = buildBoard(world, BOARDS.generic, { variant: 'stm32l476', engine: 'jit', print, prefix: `${i}.` })
    chip.program(loadFirmware(compile(source)).segments)
    return chip
  })
  a.pins.get('PA2').connect(b.pins.get('PA3'))
  a.pins.get('PA3').connect(b.pins.get('PA2'))
  for (const chip of [a, b]) chip.powerOn()
  world.runUntil(fromSeconds(0.02))
  expect([output, world.halt]).toEqual(['IBM', { reason: 'exit', code: 0 }])
})
