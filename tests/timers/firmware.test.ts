import { describe, expect, test } from 'vitest'
import { loadFirmware } from '../../main/firmware/load'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'

const program = (body, rest = '') =>
  loadFirmware(
    compile(`
#include "clock.h"
#include "runtime.h"
${rest}
int main(void) {
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    RCC->APB1ENR1 |= RCC_APB1ENR1_TIM2EN | RCC_APB1ENR1_TIM3EN;
    ${body}
}`),
  )

const RAMP = [
  `clock_80mhz();
    gpio_alternate(GPIOA, 6, 2);
    TIM3->ARR = 799;
    tim_pwm(TIM3, 1, 0);
    TIM3->DIER = TIM_DIER_UIE;
    nvic_enable(TIM3_IRQn);
    TIM2->PSC = 79;
    TIM2->ARR = 499;
    TIM2->EGR = TIM_EGR_UG;
    TIM3->CR1 = TIM2->CR1 = TIM_CR1_CEN;
    while (TIM2->CNT < 300) {}
    printf("%u ", TIM3->CNT);
    TIM2->SR = 0;
    while (!(TIM2->SR & TIM_SR_UIF)) {}
    printf("%u %u", TIM2->CNT, TIM3->CNT);
    return 0;`,
  `void TIM3_IRQHandler(void) { TIM3->SR = ~TIM_SR_UIF; TIM3->CCR[0] += 10; }`,
]

function probed(image, engine) {
  const t = bootChip(image, { engine })
  const edges = []
  t.pin('PA6')
    .listener('probe', () => edges.push(t.world.scheduler.now))
    .enable(true)
  return { t, edges }
}

describeWith(['arm-none-eabi-gcc'], 'timers under firmware', () => {
  test('a duty that changes every period, and polling, come out the same on both engines and after a restore', () => {
    const image = program(...RAMP)
    const [jit, interpreter, resumed] = ['jit', 'interpreter', 'jit'].map((engine) => probed(image, engine))
    while (interpreter.edges.length < 11) interpreter.t.run(1e-6)
    resumed.t.world.restore(interpreter.t.world.save())
    for (const { t } of [jit, interpreter, resumed]) t.run(0.01)

    const { edges } = jit
    const widths = edges.flatMap((time, i) => (i % 2 ? [(time - edges[i - 1]) / 12_500] : []))
    expect(widths.slice(0, 40)).toEqual(Array.from({ length: 40 }, (_, i) => 10 * (i + 1)))
    expect(edges[78] - edges[0]).toBe(39 * 10e6)
    expect(jit.t.output).toMatch(/^\d+ [01] \d+$/)
    for (const { t } of [interpreter, resumed]) {
      expect([t.output, t.chip.core.cycles]).toEqual([jit.t.output, jit.t.chip.core.cycles])
    }
    expect([interpreter.edges, resumed.edges]).toEqual([edges, edges.slice(11)])
    expect(jit.t.findings()).toEqual([])
  })

  describe('stuck-polling', () => {
    test.each([
      ['', 'SR & TIM_SR_UIF', 'TIM2_CR1.CEN is 0'],
      ['TIM2->ARR = 0; TIM2->CR1 = 1;', 'SR & TIM_SR_UIF', 'TIM2_ARR is 0'],
      ['TIM2->CR1 = 3;', 'SR & TIM_SR_UIF', 'UDIS'],
      ['TIM2->CCMR1 = 1; TIM2->CR1 = 1;', 'SR & TIM_SR_CC1IF', 'CC1E is 0'],
      ['TIM2->CCMR1 = 1; TIM2->CCER = 1; TIM2->CR1 = 1;', 'SR & TIM_SR_CC1IF', 'no pin is routed to TIM2_CH1'],
      ['', 'CNT > 1000', 'TIM2_CR1.CEN is 0'],
    ])('after "%s" a wait for %s names %s', (setUp, condition, reason) => {
      const t = bootChip(program(`${setUp} while (!(TIM2->${condition})) {} return 0;`))
      t.run(0.01)
      expect(t.findings('stuck-polling').map(({ message }) => message)).toEqual([expect.stringContaining(reason)])
    })

    test('a timer that a trigger will start is not stuck', () => {
      const t = bootChip(program('TIM2->SMCR = 0x56; while (!(TIM2->SR & TIM_SR_UIF)) {} return 0;'))
      t.run(0.1)
      expect(t.findings()).toEqual([])
    })
  })
})
