import { describe, expect, it } from 'vitest'
import { CELLS, formatLife, leakOf, lifeOf, nameOfCell, YEAR } from '../../renderer/instruments/power/battery'
import { columnsOf, stepsThrough } from '../../renderer/instruments/power/columns'
import { formatChange, functionPairs, modePairs } from '../../renderer/instruments/power/compare'
import { labelsOf } from '../../renderer/instruments/power/markers'
import { linearScale, logScale } from '../../renderer/instruments/power/scale'
import { tablesCsv } from '../../renderer/instruments/power/tables-csv'

describe('battery life', () => {
  it('is capacity over current when the cell does not leak', () => {
    expect(lifeOf({ milliampHours: 225, percentPerYear: 0 }, 1e-3)).toBeCloseTo(225 * 3600)
  })

  it('counts self-discharge as a steady current', () => {
    const cell = { milliampHours: 225, percentPerYear: 1 }
    // 2.25 mAh in 8766 h, and then 225 mAh at 2.2567 µA.
    expect(leakOf(cell) * 1e6).toBeCloseTo(0.2567, 4)
    expect(formatLife(lifeOf(cell, 2e-6))).toBe('11.4 years')
    expect(lifeOf({ milliampHours: 500, percentPerYear: 25 }, 0) / YEAR).toBeCloseTo(4)
  })

  it('reads well from hours to for ever', () => {
    const lives = [5e-3, 1e-4, 0].map((amps) => formatLife(lifeOf({ milliampHours: 225, percentPerYear: 0 }, amps)))
    expect(lives).toEqual(['45 h', '93.8 d', 'over 1000 years'])
  })

  it('tells each cell by its figures', () => {
    expect(CELLS.map(nameOfCell)).toEqual(CELLS.map(({ name }) => name))
    expect(nameOfCell({ milliampHours: 224, percentPerYear: 1 })).toBeUndefined()
  })
})

describe('the axis of current', () => {
  it('has a tick at each decade, or at each prefix when it is low', () => {
    expect(logScale(30e-9, 12e-3, 300).ticks.map(Math.log10)).toEqual([-8, -7, -6, -5, -4, -3, -2])
    expect(logScale(30e-9, 12e-3, 60).ticks.map(Math.log10)).toEqual([-6, -3])
  })

  it('holds the whole trace, and no current at all', () => {
    for (const scale of [logScale(30e-9, 12e-3, 200), linearScale(12e-3, 200), linearScale(12e-3, 10)]) {
      const [none, least, most] = [0, 30e-9, 12e-3].map(scale.heightOf)
      expect([none >= 0, least > none, most > 0.7, most < 1]).toEqual([true, true, true, true])
    }
  })
})

describe('the trace', () => {
  const steady = (from, to, amps) => ({ from, to, min: amps, max: amps, mean: amps, mode: 'run' })
  const stretches = [steady(0, 2.5, 1), steady(2.5, 2.501, 1001), steady(2.501, 6, 1)]

  it('keeps a spike and its charge in a coarser view, and leaves the future empty', () => {
    const { min, max, mean } = columnsOf(stretches, { from: 1, secondsPerPixel: 1, width: 6 })
    expect([...max]).toEqual([1, 1001, 1, 1, 1, -Infinity])
    expect([...min]).toEqual([1, 1, 1, 1, 1, Infinity])
    expect([...mean]).toEqual([1, expect.closeTo(2), 1, 1, 1, NaN])
  })

  it('needs points only where it changes', () => {
    const { max } = columnsOf(stretches, { from: 0, secondsPerPixel: 0.01, width: 1000 })
    const corners = stepsThrough(max, { heightOf: (amps) => amps })
    expect(corners.join(' ')).toBe('0,1 250,1 250,1001 251,1001 251,1 600,1')
  })

  it('names lone wake-ups, and counts dense ones with the rarest source first', () => {
    const ticks = Array.from({ length: 10 }, (_, i) => ({ at: 8 * i, source: 'SysTick', count: 240 }))
    const groups = [...ticks, { at: 90, source: 'EXTI0', count: 1 }, { at: 400, source: 'RTC_WKUP', count: 1 }]
    expect(labelsOf(groups, 1)).toEqual([
      { at: 0, text: 'EXTI0, SysTick ×2,400' },
      { at: 400, text: 'RTC_WKUP' },
    ])
  })
})

describe('a comparison with the baseline', () => {
  it('pairs modes by what they add to the mean, the largest change first', () => {
    const before = {
      from: 0,
      to: 10,
      modes: [
        { mode: 'run', coulombs: 10 },
        { mode: 'stop1', coulombs: 50 },
      ],
    }
    const after = {
      from: 0,
      to: 5,
      modes: [
        { mode: 'run', coulombs: 5 },
        { mode: 'stop2', coulombs: 10 },
      ],
    }
    expect(modePairs(before, after)).toEqual([
      { name: 'Stop 1', before: 5, after: 0 },
      { name: 'Stop 2', before: 0, after: 2 },
      { name: 'Run', before: 1, after: 1 },
    ])
  })

  it('adds up functions that share a name', () => {
    const code = (...charges) => ({ seconds: 2, functions: charges.map((coulombs) => ({ name: 'init', coulombs })) })
    expect(functionPairs(code(2, 4), code(8))).toEqual([{ name: 'init', before: 3, after: 4 }])
  })

  it.each([
    [100, 112, '+12 %'],
    [100, 50, '−50 %'],
    [340, 1, '÷ 340'],
    [2, 9, '× 4.5'],
    [1, 1.0001, 'same'],
    [0, 0, 'same'],
    [0, 1, 'new'],
    [1, 0, 'gone'],
  ])('calls %d to %d "%s"', (before, after, text) => {
    expect(formatChange({ before, after })).toBe(text)
  })
})

describe('the tables as CSV', () => {
  it('keeps symbols as text', () => {
    const names = ['main', '=SUM(A1)', '+x', '-x', '@x', '\t=x', '1E5', 'f<int, "a">', 'a;=b']
    const code = { seconds: 2, handlers: [], functions: names.map((name) => ({ name, cycles: 7, coulombs: 0.5 })) }
    const figures = { from: 1, to: 2, coulombs: 0.25, boardCoulombs: 0, modes: [], wakeUps: [] }
    const cells = ['main', `"'=SUM(A1)"`, `"'+x"`, `"'-x"`, `"'@x"`, `"'\t=x"`, `"'1E5"`, '"f<int, ""a"">"', '"a;=b"']
    expect(tablesCsv(figures, code).split('\n')).toEqual([
      'table,name,from,to,seconds,coulombs,count',
      'total,chip,1,2,1,0.25,',
      'total,board,1,2,1,0,',
      ...cells.map((cell) => `function,${cell},0,2,,0.5,7`),
      '',
    ])
  })
})
