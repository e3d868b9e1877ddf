import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { Capture } from '../../main/instruments/capture'
import { VcdWriter } from '../../main/instruments/vcd'
import { Random, SEEDS } from '../cpu/support/random'
import { drain } from '../instruments/rig'
import { describeWith } from '../support/tools'
import { PINS, rig } from './rig'

const KERNEL_HERTZ = 4e6

function chooseCase(random, name) {
  const lowPower = name === 'LPUART1'
  const wordBits = random.pick([7, 8, 9])
  const parity = random.pick(['none', 'even', 'odd'])
  const OVER8 = !lowPower && random.oneIn(2)
  const divider = lowPower ? random.between(0x1000, 0x6000) : random.between(16, 100) * (OVER8 ? 2 : 1)
  const [MSBFIRST, inverted] = [random.oneIn(2), random.oneIn(2)].map(Number)
  const CR1 = { M0: +(wordBits === 9), M1: +(wordBits === 7), PCE: +(parity !== 'none'), PS: +(parity === 'odd') }
  const dataBits = wordBits - CR1.PCE
  // RM0351 36.5.4 and 37.4.4.
  const baud = ((lowPower ? 256 : OVER8 ? 2 : 1) * KERNEL_HERTZ) / divider
  return {
    baud,
    dataBits,
    setup: {
      brr: OVER8 ? (divider & ~15) | ((divider & 15) >> 1) : divider,
      CR1: OVER8 ? { ...CR1, OVER8: 1 } : CR1,
      CR2: { STOP: random.pick([0, 2]), MSBFIRST, TXINV: inverted, RXINV: inverted },
    },
    options: [
      `baudrate=${Math.round(baud)}:data_bits=${dataBits}:parity=${parity}:bit_order=${MSBFIRST ? 'msb' : 'lsb'}-first`,
      ...(inverted ? ['invert_rx=yes:invert_tx=yes'] : []),
    ].join(':'),
  }
}

describeWith(['sigrok-cli'], 'against the UART decoder of sigrok', () => {
  const folder = mkdtempSync(join(tmpdir(), 'l4bench-usart-'))
  afterAll(() => rmSync(folder, { recursive: true }))

  /** Everything that sigrok says about one wire: data as numbers, and any complaint as text. */
  function decode(file, pin, options) {
    const decoder = ['-P', `uart:rx=${pin}:${options}`, '-A', 'uart=rx-data:rx-warnings:rx-parity-err']
    const text = execFileSync('sigrok-cli', ['-I', 'vcd:downsample=50', '-i', file, ...decoder], { encoding: 'utf8' })
    const notes = text.split('\n').flatMap((line) => line.split(': ').slice(1))
    return notes.map((note) => (/^[0-9A-F]+$/.test(note) ? parseInt(note, 16) : note))
  }

  const cases = SEEDS.flatMap((seed) => Object.keys(PINS).map((name, index) => [name, seed * 10 + index]))
  it.each(cases)('%s and its cable agree with it on a random format (seed %i)', (name, seed) => {
    const random = new Random(seed)
    const { baud, dataBits, setup, options } = chooseCase(random, name)
    const r = rig(name).start(setup)
    const capture = new Capture(r.t.world.scheduler)
    for (const pin of [r.pins.tx, r.pins.rx]) capture.record(pin, r.t.pin(pin))
    const vcd = new VcdWriter(capture.pins, capture.now)
    r.bits(1)

    const traffic = (bits) => Array.from({ length: 40 }, () => random.edgy(0, (1 << bits) - 1))
    const [out, back] = [traffic(dataBits), traffic(Math.min(dataBits, 8))]
    r.send(out, 1 / baud)
    r.cable.write(Uint8Array.from(back))
    const received = r.receive(back.length, 1 / baud).map((word) => word & ((1 << dataBits) - 1))
    r.bits(1)

    const file = join(folder, `${seed}.vcd`)
    const body = drain(vcd, capture.now)
    writeFileSync(file, vcd.header() + body + vcd.footer(capture.now))
    expect([decode(file, r.pins.tx, options), decode(file, r.pins.rx, options)]).toEqual([out, back])
    expect([r.heard, received]).toEqual([out.map((data) => data & 0xff), back])
    expect([r.flags(), r.errors, r.ids()]).toEqual(['', [], []])
  })
})
