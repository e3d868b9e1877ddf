import { describe, expect, test } from 'vitest'
import { FORCE_HIGH, FORCE_LOW, PWM1, PWM2, timerRig, TOGGLE } from './support'

/** TIM1 with CH1 on PA8, CH1N on PB13, CH2 on PA9, ETR on PA12, BKIN on PB12 and BKIN2 on PA11. */
function tim1(writes) {
  const t = timerRig('TIM1')
  for (const pin of ['PA8', 'PB13', 'PA9', 'PA12', 'PB12']) t.route(pin, 1)
  t.route('PA11', 2)
  for (const pin of ['PA12', 'PB12', 'PA11']) t.drive(pin, 0)
  t.setUp({ ARR: 99, CCR1: 40, ...writes })
  t.start()
  return t
}
const single = (writes) => tim1({ CCER: { CC1E: 1 }, BDTR: { MOE: 1 }, ...writes })
const stateOf = (t) => ['PA8', 'PB13'].map((pin) => (t.pin(pin).floating ? 'z' : Number(t.pin(pin).level))).join('')

function edgesUpTo(t, tick, pin = 'PA8') {
  const edges = t.edges(pin)
  t.to(tick)
  return edges
}

describe('output modes', () => {
  test('centre-aligned PWM has a period of 2 ARR and is high for 2 CCR', () => {
    const t = single({ ARR: 8, CCR1: 3, CR1: { CMS: 1 }, CCMR1: { OC1M: PWM1 } })
    expect(edgesUpTo(t, 32)).toEqual([-3, 13, -19, 29])
  })

  test('CCxP inverts, and toggling halves the frequency', () => {
    const t = single({ CCMR1: { OC1M: TOGGLE }, CCER: { CC1E: 1, CC1P: 1 } })
    expect(edgesUpTo(t, 300)).toEqual([-40, 140, -240])
  })

  test('asymmetric PWM takes CCR1 on the way up and CCR2 on the way down', () => {
    const t = single({ ARR: 8, CCR1: 6, CCR2: 2, CR1: { CMS: 1 }, CCMR1: { OC1M: PWM1, OC1M_3: 1, OC2M: PWM1 } })
    expect(edgesUpTo(t, 24)).toEqual([-6, 14, -22])
  })

  test('combined PWM makes a pulse with both edges placed', () => {
    const t = single({ CCR2: 70, CCMR1: { OC1M: 5, OC1M_3: 1, OC2M: PWM1 } })
    expect(edgesUpTo(t, 200)).toEqual([40, -70, 140, -170])
  })

  test('GC5C1 ANDs channel 5 into channel 1', () => {
    const t = single({ CCMR1: { OC1M: PWM1 }, CCMR3: { OC5M: PWM2 }, CCR5: { CCR5: 10, GC5C1: 1 } })
    expect(edgesUpTo(t, 200)).toEqual([10, -40, 110, -140])
  })

  test('one-pulse mode with RCR gives RCR + 1 pulses and stops', () => {
    const t = single({ CCMR1: { OC1M: PWM2 }, RCR: 2, CR1: { OPM: 1 } })
    expect(edgesUpTo(t, 1000)).toEqual([40, -100, 140, -200, 240, -300])
    expect([t.read('CR1.CEN'), t.read('CNT')]).toEqual([0, 0])
  })

  test('a trigger starts a pulse, and OCxFE takes its delay away', () => {
    const t = single({ CCMR1: { OC1M: PWM2, CC2S: 1 }, SMCR: { SMS: 6, TS: 6 } })
    t.drive('PA9', 0)
    t.set('CR1', { CEN: 0, OPM: 1 })
    const edges = t.edges('PA8')
    t.play('PA9', [10, -20, 50, -200])
    t.set('CCMR1', { OC1FE: 1 })
    t.play('PA9', [300, -500])
    expect(edges).toEqual([50, -110, 300, -400])
  })

  test('a retriggerable pulse lasts ARR + 1 ticks from the last trigger', () => {
    const t = single({ CCR1: 0, CCMR1: { OC1M: 1, OC1M_3: 1, CC2S: 1 }, SMCR: { SMS_3: 1, TS: 6 } })
    t.drive('PA9', 0)
    const edges = t.edges('PA8')
    t.play('PA9', [250, -260, 320, -330, 600, -900])
    expect(edges).toEqual([250, -420, 600, -700])
  })

  test('ETR clears OCxREF up to the first update after it has gone', () => {
    const t = single({ CCMR1: { OC1M: PWM1, OC1CE: 1 }, SMCR: { OCCS: 1 } })
    const edges = t.edges('PA8')
    t.play('PA12', [10, -15, 130, -220])
    t.to(350)
    expect(edges).toEqual([-10, 100, -130, 300, -340])
  })

  test('a pin that is routed late joins the wave in phase', () => {
    const t = timerRig('TIM3')
    t.setUp({ ARR: 99, CCR1: 40, CCMR1: { OC1M: PWM1 }, CCER: { CC1E: 1 } })
    t.start()
    t.to(1050)
    t.route('PA6', 2)
    expect(edgesUpTo(t, 1150, 'PA6')).toEqual([1100, -1140])
  })

  test('IR_OUT is the NAND of TIM16 and TIM17', () => {
    const t = timerRig('TIM17')
    t.enable('TIM16')
    t.route('PB9', 1)
    t.setUp({ TIM16_ARR: 49, TIM16_CCR1: 30, TIM16_CCMR1: { OC1M: PWM2 }, TIM16_CCER: 1, TIM16_BDTR: { MOE: 1 } })
    t.setUp({ ARR: 9, CCR1: 7, CCMR1: { OC1M: PWM2 }, CCER: 1, BDTR: { MOE: 1 }, TIM16_CR1: 1 })
    t.start()
    expect(edgesUpTo(t, 80, 'PB9')).toEqual([-37, 40, -47, 50])
    t.run(0.05)
    expect(t.findings()).toEqual([])
  })
})

describe('complementary outputs', () => {
  const pair = (bdtr, writes = {}) =>
    tim1({ CCMR1: { OC1M: PWM1 }, CCER: { CC1E: 1, CC1NE: 1 }, ...writes, BDTR: { MOE: 1, ...bdtr } })

  test.each([
    [0x05, 0, 5],
    [0x05, 2, 20],
    [0x83, 0, (64 + 3) * 2],
    [0xc3, 0, (32 + 3) * 8],
    [0xe3, 0, (32 + 3) * 16],
  ])('DTG %i with CKD %i delays each rise by %i ticks', (DTG, CKD, deadTime) => {
    const t = pair({ DTG }, { ARR: 1999, CCR1: 1000, CR1: { CKD } })
    t.to(999)
    const [main, other] = [t.edges('PA8'), edgesUpTo(t, 2999, 'PB13')]
    expect(main).toEqual([-1000, 2000 + deadTime])
    expect(other).toEqual([1000 + deadTime, -2000])
  })

  test('the table of output control bits holds', () => {
    const t = tim1({ CCMR1: { OC1M: FORCE_HIGH }, CR2: { OIS1N: 1 } })
    const states = ([MOE, OSSI, OSSR]) =>
      [0b000, 0b001, 0b100, 0b101].map((CCER) => {
        t.setUp({ CCER, BDTR: { MOE, OSSI, OSSR } })
        return stateOf(t)
      })
    expect(states([1, 0, 0])).toEqual(['zz', '1z', 'z1', '10'])
    expect(states([1, 0, 1])).toEqual(['zz', '10', '01', '10'])
    expect(states([0, 0, 1])).toEqual(['zz', 'zz', 'zz', 'zz'])
    expect(states([0, 1, 0])).toEqual(['zz', '01', '01', '01'])
    t.set('CR2', { OIS1: 1 })
    expect(stateOf(t), 'never both active').toBe('00')
  })

  test('with CCPC, modes and enables wait for a commutation: by COMG, or by TRGI with CCUS', () => {
    const t = pair({ OSSR: 1 }, { CCMR1: { OC1M: FORCE_HIGH } })
    t.setUp({ CR2: { CCPC: 1 }, CCMR1: { OC1M: FORCE_LOW } })
    expect(stateOf(t)).toBe('10')
    t.set('EGR', { COMG: 1 })
    expect([stateOf(t), t.read('SR.COMIF')]).toEqual(['01', 1])
    t.setUp({ CR2: { CCUS: 1 }, SMCR: { TS: 7 }, CCER: 0, DIER: { COMIE: 1 } })
    expect(stateOf(t)).toBe('01')
    t.play('PA12', [10])
    expect([stateOf(t), t.irqPending('TIM1_TRG_COM_TIM17')]).toEqual(['zz', true])
  })

  describe('break', () => {
    const ARMED = { BKE: 1, BKP: 1, OSSI: 1, OSSR: 1, DTG: 5 }

    test('turns both off at once, goes to the idle levels after a dead time, and holds MOE and BIF', () => {
      const t = pair(ARMED, { CR2: { OIS1N: 1 }, DIER: { BIE: 1 } })
      t.to(10)
      const [main, other] = [t.edges('PA8'), t.edges('PB13')]
      t.play('PB12', [20])
      t.setUp({ SR: 0, BDTR: { MOE: 1 } })
      expect([t.read('BDTR.MOE'), t.read('SR.BIF'), t.irqPending('TIM1_BRK_TIM15')]).toEqual([0, 1, true])
      t.play('PB12', [-30])
      t.to(310)
      t.setUp({ SR: 0, BDTR: { MOE: 1 } })
      t.to(330)
      expect([main, other, t.read('SR.BIF')]).toEqual([[-20, 315], [25, -310], 0])
    })

    test('AOE sets MOE at the first update after the break', () => {
      const t = pair({ ...ARMED, AOE: 1 })
      t.to(10)
      const main = t.edges('PA8')
      t.play('PB12', [20, -150])
      t.to(250)
      expect(main).toEqual([-20, 205, -240])
    })

    test('BRK2 leaves the outputs inactive, and BRK wins over it', () => {
      const t = pair({ ...ARMED, BK2E: 1, BK2P: 1 }, { CR2: { OIS1N: 1 } })
      t.play('PA11', [20])
      t.to(50)
      expect([stateOf(t), t.read('SR.B2IF'), t.read('SR.BIF')]).toEqual(['00', 1, 0])
      t.play('PB12', [60])
      expect(stateOf(t)).toBe('01')
    })

    test('its filter lets short pulses pass unseen', () => {
      const t = pair({ ...ARMED, BKF: 3 })
      t.play('PB12', [10, -17, 20])
      t.to(27)
      expect(t.read('BDTR.MOE')).toBe(1)
      t.to(28)
      expect(t.read('BDTR.MOE')).toBe(0)
    })

    test('it works without a clock', () => {
      const t = pair({ ...ARMED }, { CCMR1: { OC1M: FORCE_HIGH } })
      t.to(10)
      t.sleep('stop1')
      expect(stateOf(t)).toBe('10')
      t.drive('PB12', 1)
      expect(stateOf(t)).toBe('00')
    })

    test('each source has its enable and its polarity', () => {
      const t = pair(ARMED, { OR2: { BKINE: 0, BKCMP2E: 1 } })
      t.play('PB12', [10])
      expect(t.read('BDTR.MOE')).toBe(1)
      t.set('OR2', { BKCMP2P: 1 })
      expect(t.read('BDTR.MOE')).toBe(0)
    })

    test('a failing HSE is a system break', () => {
      const t = pair(ARMED)
      t.set('RCC_CR', { HSEON: 1, CSSON: 1 })
      t.run(0.01)
      t.chip.failCrystal('HSE')
      expect([t.read('BDTR.MOE'), t.read('SR.SBIF')]).toEqual([0, 1])
    })

    test('so is the voltage detector, once PVDL connects it', () => {
      const t = pair(ARMED)
      t.enable('PWR', 'SYSCFG')
      t.set('PWR_CR2', { PVDE: 1, PLS: 7 })
      t.drive('PB7', 0)
      expect([t.read('PWR_SR2.PVDO'), t.read('BDTR.MOE')]).toEqual([1, 1])
      t.set('SYSCFG_CFGR2', { PVDL: 1 })
      expect(t.read('BDTR.MOE')).toBe(0)
    })

    test('BG breaks TIM16 too', () => {
      const t = timerRig('TIM16')
      t.setUp({ BDTR: { MOE: 1 }, EGR: { BG: 1 } })
      expect([t.read('BDTR.MOE'), t.read('SR.BIF')]).toEqual([0, 1])
    })
  })

  test.each([
    [0, [9, 1, 1, 1, PWM2]],
    [1, [0, 0, 1, 1, PWM2]],
    [2, [0, 0, 0, 0, PWM2]],
    [3, [0, 0, 0, 0, PWM1]],
  ])('LOCK %i protects what the manual lists, and cannot be changed', (LOCK, expected) => {
    const t = pair({ LOCK })
    t.setUp({ BDTR: { DTG: 9, OSSI: 1, LOCK: 3 - LOCK }, CR2: { OIS1: 1 }, CCER: { CC1P: 1 }, CCMR1: { OC1M: PWM2 } })
    expect(['BDTR.DTG', 'CR2.OIS1', 'BDTR.OSSI', 'CCER.CC1P', 'CCMR1.OC1M'].map(t.read)).toEqual(expected)
    expect(t.read('BDTR.LOCK')).toBe(LOCK)
    expect(t.findings('write-ignored')[0].message).toContain('TIM1_BDTR (LOCK)')
  })
})

describe('findings', () => {
  const PWM = { CCMR1: { OC1M: PWM1 }, CCER: { CC1E: 1 } }

  test('an output that MOE has never turned on', () => {
    const t = tim1(PWM)
    t.run(0.2)
    expect(t.findings().map(({ id }) => id)).toEqual(['outputs-disabled'])
    expect(t.findings()[0].message).toMatch(/TIM1_CH1 on PA8.*TIM1_BDTR\.MOE/)
  })

  test.each([
    ['that is turned on a little later', (t) => t.set('BDTR', { MOE: 1 })],
    ['that has been turned off again', (t) => [1, 0].forEach((MOE) => t.set('BDTR', { MOE }))],
    ['of a bridge that is waiting to be armed', (t) => t.set('BDTR', { DTG: 8 })],
  ])('but not one %s', (_, action) => {
    const t = tim1(PWM)
    t.run(0.05)
    action(t)
    t.run(0.5)
    expect(t.findings()).toEqual([])
  })

  test.each([
    ['a PWM without a pin', {}, 1],
    ['not one that interrupts', { DIER: { CC1IE: 1 } }, 0],
    ['not one that is TRGO', { CR2: { MMS: 4 } }, 0],
    ['not one that an ADC may use', { RCC_AHB2ENR: { ADCEN: 1 } }, 0],
  ])('%s', (_, later, count) => {
    const t = timerRig('TIM3')
    t.setUp(PWM)
    t.start()
    t.run(0.005)
    t.setUp(later)
    t.run(0.1)
    expect(t.findings('no-pin')).toHaveLength(count)
  })

  test('not one whose pin has been taken away', () => {
    const t = single(PWM)
    t.set('GPIOA_MODER', { MODE8: 1 })
    t.set('CR1', { CEN: 1 })
    t.run(0.1)
    expect(t.findings()).toEqual([])
  })
})
