import { expect, it } from 'vitest'
import { describeWith } from '../support/tools'
import { boot, clean, names, twins } from './twins'

// Costs are from DS10198: Tables 42 (Sleep), 51 (clocks), 59 and 61 (HSI16, LSI), 62 (PLL), 70 (pulls), 76 and 87 (ADC).
const GCC = ['arm-none-eabi-gcc']
const STOP2 = 'start_rtc(); for (;;) enter(LPMS_STOP2);'
const ON_HSI16 = 'clock_start_hsi16(); clock_select(SW_HSI16); RCC->CR &= ~RCC_CR_MSION;'

describeWith(GCC, 'debug-in-low-power', () => {
  twins('DBG_STOP costs about what Sleep does', {
    main: `SET(RCC->CFGR, RCC_CFGR_STOPWUCK, 1); if (LEAK) DBGMCU->CR = DBGMCU_CR_DBG_STOP; ${STOP2}`,
    raises: 'debug-in-low-power: DBG_STOP',
    says: /enter enters Stop 2 with DBGMCU_CR\.DBG_STOP/,
    amps: 710e-6 + 155e-6,
  })
  twins('DBG_STANDBY', {
    main: 'if (LEAK) DBGMCU->CR = DBGMCU_CR_DBG_STANDBY; enter(LPMS_STANDBY);',
    raises: 'debug-in-low-power: DBG_STANDBY',
    says: /Standby/,
    amps: 240e-6,
    within: 0.15,
  })
  clean('a bit for another mode', { main: `DBGMCU->CR = DBGMCU_CR_DBG_STANDBY; ${STOP2}` })
})

describeWith(GCC, 'floating-input', () => {
  const floating = { main: `input(0, LEAK ? PULL_NONE : PULL_UP); input(4, LEAK ? PULL_NONE : PULL_DOWN); ${STOP2}` }
  twins('names the pins', { ...floating, raises: 'floating-input: PA0, PA4', says: /PA0 and PA4/, amps: 200e-6 })
  it('counts each entry', () => {
    const t = boot(floating)
    t.run(0.95)
    expect(t.findings()[0].count).toBe(10)
  })
  twins('in Sleep once it has lasted', {
    replayAt: 0.5,
    main: 'input(0, LEAK ? PULL_NONE : PULL_UP); for (;;) wfi();',
    seconds: 1.1,
    raises: 'floating-input: PA0',
    says: /In Sleep/,
    amps: 100e-6,
  })
  twins('an input at mid-level', {
    main: `if (LEAK) input(0, PULL_NONE); ${STOP2}`,
    drives: { PA0: { volts: 1.6 } },
    raises: 'mid-level-input: PA0',
    says: /between the logic levels/,
    amps: 100e-6,
  })
  clean('driven pins', { ...floating, drives: { PA0: 0, PA4: 1 } })
  clean('Standby, which turns the buffers off', { main: 'input(0, PULL_NONE); enter(LPMS_STANDBY);' })
  clean('firmware that never sleeps', { main: 'input(0, PULL_NONE); for (;;) {}', seconds: 3 })
})

describeWith(GCC, 'pull-fights-level', () => {
  const fight = { seconds: 0.6, raises: 'pull-fights-level: PA0', amps: 3.3 / 40e3 }
  twins('against the outside', {
    replayAt: 0.5,
    ...fight,
    main: `input(0, LEAK ? PULL_UP : PULL_NONE); ${STOP2}`,
    drives: { PA0: 0 },
    says: /pull-up of PA0 \(GPIOA_PUPDR\.PUPD0, set in main\)/,
  })
  twins('against its own output', {
    ...fight,
    main: `input(0, LEAK ? PULL_UP : PULL_DOWN); gpio_mode(GPIOA, 0, MODE_OUTPUT); ${STOP2}`,
    says: /own output/,
  })
  twins("PWR's pull in Standby", {
    ...fight,
    main: `RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN; ((Register *)PWR)[LEAK ? 9 : 8] = 1; PWR->CR3 |= BIT(10);
           enter(LPMS_STANDBY);`,
    drives: { PA0: 1 },
    says: /PWR_PDCRA\.PD0/,
  })
  it('lets a button be pressed, but not stay closed', () => {
    const t = boot({ main: 'input(0, PULL_UP); enter(LPMS_STOP2);' })
    for (const seconds of [3, 8, 8]) {
      t.run(1)
      t.drive('PA0', 0)
      t.run(seconds)
      t.drive('PA0', 'z')
    }
    expect(names(t)).toEqual([])
    t.drive('PA0', 0)
    t.run(21)
    expect(names(t)).toEqual([fight.raises])
  })
  clean('firmware that never sleeps', { main: 'input(0, PULL_UP); for (;;) {}', drives: { PA0: 0 }, seconds: 3 })
})

describeWith(GCC, 'unused-clock', () => {
  twins('HSI16 kept on in Stop', {
    main: `if (LEAK) RCC->CR |= RCC_CR_HSIKERON; ${STOP2}`,
    raises: 'unused-clock: HSI16',
    says: /Clear RCC_CR\.HSIKERON/,
    amps: 155e-6,
  })
  twins('LSI in Standby', {
    main: 'if (LEAK) { RCC->CSR |= RCC_CSR_LSION; while (!(RCC->CSR & RCC_CSR_LSIRDY)) {} } enter(LPMS_STANDBY);',
    raises: 'unused-clock: LSI',
    says: /Clear RCC_CSR\.LSION/,
    amps: 110e-9,
  })
  twins('a PLL in Sleep', {
    main: `${ON_HSI16} RCC->PLLCFGR = PUT(RCC_PLLCFGR_PLLSRC, PLLSRC_HSI16) | PUT(RCC_PLLCFGR_PLLN, 12);
           if (LEAK) { RCC->CR |= RCC_CR_PLLON; while (!(RCC->CR & RCC_CR_PLLRDY)) {} } for (;;) wfi();`,
    seconds: 1.1,
    raises: 'unused-clock: PLL',
    says: /Clear RCC_CR\.PLLON/,
    amps: 300e-6,
  })
  twins('blocks that were never set up', {
    main: `${ON_HSI16} RCC->APB2ENR |= RCC_APB2ENR_TIM1EN; RCC->APB1ENR1 |= RCC_APB1ENR1_TIM2EN | RCC_APB1ENR1_TIM3EN;
           TIM3->CR1 = TIM_CR1_CEN; if (!LEAK) { RCC->APB2SMENR = 0; RCC->APB1ENR1 = RCC_APB1ENR1_TIM3EN; } for (;;) wfi();`,
    seconds: 1.1,
    raises: 'unused-clock: TIM2, TIM1',
    says: /RCC_APB1ENR1\.TIM2EN and RCC_APB2ENR\.TIM1EN/,
    amps: (8.3 + 6.8) * 16e-6,
  })
  clean('a block that is set up after a first Sleep', {
    main: `start_rtc(); RCC->APB2ENR |= RCC_APB2ENR_TIM1EN; wfi(); TIM1->CR1 = TIM_CR1_CEN; for (;;) wfi();`,
    seconds: 2.5,
  })
  clean('the MSI beside a PLL, which is too little to matter', { main: 'clock_80mhz(); for (;;) wfi();', seconds: 2 })
})

describeWith(GCC, 'analog-left-on', () => {
  const ADC = 'RCC->AHB2ENR |= RCC_AHB2ENR_ADCEN; SET(ADC_COMMON->CCR, ADC_CCR_CKMODE, 1);'
  twins('the temperature sensor', {
    main: `${ADC} if (LEAK) ADC_COMMON->CCR |= ADC_CCR_TSEN; ${STOP2}`,
    raises: 'analog-left-on: temperature sensor',
    says: /CCR\.TSEN/,
    amps: 4.7e-6,
  })
  twins('an ADC', {
    main: `${ADC} adc_power_up(ADC1); if (!LEAK) { ADC1->CR |= ADC_CR_ADDIS; while (ADC1->CR & ADC_CR_ADEN) {} } ${STOP2}`,
    raises: 'analog-left-on: ADC1',
    says: /ADC1_CR\.ADDIS/,
    amps: 16e-6,
    within: 0.1,
  })
})
