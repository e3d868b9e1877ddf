import { expect, it } from 'vitest'
import { loadFirmware } from '../../main/firmware/load'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'

const PRELUDE = `
#include "stm32l476.h"
#include "runtime.h"

static void start_lse(void) {
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    PWR->CR1 |= PWR_CR1_DBP;
    RCC->BDCR |= RCC_BDCR_LSEON;
    while (!(RCC->BDCR & RCC_BDCR_LSERDY)) {}
}

__attribute__((noinline)) void set_calendar(void) {
    RTC->ISR |= RTC_ISR_INIT;
    while (!(RTC->ISR & RTC_ISR_INITF)) {}
    RTC->TR = 0x230000;
    RTC->DR = 0x246228;
    RTC->ISR &= ~RTC_ISR_INIT;
}
`

function run(main: string, seconds: number) {
  const t = bootChip(loadFirmware(compile(PRELUDE + main)))
  t.run(seconds)
  return t
}

describeWith(['arm-none-eabi-gcc'], 'firmware on the RTC', () => {
  it('logs every 10 s from Stop 2 into a leap day, and raises no finding', () => {
    const t = run(
      `void RTC_WKUP_IRQHandler(void) {
          RTC->ISR &= ~RTC_ISR_WUTF;
          EXTI->PR1 = BIT(EXTI_RTC_WAKEUP);
      }
      int main(void) {
          start_lse();
          RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, 1) | RCC_BDCR_RTCEN;
          rtc_unlock();
          set_calendar();
          RTC->WUTR = 9;
          RTC->CR = WUCKSEL_SECONDS | RTC_CR_WUTE | RTC_CR_WUTIE;
          EXTI->IMR1 |= BIT(EXTI_RTC_WAKEUP);
          EXTI->RTSR1 |= BIT(EXTI_RTC_WAKEUP);
          nvic_enable(RTC_WKUP_IRQn);
          SET(PWR->CR1, PWR_CR1_LPMS, LPMS_STOP2);
          SCB->SCR |= SCB_SCR_SLEEPDEEP;
          for (int wakes = 0; wakes < 721; wakes++) wfi();
          RTC->ISR &= ~RTC_ISR_RSF;
          while (!(RTC->ISR & RTC_ISR_RSF)) {}
          unsigned time = RTC->TR;
          printf("%x %x", time, RTC->DR);
          return 0;
      }`,
      7300,
    )
    expect([t.output, t.findings()]).toEqual(['10010 248229', []])
  })

  it.each([
    ['rtc_unlock();', 'rtc-no-clock', /RCC_BDCR.RTCSEL selects none/],
    ['RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, 1) | RCC_BDCR_RTCEN;', 'write-ignored', /the RTC is write-protected/],
  ])('explains a wait for INITF after only `%s`', (step, id, reason) => {
    const t = run(`int main(void) { start_lse(); ${step} set_calendar(); return 0; }`, 2.2)
    expect(t.findings().map((finding) => [finding.id, finding.function])).toEqual([
      [id, 'set_calendar'],
      ['stuck-polling', 'set_calendar'],
    ])
    for (const { message } of t.findings()) expect(message).toMatch(reason)
  })
})
