import { describe, expect, test } from 'vitest'
import { PWM1, timerRig } from './support'

describe('the time base', () => {
  test.each([
    ['TIM1', 'TIM1_UP_TIM16'],
    ['TIM2', 'TIM2'],
    ['TIM3', 'TIM3'],
    ['TIM4', 'TIM4'],
    ['TIM5', 'TIM5'],
    ['TIM6', 'TIM6_DAC'],
    ['TIM7', 'TIM7'],
    ['TIM8', 'TIM8_UP'],
    ['TIM15', 'TIM1_BRK_TIM15'],
    ['TIM16', 'TIM1_UP_TIM16'],
    ['TIM17', 'TIM1_TRG_COM_TIM17'],
  ])('%s interrupts on %s after (PSC + 1)(ARR + 1) ticks', (name, irq) => {
    const t = timerRig(name)
    t.setUp({ PSC: 6, ARR: 99 })
    t.start()
    t.set('DIER', { UIE: 1 })
    t.to(699)
    expect([t.irqPending(irq), t.read('CNT')]).toEqual([false, 99])
    t.to(700)
    expect([t.irqPending(irq), t.read('CNT')]).toEqual([true, 0])
  })

  test('TIM2 keeps an exact count over days, across the ends of 32 bits', () => {
    const t = timerRig('TIM2')
    t.start()
    t.run(3 * 86_400)
    expect(t.read('CNT')).toBe((3 * 86_400 * 4e6) % 2 ** 32)
  })

  test('UIFREMAP puts UIF in bit 31 of CNT', () => {
    const t = timerRig('TIM2')
    t.enable('TIM3')
    t.setUp({ CNT: 0x8000_0005, CR1: { UIFREMAP: 1 }, TIM3_CR1: { UIFREMAP: 1 }, TIM3_EGR: 1, TIM3_CNT: 7 })
    expect([t.read('CNT'), t.read('TIM3_CNT')]).toEqual([5, 0x8000_0007])
    t.write('EGR', 1)
    expect(t.read('CNT')).toBe(0x8000_0000)
  })

  test('timers lack the bits of larger ones', () => {
    const t = timerRig('TIM16')
    t.setUp({ CR1: 0x70, RCR: 0xffff, ARR: 0x12_3456, EGR: 0x144 })
    expect(['CR1', 'RCR', 'ARR', 'SR'].map(t.read)).toEqual([0, 0xff, 0x3456, 0])
  })

  test('the counter and the pin stand still in Stop, and go on afterwards', () => {
    const t = timerRig('TIM3')
    t.route('PA6', 2)
    t.setUp({ ARR: 999, CCR1: 500, CCMR1: { OC1M: PWM1 }, CCER: { CC1E: 1 } })
    const edges = t.edges('PA6')
    t.start()
    t.sleep('stop1', 'wfe')
    const stoppedAt = t.now
    t.run(1)
    expect([t.now, t.pin('PA6').level]).toEqual([stoppedAt, true])
    t.chip.system.signalEvent('test')
    t.run(50e-6)
    t.to(2000)
    expect(edges).toEqual([-500, 1000, -1500, 2000])
  })
})

describe('what costs an event', () => {
  function fastPwm() {
    const t = timerRig('TIM1')
    t.route('PA8', 1)
    t.setUp({ ARR: 1, CCR1: 1, CCMR1: { OC1M: PWM1 }, CCER: { CC1E: 1 }, BDTR: { MOE: 1 }, CR2: { MMS: 2 } })
    t.start()
    return t
  }

  test('not a PWM that nobody listens to, nor flags that are set, nor a request that nobody serves', () => {
    const t = fastPwm()
    t.set('DIER', { UIE: 1, CC1IE: 1, UDE: 1 })
    t.run(0.03)
    expect(t.events(() => t.run(10))).toBe(0)
    expect(t.pin('PA8').wave).toMatchObject({ edges: [1, 2], period: 2, unit: { num: 250_000, den: 1 } })
  })

  test('a trigger output, only while someone listens', () => {
    const t = fastPwm()
    const tap = t.chip.timers.trigger('TIM1_TRGO').tap('test', () => {})
    t.run(0.03)
    tap.listen(true)
    expect(t.events(() => t.ticks(100))).toBe(50)
    tap.listen(false)
    expect(t.events(() => t.ticks(100))).toBe(0)
  })

  test('SR and CNT say exactly how long a loop that polls them can be skipped', () => {
    const t = timerRig('TIM3')
    t.setUp({ PSC: 999, ARR: 99, CCR1: 30, CCR2: 99, CCR3: 99, CCR4: 99 })
    t.start()
    t.to(1500)
    const until = (name) => t.clock.ticksAt(t.chip.bus.steadyUntil(t.address(name))) - t.clock.ticks + t.now
    expect([until('TIM3_CNT'), until('TIM3_SR')]).toEqual([2000, 30_000])
    t.to(30_000)
    expect(until('TIM3_SR')).toBe(99_000)
    t.to(100_000)
    expect(t.chip.bus.steadyUntil(t.address('TIM3_SR'))).toBe(Infinity)
  })
})

describe('DMA', () => {
  const SRAM = 0x2000_0000

  /** DMA1 channel 2 serves TIM2_UP, and channel 5 TIM2_CH1. */
  function serve(t, channel, register, words, fromMemory) {
    t.enable('DMA1')
    words.forEach((word, index) => t.chip.bus.write(SRAM + 4 * index, word, 4))
    t.setUp({
      DMA1_CSELR: 4 << (4 * (channel - 1)),
      [`DMA1_CPAR${channel}`]: t.address(register),
      [`DMA1_CMAR${channel}`]: SRAM,
      [`DMA1_CNDTR${channel}`]: words.length,
      [`DMA1_CCR${channel}`]: { PSIZE: 2, MSIZE: 2, MINC: 1, DIR: Number(fromMemory), EN: 1 },
    })
    return () => words.map((_, index) => t.chip.bus.read(SRAM + 4 * index, 4))
  }

  function pwm() {
    const t = timerRig('TIM2')
    t.route('PA0', 1)
    t.setUp({ ARR: 99, CCMR1: { OC1M: PWM1, OC1PE: 1 }, CCER: { CC1E: 1 } })
    t.start({ ARPE: 1 })
    return [t, t.edges('PA0')]
  }

  test('each update brings the next duty, which the one after it takes', () => {
    const [t, edges] = pwm()
    serve(t, 2, 'TIM2_CCR1', [10, 100, 30, 0], true)
    t.set('DIER', { UDE: 1 })
    t.to(800)
    expect(edges).toEqual([200, -210, 300, -430])
  })

  test('CCDS moves the request of a channel from its match to the update', () => {
    const [t] = pwm()
    const stored = serve(t, 5, 'TIM2_CNT', [0, 0], false)
    t.setUp({ CCR1: 50, EGR: 1, DIER: { CC1DE: 1 } })
    t.to(80)
    t.set('CR2', { CCDS: 1 })
    t.to(300)
    expect(stored().map((count) => Math.floor(count / 50))).toEqual([1, 0])
  })

  test('a burst writes DBL + 1 registers from DBA on, for one request', () => {
    const [t, edges] = pwm()
    serve(t, 2, 'TIM2_DMAR', [199, 0, 20, 59, 0, 40], true)
    t.setUp({ DCR: { DBA: 11, DBL: 2 }, DIER: { UDE: 1 } })
    t.to(190)
    expect(t.read('DMA1_CNDTR2')).toBe(3)
    t.to(470)
    expect(edges).toEqual([200, -220, 400, -440, 460])
  })

  test('a burst reads too', () => {
    const t = timerRig('TIM2')
    const stored = serve(t, 2, 'TIM2_DMAR', [0, 0, 0, 0], false)
    t.setUp({ CCR1: 11, CCR2: 22, CCR3: 33, DCR: { DBA: 13, DBL: 2 }, DIER: { UDE: 1 }, EGR: 1 })
    t.ticks(100)
    expect(stored()).toEqual([11, 22, 33, 0])
  })

  test('captures go to memory, and reading them clears the flag', () => {
    const t = timerRig('TIM2')
    t.route('PA0', 1)
    t.drive('PA0', 0)
    const stored = serve(t, 5, 'TIM2_CCR1', [0, 0], false)
    t.setUp({ CCMR1: { CC1S: 1 }, CCER: { CC1E: 1 }, DIER: { CC1DE: 1 } })
    t.start()
    t.play('PA0', [100, -150, 321, -400])
    expect([stored(), t.read('SR.CC1IF'), t.read('SR.CC1OF')]).toEqual([[100, 321], 0, 0])
  })
})
