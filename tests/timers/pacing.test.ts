import { describe, expect, test } from 'vitest'
import { timerRig } from './support'

/** TRGO has pulsed at each update for five laps of 100 ticks, so that the laps are no longer walked. */
function pacing(name = 'TIM6') {
  const t = timerRig(name)
  t.setUp({ PSC: 1, ARR: 49, CR2: { MMS: 2 } })
  t.start()
  const edges = t.hear(`${name}_TRGO`)
  t.to(500)
  return { t, later: () => edges.filter((tick) => tick > 500) }
}

describe('a timer that only paces other blocks', () => {
  test('can be read in mid-lap', () => {
    const { t, later } = pacing()
    t.to(730)
    expect(t.read('CNT')).toBe(15)
    t.to(1000)
    expect([t.read('CNT'), later()]).toEqual([0, [600, 700, 800, 900, 1000]])
  })

  test('sets the flags again that were cleared on the tick of an update', () => {
    const { t } = pacing('TIM3')
    t.write('SR', 0)
    t.to(600)
    expect(t.read('SR')).toBe(0b11111)
  })

  test('takes a preloaded prescaler at the next update', () => {
    const { t, later } = pacing()
    t.write('PSC', 3)
    t.to(1400)
    expect(later()).toEqual([600, 800, 1000, 1200, 1400])
  })

  test('stops when a listener stops it', () => {
    const { t, later } = pacing()
    const stop = () => t.clock.ticks >= last && t.set('CR1', { CEN: 0 })
    const last = t.clock.ticks + 400
    t.chip.timers.trigger('TIM6_TRGO').tap('stop', stop).listen(true)
    t.to(2000)
    expect(later()).toEqual([600, 700, 800, 900])
  })

  test('goes on from a snapshot of another period', () => {
    const { t, later } = pacing()
    t.write('PSC', 3)
    const snapshot = t.world.save()
    t.write('PSC', 1)
    t.to(900)
    t.world.restore(snapshot)
    t.to(1000)
    expect(later()).toEqual([600, 700, 800, 900, 600, 800, 1000])
  })
})
