import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ReferenceTimer } from './reference'
import { timerRig } from './support'

const TIMERS = {
  TIM1: {
    ...{ max: 0xffff, channels: 6, reset: 'RCC_APB2RSTR', irq: 'TIM1_UP_TIM16' },
    pins: { PA8: 1, PA9: 1, PA10: 1, PA11: 1, PB13: 1 },
  },
  TIM2: {
    ...{ max: 0xffff_ffff, channels: 4, reset: 'RCC_APB1RSTR1', irq: 'TIM2' },
    pins: { PA0: 1, PA1: 1, PA2: 1, PA3: 1 },
  },
}
const RUNS = 100
/** A snapshot of a whole chip is slow, so only the first few are taken. */
const RESTORES = 8

const upTo = (max) => fc.integer({ min: 0, max })
const rarely = fc.constantFrom(0, 0, 0, 0, 0, 1)
const step = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields })

function scripts({ max, channels }) {
  const channel = upTo(channels - 1)
  const control = step('CR1', {
    fields: fc.record({
      ...{ CEN: rarely.map((off) => 1 - off), UDIS: rarely, URS: upTo(1), OPM: rarely },
      ...{ DIR: upTo(1), CMS: fc.constantFrom(0, 0, 0, 1, 2, 3), ARPE: upTo(1) },
    }),
  })
  const compare = step('CCR', { channel, value: upTo(14) })
  const mode = step('mode', {
    ...{ channel, preload: upTo(1) },
    mode: fc.constantFrom(0, 1, 2, 3, 3, 4, 5, 6, 6, 6, 7, 7, 12, 13, 14, 15),
  })
  const any = fc.oneof(
    ...[control, compare, compare, mode, step('UG', {}), step('SR', {}), step('SR', {}), step('restore', {})],
    step('ARR', { value: upTo(12) }),
    step('PSC', { value: upTo(3) }),
    step('RCR', { value: fc.constantFrom(0, 0, 1, 2, 9) }),
    step('CNT', { value: fc.oneof(upTo(12), fc.constant(max - 5)) }),
    step('DTG', { value: upTo(9) }),
    step('clock', { range: fc.integer({ min: 4, max: 8 }), divider: fc.constantFrom(0, 4, 5, 6) }),
  )
  const wait = fc.oneof(upTo(3), upTo(30), upTo(600))
  const opening = fc.tuple(step('ARR', { value: upTo(12) }), mode, mode, mode, mode, compare, compare, compare, control)
  return fc.tuple(
    opening.map((steps) => steps.map((each) => [each, 0])),
    fc.array(fc.tuple(any, wait), { minLength: 15, maxLength: 40 }),
  )
}

/** Two chips with the same probes, so that a run can move from one to the other through a snapshot. */
function probedRig(name, log) {
  const rig = timerRig(name)
  const listeners = Object.entries(TIMERS[name].pins).map(([pin, alternate]) => {
    rig.route(pin, alternate)
    return rig.pin(pin).listener('log', (level) => {
      const late = rig.world.scheduler.now - rig.clock.timeOf(rig.clock.ticks)
      if (!log.writing) log.latest = Math.max(log.latest, late)
      log.edges[pin].push([rig.clock.ticks - log.origin, level])
    })
  })
  const tap = rig.chip.timers.trigger(`${name}_TRGO`).tap('log', (level) => (log.updates += Number(level)))
  return Object.assign(rig, { listeners, tap })
}

function apply(rig, reference, name, action) {
  const { kind, value, channel } = action
  const advanced = name === 'TIM1'
  if (kind === 'CR1') {
    const { DIR, CMS } = reference.CR1
    Object.assign(reference.CR1, action.fields, CMS ? { DIR } : {})
    rig.set('CR1', action.fields)
  } else if (kind === 'CCR') {
    reference.channels[channel].CCR = value
    rig.write(`CCR${channel + 1}`, value)
  } else if (kind === 'mode') {
    const [mode, n] = [channel < 4 ? action.mode : action.mode % 8, channel + 1]
    Object.assign(reference.channels[channel], { mode, preload: action.preload })
    rig.set(`CCMR${(channel >> 1) + 1}`, { [`OC${n}M`]: mode, [`OC${n}M_3`]: mode >> 3, [`OC${n}PE`]: action.preload })
  } else if (kind === 'UG') {
    reference.generateUpdate()
    rig.write('EGR', 1)
  } else if (kind === 'SR') {
    reference.SR = 0
    rig.write('SR', 0)
    rig.clearIrq(TIMERS[name].irq)
  } else if (kind === 'clock') {
    rig.set('RCC_CR', { MSIRANGE: action.range, MSIRGSEL: 1 })
    rig.set('RCC_CFGR', { PPRE1: action.divider, PPRE2: action.divider })
  } else if (kind === 'DTG' && advanced) {
    reference.deadTime = value
    rig.set('BDTR', { DTG: value })
  } else if (['ARR', 'PSC', 'CNT'].includes(kind) || (kind === 'RCR' && advanced)) {
    reference[kind] = value
    rig.write(kind, value)
  }
  reference.written()
}

/** Channel 1 of TIM1 drives both its outputs, with dead time. */
function levelsOf({ channels, deadTime }) {
  const [{ output, age }, ...others] = channels.slice(0, 4)
  return [output && age >= deadTime, ...others.map((each) => each.output), !output && age >= deadTime]
}

test.each(Object.keys(TIMERS))(
  '%s does what a tick-by-tick timer does, whatever is written when',
  (name) => {
    const timer = TIMERS[name]
    const pins = Object.keys(timer.pins)
    const log = { latest: 0 }
    let [rig, spare] = [probedRig(name, log), probedRig(name, log)]
    let restores = 0
    const empty = () => Object.fromEntries(pins.map((pin) => [pin, []]))
    let edgesCompared = 0

    const property = fc.property(scripts(timer), fc.boolean(), fc.boolean(), (script, listening, interrupting) => {
      for (const listener of rig.listeners) listener.enable(false)
      for (const held of [1, 0]) rig.set(timer.reset, { [`${name}RST`]: held })
      rig.clearIrq(timer.irq)
      const reference = Object.assign(new ReferenceTimer(timer.max, timer.channels), { deadTime: 0 })
      rig.setUp({ CR2: { MMS: 2 }, DIER: { UIE: interrupting }, CCER: name === 'TIM1' ? 0x1115 : 0x1111 })
      if (name === 'TIM1') rig.set('BDTR', { MOE: 1 })
      rig.ticks(20)
      Object.assign(log, { edges: empty(), updates: 0, origin: rig.clock.ticks })
      for (const listener of rig.listeners) listener.enable(listening)
      rig.tap.listen(listening)

      const expected = empty()
      let [tick, levels] = [0, levelsOf(reference)]
      const note = () => {
        const next = levelsOf(reference)
        pins.forEach((pin, index) => next[index] !== levels[index] && expected[pin].push([tick, next[index]]))
        levels = next
      }
      for (const [action, wait] of script.flat()) {
        if (action.kind === 'restore' && restores++ < RESTORES) {
          spare.world.restore(rig.world.save())
          ;[rig, spare] = [spare, rig]
        }
        log.writing = true
        apply(rig, reference, name, action)
        log.writing = false
        note()
        for (let i = 0; i < wait; i++) {
          tick++
          reference.tick()
          note()
        }
        if (wait > 0) rig.ticks(wait)
        // The pins and the interrupt come first: reading a register would bring the timer up to date.
        const found = [pins.map((pin) => rig.pin(pin).level), rig.irqPending(timer.irq)]
        found.push(...['CNT', 'SR', 'CR1.DIR', 'CR1.CEN'].map(rig.read))
        const { CNT, SR, CR1 } = reference
        expect(found).toEqual([levels.slice(0, pins.length), interrupting && (SR & 1) === 1, CNT, SR, CR1.DIR, CR1.CEN])
      }
      if (!listening) return
      expect(log.updates).toBe(reference.updates)
      for (const pin of pins) {
        expect(log.edges[pin].join(' '), pin).toBe(expected[pin].join(' '))
        edgesCompared += expected[pin].length
      }
    })
    fc.assert(property, { seed: 476, numRuns: RUNS })
    expect(edgesCompared).toBeGreaterThan(5000)
    expect(log.latest).toBeLessThanOrEqual(1)
  },
  120_000,
)
