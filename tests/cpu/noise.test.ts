import { expect, it } from 'vitest'
import { decode, isWide } from '../../main/emulator/cpu/decode'
import { describeWith } from '../support/tools'
import { build, GCC, sources } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { Random, SEEDS } from './support/random'

const HALFWORDS = 1024
const ADDRESS = 0x0800_4000

/** Mostly defined instructions that go on for a while, with no regard for what is UNPREDICTABLE. */
function noise(random: Random) {
  const halfwords: number[] = []
  while (halfwords.length < HALFWORDS) {
    const first = random.oneIn(2) ? random.between(0xe800, 0xffff) : random.between(0, 0xe7ff)
    const second = random.between(0, 0xffff)
    const i = decode(ADDRESS, first, second)
    const far = i.branches && !i.indirect && Math.abs(i.imm - ADDRESS) > 64
    const ends = far || /^(undefined|no|svc|bkpt)/.test(i.op)
    if ((ends && !random.oneIn(100)) || (/^(load|store)/.test(i.op) && !random.oneIn(6))) continue
    halfwords.push(first, ...(isWide(first) ? [second] : []))
    if (random.oneIn(12)) halfwords.push(0xbf00 | random.between(1, 0xff))
  }
  return `const unsigned short noise[] = {${halfwords.join()}};`
}

describeWith([GCC], 'random bits', () => {
  it.each(SEEDS)('do the same on both engines, seed %i', (seed) => {
    const elf = build({ ...sources('noise.c'), 'bits.c': noise(new Random(seed)) }, { optimise: 2 })
    const timing = { latency: 4, prefetch: false, instructionCache: true, dataCache: true }
    const machines = ENGINES.map((engine) => new Machine(elf, engine, { timing }).run(0.2))
    const [expected, actual] = machines.map(({ core, bus, code }) => ({
      code,
      counts: [core.cycles, core.instructions],
      registers: [core.pc, ...core.registers],
      ram: Buffer.from(bus.areaAt(0x2000_0000).bytes).toString('base64'),
    }))
    expect(expected.counts[1]).toBeGreaterThan(50_000)
    expect(actual).toEqual(expected)
    expect(machines[1].core.jit.statistics.regions).toBeGreaterThan(30)
  })
})
