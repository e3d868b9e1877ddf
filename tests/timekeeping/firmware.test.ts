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

function run(main: string, seconds: number, engine = 'jit') {
  const t = bootChip(loadFirmware(compile(PRELUDE + main)), { engine })
  t.run(seconds)
  return t
}

describeWith(['arm-none-eabi-gcc'], 'firmware', () => {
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

  it('leaves each polling loop on the same cycle, whether the core runs its turns or skips them', () => {
    const main = `
      #define LPTIM1 ((Register *)0x40007c00)
      #define IWDG ((Register *)0x40003000)
      enum { ISR, CR = 4, CMP, ARR, CNT, KR = 0, RLR = 2, SR };
      #define AWAIT(condition) while (!(condition)) {} printf("%u ", SysTick->VAL)
      int main(void) {
          SysTick->LOAD = 0xffffff;
          SysTick->CTRL = 5;
          IWDG[KR] = 0xcccc;
          IWDG[KR] = 0x5555;
          IWDG[RLR] = 4000;
          AWAIT(IWDG[SR] == 0);
          RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN | BIT(31);
          PWR->CR1 |= PWR_CR1_DBP;
          RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, 2) | RCC_BDCR_RTCEN;
          rtc_unlock();
          set_calendar();
          AWAIT(RTC->ISR & RTC_ISR_RSF);
          RCC->CCIPR = BIT(18);
          LPTIM1[CR] = 1;
          LPTIM1[ARR] = 300;
          LPTIM1[CMP] = 100;
          LPTIM1[CR] = 5;
          AWAIT(LPTIM1[ISR] & 1);
          AWAIT(LPTIM1[CNT] == 200);
          AWAIT(LPTIM1[ISR] & 2);
          return 0;
      }`
    const { output } = run(main, 0.02, 'interpreter')
    expect(output).toMatch(/^(\d+ ){5}$/)
    expect(run(main, 0.02).output).toBe(output)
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
