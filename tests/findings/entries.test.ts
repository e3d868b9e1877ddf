import { describeWith } from '../support/tools'
import { clean, twins } from './twins'

// Costs are from DS10198 Tables 27 (Run), 42 (Sleep), 45 (Stop 2) and 46 (Stop 1).
const GCC = ['arm-none-eabi-gcc']
const ON_HSI16 = 'clock_start_hsi16(); clock_select(SW_HSI16); RCC->CR &= ~RCC_CR_MSION;'
const RUN_ON_HSI16 = 2190e-6 + 155e-6

describeWith(GCC, 'low-power-refused', () => {
  const refused = { amps: RUN_ON_HSI16 }
  twins('by a pending EXTI line', {
    ...refused,
    main: `${ON_HSI16} EXTI->IMR1 |= 1; EXTI->SWIER1 = 1; if (!LEAK) EXTI->IMR1 &= ~1; enter(LPMS_STOP2); for (;;) {}`,
    seconds: 0.01,
    raises: 'low-power-refused: EXTI_PR1.PIF0 (PA0)',
    says: /enter asks for Stop 2.*Write 1 to the pending bit/,
  })
  twins('by a wake-up flag', {
    ...refused,
    main: `${ON_HSI16} RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN; PWR->CR3 |= PWR_CR3_EWUP1;
           if (!LEAK) PWR->SCR = PWR_SCR_CWUF; enter(LPMS_STANDBY); for (;;) {}`,
    drives: { PA0: 1 },
    seconds: 0.01,
    raises: 'low-power-refused: PWR_SR1.WUF1',
    says: /Standby.*PWR_SCR/,
  })
  twins('by an interrupt that is never served', {
    replayAt: 0.125,
    ...refused,
    main: `${ON_HSI16} disable_interrupts(); nvic_enable(TIM2_IRQn); if (LEAK) nvic_pend(TIM2_IRQn);
           for (;;) enter(LPMS_STOP2);`,
    seconds: 0.001,
    raises: 'low-power-refused: TIM2',
    says: /TIM2 interrupt was pending.*NVIC_ICPR/,
  })
  clean('an interrupt that is pending now and then', {
    main: `start_rtc();
           for (;;) { disable_interrupts(); nvic_pend(RTC_WKUP_IRQn); enter(LPMS_STOP2); enable_interrupts(); enter(LPMS_STOP2); }`,
    seconds: 3,
  })
})

describeWith(GCC, 'low-power-mode-differs', () => {
  twins('Stop 2 from Low-power run', {
    main: `start_rtc(); SET(RCC->CR, RCC_CR_MSIRANGE, 5); RCC->CR |= RCC_CR_MSIRGSEL; if (LEAK) PWR->CR1 |= PWR_CR1_LPR;
           for (;;) enter(LPMS_STOP2);`,
    raises: 'low-power-mode-differs: Stop 2 as Stop 1',
    says: /PWR_CR1\.LPR is set/,
    amps: 7.12e-6 - 1.64e-6,
  })
  twins('no SLEEPDEEP', {
    main: `${ON_HSI16} start_rtc(); SET(PWR->CR1, PWR_CR1_LPMS, LPMS_STOP2); RCC->APB1ENR1 = 0;
           if (!LEAK) SCB->SCR |= SCB_SCR_SLEEPDEEP; for (;;) wfi();`,
    seconds: 5.05,
    raises: 'low-power-mode-differs: Stop 2 as Sleep',
    says: /SCB_SCR\.SLEEPDEEP is 0/,
    amps: 710e-6 + 155e-6,
  })
})

describeWith(GCC, 'wake-up-impossible', () => {
  const LSI = 'RCC->CSR |= RCC_CSR_LSION; while (!(RCC->CSR & RCC_CSR_LSIRDY)) {}'
  const USART = `SET(RCC->CCIPR, RCC_CCIPR_USART2SEL, USARTSEL_HSI16); nvic_enable(USART2_IRQn);`
  const cases = [
    [
      'RTC_WKUP in Stop 2',
      'start_rtc(); if (LEAK) EXTI->IMR1 = 0; enter(LPMS_STOP2);',
      /EXTI_IMR1\.IM20 is 0.*Nothing else/,
    ],
    ['RTC_WKUP in Stop 2', 'start_rtc(); if (LEAK) EXTI->RTSR1 = 0; enter(LPMS_STOP2);', /EXTI_RTSR1\.RT20 is 0/],
    ['RTC_WKUP in Stop 2', 'start_rtc(); if (LEAK) nvic_disable(RTC_WKUP_IRQn); enter(LPMS_STOP2);', /NVIC/],
    ['RTC_WKUP in Shutdown', 'start_rtc(); enter(LEAK ? LPMS_SHUTDOWN : LPMS_STANDBY);', /selects the LSI/],
    ['RTC_WKUP in Standby', 'start_rtc(); if (LEAK) PWR->CR3 = 0; enter(LPMS_STANDBY);', /PWR_CR3\.EIWUL is 0/],
    [
      'LPTIM1 in Stop 2',
      `if (!LEAK) { ${LSI} SET(RCC->CCIPR, RCC_CCIPR_LPTIM1SEL, 1); } RCC->APB1ENR1 |= RCC_APB1ENR1_LPTIM1EN;
       start_lptim(LPTIM1_BASE, LPTIM1_IRQn); enter(LPMS_STOP2);`,
      /LPTIM1SEL selects PCLK1/,
    ],
    [
      'LPTIM2 in Stop 2',
      `${LSI} SET(RCC->CCIPR, RCC_CCIPR_LPTIM2SEL, 1); RCC->APB1ENR2 |= RCC_APB1ENR2_LPTIM2EN;
       start_lptim(LPTIM2_BASE, LPTIM2_IRQn); enter(LEAK ? LPMS_STOP2 : LPMS_STOP1);`,
      /does not work in Stop 2/,
    ],
    [
      'USART2 in Stop 2',
      `${USART} input(2, PULL_UP); start_usart2(139, USART_CR1_UESM | USART_CR1_RXNEIE); enter(LEAK ? LPMS_STOP2 : LPMS_STOP1);`,
      /use LPUART1/,
    ],
    [
      'USART2 in Stop 1',
      `${USART} input(2, PULL_UP); start_usart2(139, (LEAK ? 0 : USART_CR1_UESM) | USART_CR1_RXNEIE); enter(LPMS_STOP1);`,
      /USART2_CR1\.UESM is 0/,
    ],
    [
      'EXTI line 0 (PA0) in Standby',
      `input(0, PULL_UP); EXTI->FTSR1 = 1; EXTI->IMR1 |= 1; nvic_enable(EXTI0_IRQn); enter(LEAK ? LPMS_STANDBY : LPMS_STOP2);`,
      /no supply in Standby/,
    ],
    [
      'WKUP1 in Stop 2',
      'RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN; PWR->CR3 |= PWR_CR3_EWUP1; enter(LEAK ? LPMS_STOP2 : LPMS_STANDBY);',
      /only Standby and Shutdown/,
    ],
    [
      'TIM2 in Stop 2',
      `if (!LEAK) start_rtc(); RCC->APB1ENR1 |= RCC_APB1ENR1_TIM2EN; TIM2->DIER = TIM_DIER_UIE; TIM2->CR1 = TIM_CR1_CEN;
       enter(LPMS_STOP2);`,
      /its clock stops/,
    ],
  ]
  for (const [subject, main, says] of cases) {
    twins(`${subject}: ${says.source}`, { main, says, seconds: 0.05, raises: `wake-up-impossible: ${subject}` })
  }
  twins("a handler that leaves the RTC's flag set", {
    flags: ['-DOWN_RTC_HANDLER'],
    before:
      'void RTC_WKUP_IRQHandler(void) { if (!LEAK) RTC->ISR &= ~RTC_ISR_WUTF; EXTI->PR1 = BIT(EXTI_RTC_WAKEUP); }',
    main: 'start_rtc(); for (;;) enter(LPMS_STOP2);',
    raises: 'wake-up-impossible: RTC_WKUP in Stop 2',
    says: /RTC_ISR\.WUTF is still set/,
  })
  clean('switching off with nothing armed', { main: 'systick_start(4000); enter(LPMS_SHUTDOWN);' })
  clean('WFE with an event line and no interrupt', {
    main: `start_rtc(); nvic_disable(RTC_WKUP_IRQn); EXTI->IMR1 = 0; EXTI->EMR1 = BIT(EXTI_RTC_WAKEUP);
           SCB->SCR |= SCB_SCR_SLEEPDEEP; for (;;) { wfe(); RTC->ISR &= ~RTC_ISR_WUTF; }`,
  })
})

describeWith(GCC, 'wrong-clock-after-stop', () => {
  const start = 'start_rtc(); clock_80mhz(); start_usart2(694, 0);'
  twins('the PLL is not started again', {
    replayAt: 0.25,
    main: `${start} for (;;) { send(); enter(LPMS_STOP2); if (!LEAK) clock_80mhz(); }`,
    raises: 'wrong-clock-after-stop: USART2',
    says: /USART2 at 5764 baud, not 115274.*still MSI.*4 MHz, not 80 MHz/,
  })
  twins('nothing was sent before the first Stop', {
    main: `${start} for (;;) { enter(LPMS_STOP2); if (!LEAK) { USART2->CR1 = 0; start_usart2(35, 0); } send(); }`,
    raises: 'wrong-clock-after-stop: USART2',
    says: /5764 baud/,
  })
  clean('a port that is meant for the MSI, and a PLL for work between', {
    main: 'start_rtc(); start_usart2(35, 0); for (;;) { send(); clock_80mhz(); enter(LPMS_STOP2); }',
  })
})

describeWith(GCC, 'watchdog-reset while asleep', () => {
  const IWDG = '#define IWDG_KR (*(Register *)0x40003000)'
  for (const [mode, sleep] of [
    ['Sleep', 'wfi()'],
    ['Stop', 'enter(LPMS_STOP2)'],
  ]) {
    twins(`IWDG in ${mode}`, {
      before: IWDG,
      main: `if (!LEAK) start_rtc(); IWDG_KR = 0xCCCC; for (;;) { IWDG_KR = 0xAAAA; ${sleep}; }`,
      seconds: 0.6,
      raises: `watchdog-reset: IWDG timeout in ${mode}`,
      says: /goes on counting.*512 ms/,
    })
  }
  twins('WWDG in Sleep', {
    main: `RCC->APB1ENR1 |= RCC_APB1ENR1_WWDGEN; if (!LEAK) RCC->APB1SMENR1 = 0; *(Register *)0x40002C00 = 0xFF; for (;;) wfi();`,
    seconds: 0.1,
    raises: 'watchdog-reset: WWDG timeout in Sleep',
    says: /WWDGSMEN/,
  })
})
