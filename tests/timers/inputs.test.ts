import { describe, expect, test } from 'vitest'
import { PWM1, PWM2, timerRig } from './support'

/** TIM2 with CH1 to CH3 on PA0 to PA2 and ETR on PA5, all low. */
function tim2(writes, cr1 = {}) {
  const t = timerRig('TIM2')
  for (const [pin, alternate] of Object.entries({ PA0: 1, PA1: 1, PA2: 1, PA5: 2 })) {
    t.route(pin, alternate)
    t.drive(pin, 0)
  }
  t.setUp(writes)
  t.start(cr1)
  return t
}

/** What channel 1 captures, looked at after every edge. */
function captures(t, edges) {
  return edges.flatMap((edge) => {
    t.play('PA0', [edge])
    return t.read('SR.CC1IF') ? [t.read('CCR1')] : []
  })
}

const pulses = (count, from = 10) => Array.from({ length: 2 * count }, (_, i) => (from + 10 * i) * (i % 2 ? -1 : 1))

describe('input capture', () => {
  test.each([
    ['rising', {}, [10, 30]],
    ['falling', { CC1P: 1 }, [20, 40]],
    ['both', { CC1P: 1, CC1NP: 1 }, [10, 20, 30, 40]],
  ])('of %s edges', (_, polarity, expected) => {
    const t = tim2({ CCMR1: { CC1S: 1 }, CCER: { CC1E: 1, ...polarity } })
    expect(captures(t, pulses(2))).toEqual(expected)
  })

  test('of every fourth edge', () => {
    const t = tim2({ CCMR1: { CC1S: 1, IC1PSC: 2 }, CCER: 1 })
    expect(captures(t, pulses(9))).toEqual([70, 150])
  })

  test('a capture that was not read is an overcapture, and CCRx cannot be written', () => {
    const t = tim2({ CCMR1: { CC1S: 1 }, CCER: 1 })
    t.play('PA0', pulses(2))
    t.write('CCR1', 5)
    expect([t.read('SR.CC1OF'), t.read('CCR1')]).toEqual([1, 30])
    t.set('EGR', { CC1G: 1 })
    expect(t.read('CCR1')).toBe(40)
  })

  test.each([
    [1, 0, 1, 2],
    [3, 2, 1, 8],
    [4, 0, 2, 6],
    [10, 1, 32, 5],
    [15, 0, 32, 8],
  ])('filter %i with CKD %i samples every %i ticks and needs %i samples', (IC1F, CKD, spacing, samples) => {
    const t = tim2({ CCMR1: { CC1S: 1, IC1F }, CCER: 1 }, { CKD })
    const span = spacing * samples
    expect(captures(t, [10, -(10 + span - spacing), 1000, -(1000 + span)])).toHaveLength(1)
    expect(t.read('CCR1')).toBeGreaterThan(1000 + span - spacing)
    expect(t.read('CCR1')).toBeLessThanOrEqual(1000 + span)
  })

  test('CCxS cannot change while the channel is on', () => {
    const t = tim2({ CCER: 1, CCMR1: { CC1S: 1 } })
    expect(t.read('CCMR1.CC1S')).toBe(0)
    expect(t.findings('write-ignored')[0].message).toContain('TIM2_CCER.CC1E is 1')
  })

  test('PWM input measures the period and the high time of another timer', () => {
    const t = tim2({ CCMR1: { CC1S: 1, CC2S: 2 }, CCER: { CC1E: 1, CC2E: 1, CC2P: 1 }, SMCR: { SMS: 4, TS: 5 } })
    t.enable('TIM3')
    t.route('PA6', 2)
    t.drive('PA0', 'z')
    t.pin('PA6').connect(t.pin('PA0'))
    t.setUp({ TIM3_ARR: 332, TIM3_CCR1: 100, TIM3_CCMR1: { OC1M: PWM1 }, TIM3_CCER: 1, TIM3_CR1: 1 })
    t.to(2000)
    expect([t.read('CCR1'), t.read('CCR2')]).toEqual([333, 100])
  })

  test('the Hall interface times every edge of three inputs, and commutates TIM1 after a delay', () => {
    const t = tim2({
      ...{ CR2: { TI1S: 1, MMS: 5 }, SMCR: { SMS: 4, TS: 4 } },
      ...{ CCR2: 7, CCMR1: { CC1S: 3, OC2M: PWM2 }, CCER: 1 },
    })
    t.enable('TIM1')
    t.to(50)
    t.setUp({ TIM1_CR2: { CCPC: 1, CCUS: 1 }, TIM1_SMCR: { TS: 1 } })
    const found = Object.entries({ PA0: 100, PA1: 130, PA2: 170 }).map(([pin, tick]) => {
      t.write('TIM1_SR', 0)
      t.play(pin, [tick])
      const commutated = [6, 1].map((ticks) => (t.ticks(ticks), t.read('TIM1_SR.COMIF')))
      return [t.read('CCR1'), ...commutated].join()
    })
    expect(found).toEqual(['100,0,1', '30,0,1', '40,0,1'])
  })
})

describe('internal signals', () => {
  function periodOn(t, seconds) {
    t.setUp({ CCMR1: { CC1S: 1, IC1PSC: 3 }, CCER: 1, CR1: 1 })
    const [first, second] = [0, 1].map(() => {
      for (let i = 0; i < 100 && !t.read('SR.CC1IF'); i++) t.run(seconds)
      return t.read('CCR1')
    })
    return (second - first) & 0xffff
  }

  test.each([
    ['TIM16', 'LSI', 1, { RCC_CSR: { LSION: 1 } }, 32_000],
    ['TIM16', 'LSE', 2, { PWR_CR1: { DBP: 1 }, RCC_BDCR: 5 }, 32_768],
    ['TIM15', 'LSE', 1, { PWR_CR1: { DBP: 1 }, RCC_BDCR: 5 }, 32_768],
    ['TIM17', 'MSI', 1, {}, 4e6],
    ['TIM17', 'HSE/32', 2, { RCC_CR: { HSEON: 1 } }, 8e6 / 32],
    ['TIM17', 'MCO', 3, { RCC_CFGR: { MCOSEL: 2, MCOPRE: 4 } }, 4e6 / 16],
  ])('%s measures %s', (name, _, TI1_RMP, writes, hertz) => {
    const t = timerRig(name)
    t.enable('PWR')
    t.setUp({ RCC_CR: { HSION: 1 } })
    t.setUp(writes)
    t.run(0.01)
    t.setUp({ RCC_CFGR: { SW: 1 }, OR1: { TI1_RMP } })
    t.run(1e-4)
    expect(Math.abs(periodOn(t, 1 / hertz) - (8 * 16e6) / hertz)).toBeLessThan(1)
  })

  test("TIM16 captures the RTC's wake-up", () => {
    const t = timerRig('TIM16')
    t.enable('PWR')
    t.setUp({ PWR_CR1: { DBP: 1 }, RCC_CSR: { LSION: 1 }, RCC_BDCR: { RTCSEL: 2, RTCEN: 1 } })
    t.run(0.001)
    for (const key of [0xca, 0x53]) t.write('RTC_WPR', key)
    t.setUp({ RTC_WUTR: 9, RTC_CR: { WUTE: 1, WUTIE: 1 }, OR1: 3, CCMR1: { CC1S: 1 }, CCER: 1, CR1: 1 })
    t.run(0.01)
    expect(t.read('CCR1') / 4e6).toBeCloseTo((10 * 16) / 32_000, 2.7)
  })

  test('TIM15 hears the pins of an encoder on TIM2', () => {
    const t = tim2({})
    t.enable('TIM15')
    t.setUp({ TIM15_OR1: { ENCODER_MODE: 1 }, TIM15_CCMR1: { CC2S: 1 }, TIM15_CCER: { CC2E: 1 }, TIM15_CR1: 1 })
    t.play('PA1', [77])
    expect(t.read('TIM15_CCR2')).toBe(77)
  })

  test('comparators and analog watchdogs reach TIx and ETR', () => {
    const t = tim2({ OR1: { TI4_RMP: 2 }, CCMR2: { CC4S: 1 }, CCER: { CC4E: 1 } })
    const { comparatorInputs, comparatorDemand, watchdogInputs } = t.chip.timers
    expect(comparatorDemand.map(({ level }) => level)).toEqual([false, true])
    t.enable('TIM8')
    t.setUp({ TIM8_OR1: { ETR_ADC3_RMP: 2 }, TIM8_SMCR: { ECE: 1 }, TIM8_CR1: 1 })
    t.to(25)
    comparatorInputs[1].set(true)
    for (const watchdog of watchdogInputs.flat()) watchdog.set(true)
    expect([t.read('CCR4'), t.read('TIM8_CNT')]).toEqual([25, 1])
  })
})

describe('slave modes', () => {
  test('reset', () => {
    const t = tim2({ SMCR: { SMS: 4, TS: 5 }, DIER: { TIE: 1 } })
    t.play('PA0', [30, -45])
    expect([t.read('CNT'), t.read('SR.UIF'), t.irqPending('TIM2')]).toEqual([15, 1, true])
  })

  test('gated, here by a low level', () => {
    const t = tim2({ CCER: { CC2P: 1 }, SMCR: { SMS: 5, TS: 6 } })
    t.play('PA1', [10, -30, 35, -100])
    expect([t.read('CNT'), t.read('SR.TIF')]).toEqual([15, 1])
  })

  test('trigger', () => {
    const t = tim2({ SMCR: { SMS: 6, TS: 7 } }, { CEN: 0 })
    t.play('PA5', [10, -20, 30])
    expect([t.read('CNT'), t.read('CR1.CEN')]).toEqual([20, 1])
  })

  test.each([
    ['external clock 1 on TI1', 'PA0', { SMCR: { SMS: 7, TS: 5 } }, 16],
    ['external clock 1 on both edges', 'PA0', { SMCR: { SMS: 7, TS: 4 } }, 32],
    ['external clock 1 through the prescaler', 'PA5', { SMCR: { SMS: 7, TS: 7 }, PSC: 3 }, 4],
    ['external clock 2 through ETPS', 'PA5', { SMCR: { ECE: 1, ETPS: 3 } }, 2],
    ['external clock 2 through too slow a filter', 'PA5', { SMCR: { ECE: 1, ETF: 6 } }, 0],
  ])('%s', (_, pin, writes, count) => {
    const t = tim2(writes)
    t.play(pin, pulses(16))
    expect(t.read('CNT')).toBe(count)
  })

  test('an external clock moves the outputs', () => {
    const t = tim2({ SMCR: { ECE: 1, ETP: 1 }, ARR: 2, CCR3: 1, CCMR2: { OC3M: PWM1 }, CCER: { CC3E: 1 } })
    t.drive('PA2', 'z')
    const edges = t.edges('PA2')
    t.play('PA5', pulses(4))
    expect(edges).toEqual([-20, 60, -80])
  })

  test.each([
    [1, {}, 6],
    [2, {}, 6],
    [3, {}, 12],
    [3, { CC1P: 1 }, 100 - 12],
  ])('encoder mode %i with %o counts three turns as %i', (SMS, CCER, count) => {
    const t = tim2({ ARR: 99, CCMR1: { CC1S: 1, CC2S: 1 }, CCER, SMCR: { SMS } })
    const turn = (first, second) => {
      for (const level of [1, 0]) for (const pin of [first, second]) t.play(pin, [(t.now + 5) * (level ? 1 : -1)])
      return t.read('CR1.DIR')
    }
    const forward = [1, 2, 3, 4].map(() => turn('PA0', 'PA1'))
    expect([forward[0], turn('PA1', 'PA0')]).toEqual(CCER.CC1P ? [1, 0] : [0, 1])
    expect(t.read('CNT')).toBe(count)
  })
})

describe('master and slave', () => {
  test('TIM3 prescales TIM2 through ITR2', () => {
    const t = tim2({ SMCR: { SMS: 7, TS: 2 } })
    t.enable('TIM3')
    t.setUp({ TIM3_ARR: 9, TIM3_CR2: { MMS: 2 }, TIM3_CR1: 1 })
    t.to(1234)
    expect(t.read('CNT')).toBe(123)
  })

  test("TIM16's output gates TIM15", () => {
    const t = timerRig('TIM15')
    t.enable('TIM16')
    t.setUp({ TIM16_ARR: 9, TIM16_CCR1: 3, TIM16_CCMR1: { OC1M: PWM1 }, TIM16_CCER: 1, TIM16_BDTR: { MOE: 1 } })
    t.setUp({ SMCR: { SMS: 5, TS: 2 }, TIM16_CR1: 1 })
    t.start()
    t.to(100)
    expect(t.read('CNT')).toBe(30)
  })

  test.each([
    ['TRGO', { MMS: 1 }, [], true],
    ['TRGO', { MMS: 2 }, [100, -100], false],
    ['TRGO', { MMS: 3 }, [10, -10, 110, -110], false],
    ['TRGO', { MMS: 7 }, [-40, 100], true],
    ['TRGO2', { MMS2: 9 }, [-60, 100], true],
    ['TRGO2', { MMS2: 10 }, [40, -40, 100, -100], false],
    ['TRGO2', { MMS2: 13 }, [60, -60, 100, -100], false],
    ['TRGO2', { MMS2: 14 }, [50, -50, 100, -100], false],
    ['CH4', {}, [40, -100], false],
  ])('TIM1_%s with %o', (name, CR2, expected, level) => {
    const t = timerRig('TIM1')
    t.setUp({ ARR: 99, CCR1: 10, CCR4: 40, CCR5: 50, CCR6: 60, CR2, CCER: { CC4E: 1, CC4P: 1 }, BDTR: { MOE: 1 } })
    t.setUp({ CCMR2: { OC4M: PWM1 }, CCMR3: { OC5M: PWM2, OC6M: PWM1 } })
    t.start()
    const edges = t.hear(`TIM1_${name}`)
    t.to(120)
    expect([edges, t.chip.timers.trigger(`TIM1_${name}`).level]).toEqual([expected, level])
  })

  test('timers that reset each other do not hang', () => {
    const t = tim2({ SMCR: { SMS: 4, TS: 2 } })
    t.enable('TIM3')
    t.setUp({ TIM3_SMCR: { SMS: 4, TS: 1 }, TIM3_CR1: 1 })
    t.to(50)
    t.write('EGR', 1)
    t.to(60)
    expect([t.read('CNT'), t.read('TIM3_CNT')]).toEqual([10, 10])
  })

  test('a timer that counts its own output takes one edge a tick', () => {
    const t = tim2({ ARR: 1, CCR3: 1, CCMR2: { OC3M: PWM1 }, CCER: { CC3E: 1 }, SMCR: { SMS: 7, TS: 4 } })
    for (const pin of ['PA0', 'PA2']) t.drive(pin, 'z')
    t.pin('PA2').connect(t.pin('PA0'))
    const edges = t.edges('PA2')
    t.to(4)
    expect(edges).toEqual([1, -2, 3, -4])
  })
})
