import { describe, expect, it } from 'vitest'
import { MS, NS, START, US } from '../../main/emulator/kernel/time'
import { CsvWriter } from '../../main/instruments/csv'
import { VcdWriter } from '../../main/instruments/vcd'
import { drain, rig } from './rig'

describe('VCD', () => {
  it('declares only the pins that changed, and ends with the final time', () => {
    const bench = rig(['PA0', 'PA1', 'PA5'])
    const vcd = new VcdWriter(bench.capture.pins, START)
    bench.set('PA1', '1')
    bench.set('PA5', '0')
    bench.runTo(1500 * NS + 700)
    bench.set('PA5', '1')
    bench.set('PA0', '0')
    bench.runTo(2 * US)
    bench.set('PA5', 'z')
    bench.runTo(1000 * MS + 5 * NS)
    const body = drain(vcd, bench.capture.now)
    expect((vcd.header() + body + vcd.footer(bench.capture.now)).split('\n').slice(1)).toEqual([
      '$timescale 1 ns $end',
      '$scope module l4bench $end',
      '$var wire 1 a PA0 $end',
      '$var wire 1 c PA5 $end',
      '$upscope $end',
      '$enddefinitions $end',
      ...['#0', 'za', '0c', '#1500', '0a', '1c', '#2000', 'zc', '#1000000005', ''],
    ])
  })

  it('has exact nanoseconds after a year', () => {
    const bench = rig(['PA0'], { startSeconds: 31_536_000 })
    bench.runTo(NS)
    bench.set('PA0', '1')
    bench.runTo(US)
    expect(drain(new VcdWriter(bench.capture.pins, START), bench.capture.now)).toBe('#31536000000000001\n1a\n')
  })

  it('is whole when streamed from a capture that drops its past, in pieces of bounded size', () => {
    const bench = rig(['PA0', 'PA8'], { capBytes: 0 })
    const vcd = new VcdWriter(bench.capture.pins, START)
    bench.play('PA8', { level: false, unit: { num: 100 * NS, den: 1 }, edges: [1, 2], period: 2 })
    const pieces = []
    for (let i = 1; i <= 20_000; i++) {
      bench.runTo(i * US)
      bench.set('PA0', i % 2 ? '1' : '0')
      if (i % 5000 !== 0) continue
      for (let piece; (piece = vcd.next(bench.capture.now)) !== null;) pieces.push(piece)
      bench.capture.trim()
    }
    expect(bench.capture.keptFrom.picos).toBeGreaterThan(15 * MS)
    expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThan(300_000)
    expect(pieces.join('').match(/^[01]a$/gm)).toHaveLength(19_999)
    expect(pieces.join('').match(/^[01]b$/gm)).toHaveLength(199_999)
  })
})

describe('CSV', () => {
  it('has one row for each moment at which a probe changes', () => {
    const bench = rig(['PA0', 'PA1', 'PA2'])
    const csv = new CsvWriter(bench.capture.pins.slice(0, 2))
    bench.set('PA0', 1.5)
    bench.runTo(MS)
    let text = drain(csv, bench.capture.now)
    bench.set('PA0', '0')
    bench.set('PA1', '1')
    bench.runTo(2 * MS)
    bench.set('PA2', '1')
    bench.runTo(2000 * MS + 1)
    bench.set('PA1', 'z')
    bench.runTo(3000 * MS)
    text += drain(csv, bench.capture.now)
    expect(text).toBe('seconds,PA0,PA1\n0,1.5,0\n0.001,0,3.3\n2.000000000001,0,0\n')
  })
})
