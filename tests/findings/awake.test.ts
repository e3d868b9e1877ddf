import { expect, it } from 'vitest'
import { describeWith } from '../support/tools'
import { boot, clean, names, twins } from './twins'

const GCC = ['arm-none-eabi-gcc']
/** Low-power run at 400 kHz, which keeps long waits cheap to emulate. */
const SLOW = `RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN; SET(RCC->CR, RCC_CR_MSIRANGE, 2); RCC->CR |= RCC_CR_MSIRGSEL;
              PWR->CR1 |= PWR_CR1_LPR;`
/** DS10198 Tables 27 and 42 at 400 kHz. */
const RUN_LESS_SLEEP = 78e-6 - 43e-6

describeWith(GCC, 'systick-wakes', () => {
  twins('from Sleep, for nothing', {
    replayAt: 0.5,
    main: `${SLOW} start_rtc(); systick_start(400); if (!LEAK) SysTick->CTRL = 0; for (;;) wfi();`,
    seconds: 2,
    raises: 'systick-wakes: Sleep',
    says: /SysTick ends Low-power sleep 1000 times a second.*SysTick_CSR\.TICKINT/,
    // About 40 of every 400 cycles.
    amps: RUN_LESS_SLEEP / 10,
    within: 0.25,
  })
  it('from Stop, under DBG_STOP', () => {
    for (const [leak, expected] of [
      [true, ['systick-wakes: Stop']],
      [false, []],
    ]) {
      const main = `DBGMCU->CR = DBGMCU_CR_DBG_STOP; start_rtc(); if (LEAK) systick_start(4000); for (;;) enter(LPMS_STOP2);`
      const t = boot({ main }, leak)
      t.run(0.01)
      expect(names(t)).toEqual(['debug-in-low-power: DBG_STOP', ...expected])
    }
  })
  const OUTPUT = 'input(0, PULL_NONE); gpio_mode(GPIOA, 0, MODE_OUTPUT); systick_start(4000);'
  clean('Stop, which halts it', { main: 'start_rtc(); systick_start(4000); for (;;) enter(LPMS_STOP2);', seconds: 3 })
  clean('a blinker', {
    main: `${OUTPUT} for (;;) { wfi(); if (ticks % 1000 == 0) gpio_toggle(GPIOA, 0); }`,
    seconds: 5,
  })
  clean('work at every tick', { main: `${OUTPUT} for (;;) { wfi(); gpio_toggle(GPIOA, 0); }`, seconds: 2 })
  clean('a slow tick', { main: 'systick_start(40000); for (;;) wfi();', seconds: 20 })
})

describeWith(GCC, 'busy-waiting', () => {
  const waits = [
    ['does nothing between interrupts', 'for (uint32_t start = wakes; wakes - start < 3;) if (!LEAK) wfi();'],
    ['only counts', 'if (LEAK) for (volatile int i = 0; i < 20000; i++) {}'],
    [
      'polls SysTick_CSR',
      'SysTick->LOAD = LEAK ? 100000 : 1000; SysTick->VAL = 0; SysTick->CTRL = 5; while (!(SysTick->CTRL & BIT(16))) {}',
    ],
  ]
  for (const optimise of [0, 2]) {
    for (const [how, wait] of waits) {
      twins(`a loop that ${how}, at -O${optimise}`, {
        optimise,
        replayAt: optimise === 0 && how === 'only counts' ? 0.5 : undefined,
        before: `__attribute__((noinline)) void pause(void) { ${wait} }`,
        main: `${SLOW} start_rtc(); for (;;) { wfi(); pause(); }`,
        raises: 'busy-waiting: pause',
        says: new RegExp(`pause keeps the core running in a loop that ${how}`),
        amps: RUN_LESS_SLEEP,
        within: 0.1,
      })
    }
  }
  it('is a single note after 10 s in firmware that never sleeps', () => {
    const t = boot({ main: `${SLOW} systick_start(4000); for (;;) {}` })
    t.run(10)
    expect(names(t)).toEqual([])
    t.run(30)
    expect(t.findings()).toMatchObject([{ id: 'busy-waiting', severity: 'note', function: 'main', count: 1 }])
  })
  const work = [
    ['arithmetic', 'for (;;) ticks = ticks * 1664525 + 1013904223;'],
    [
      'a search of memory',
      'for (;;) for (volatile uint8_t *at = (uint8_t *)0x08010000; at < (uint8_t *)0x08080000 && *at;) at++;',
    ],
    ['bit-banging', 'input(0, PULL_NONE); gpio_mode(GPIOA, 0, MODE_OUTPUT); for (;;) gpio_toggle(GPIOA, 0);'],
  ]
  for (const [title, loop] of work) clean(title, { main: `${SLOW} start_rtc(); wfi(); ${loop}`, seconds: 2 })
  it('has no event while the core sleeps', () => {
    const t = boot({ main: 'for (;;) wfi();' })
    t.run(0.001)
    expect(t.world.scheduler.nextDue).toBe(Infinity)
  })
})
