import { createHash } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import type { FlashTiming } from '../../main/emulator/cpu/ports'
import { hex } from '../../main/emulator/kernel/findings'
import { describeWith } from '../support/tools'
import { buildStreams, generate } from './streams/generate'
import { build, GCC, sources, withArguments } from './support/build'
import { ENGINES, HERTZ, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'
import { Random, SEEDS } from './support/random'

const timing = (latency, parts = ''): FlashTiming => ({
  latency,
  prefetch: parts.includes('prefetch'),
  instructionCache: parts.includes('instruction'),
  dataCache: parts.includes('data'),
})
const ACCELERATED = timing(4, 'prefetch instruction data')
const TIMINGS = [timing(0), timing(4), timing(3, 'prefetch'), timing(2, 'instruction'), timing(1, 'data'), ACCELERATED]
const LEVELS = [0, 's', 2] as const

const digest = (bytes) => createHash('sha1').update(bytes).digest('hex')

function workload(optimise, seed) {
  return withArguments(build(sources('workload.c', 'interrupter.c'), { optimise, flags: ['-DSRAM2'] }), '', seed)
}

function interruptedStreams(seed) {
  const random = new Random(seed)
  const streams = generate(seed).filter(({ groups }) => random.oneIn(groups.length > 1 ? 4 : 20))
  return buildStreams(seed, streams, 30, sources('interrupter.c'))
}

/** All that the engines must agree on at any moment. */
function stateOf({ core, bus, world, code }: Machine) {
  return {
    code,
    time: world.scheduler.now,
    cycles: core.cycles,
    instructions: core.instructions,
    registers: [core.pc, ...core.registers].map((value) => hex(value)),
    memory: bus.areas.filter(({ kind }) => kind === 'ram').map(({ bytes }) => digest(bytes)),
  }
}

/** Runs to the end, and notes the place and cycle of every exception entry and return. */
function observe(machine: Machine) {
  const { core } = machine
  const points: string[] = []
  core.onException((_, entering) => points.push(`${entering ? 'enter' : 'leave'} ${hex(core.pc)} at ${core.cycles}`))
  machine.run()
  return { points, state: stateOf(machine), output: digest(machine.output) }
}

function expectAgreement(elf: Buffer, timing: FlashTiming) {
  const machines = ENGINES.map((engine) => new Machine(elf, engine, { timing }))
  const [expected, actual] = machines.map(observe)
  expect(expected.state.code).toBe(0)
  expect(expected.points.length).toBeGreaterThan(500)
  const first = Math.max(0, expected.points.findIndex((point, index) => point !== actual.points[index]) - 2)
  expect(actual.points.slice(first, first + 4)).toEqual(expected.points.slice(first, first + 4))
  expect(actual.state).toEqual(expected.state)
  expect(actual.output).toBe(expected.output)
  expect(machines[1].compiledShare).toBeGreaterThan(0.5)
}

describeWith([GCC, QEMU], 'compiled C', () => {
  it.each(LEVELS)('computes what QEMU computes at -O%s', (optimise) => {
    const elf = build(sources('workload.c'), { optimise })
    const expected = runOnQemu(elf).output.toString()
    expect(expected).toMatch(/^checksum/)
    for (const engine of ENGINES) expect(new Machine(elf, engine).run().output.toString(), engine).toBe(expected)
  })
})

describeWith([GCC], 'the engines agree on cycles, interrupt points and memory', () => {
  describe.each(SEEDS)('seed %i', (seed) => {
    // The pairs of timing and program turn with the seed: any four seeds in a row try them all.
    TIMINGS.forEach((timing, index) => {
      const optimise = LEVELS[(seed + index) % (LEVELS.length + 1)]
      const what = optimise === undefined ? 'random streams' : `C at -O${optimise}`
      it(`in ${what} with ${JSON.stringify(timing)}`, () => {
        expectAgreement(optimise === undefined ? interruptedStreams(seed + index) : workload(optimise, seed), timing)
      })
    })

    it('wherever a run is cut', () => {
      const elf = workload(2, seed)
      const random = new Random(seed)
      const [reference, subject] = ENGINES.map((engine) => new Machine(elf, engine, { timing: ACCELERATED }))
      for (let seconds = 0; reference.code === 'running';) {
        seconds += (random.between(1, random.pick([30, 3000, 100_000])) * 0.1) / HERTZ
        expect(stateOf(subject.run(seconds))).toEqual(stateOf(reference.run(seconds)))
      }
      expect(stateOf(subject)).toEqual(stateOf(new Machine(elf, 'jit', { timing: ACCELERATED }).run()))
    })

    it('after a snapshot is restored, in the same machine or in a new one with either engine', () => {
      const elf = workload('s', seed)
      const random = new Random(seed)
      const machine = new Machine(elf, 'jit', { timing: ACCELERATED })
      const moments = [1, 2, 3].map((third) => (third * 100_000 + random.between(0, 99_999)) / HERTZ)
      const snapshots = moments.map((seconds) => machine.run(seconds).world.save())
      expect(machine.code).toBe('running')
      const expected = stateOf(machine.run())
      for (const target of [machine, ...ENGINES.map((engine) => new Machine(elf, engine))]) {
        target.world.restore(snapshots.pop()!)
        expect(stateOf(target.run())).toEqual(expected)
      }
    })
  })
})
