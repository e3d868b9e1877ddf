import { beforeAll, describe, expect, it } from 'vitest'
import { ENCODINGS } from '../../main/emulator/cpu/decode'
import { describeWith } from '../support/tools'
import { DUMP_BYTES, mismatches } from './streams/compare'
import { buildStreams, generate } from './streams/generate'
import { GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'
import { SEEDS } from './support/random'

/** Each round gives every stream new data. The first few run before the compiler takes over. */
const ROUNDS = 60

const onQemu = (elf) => runOnQemu(elf).output

/** The rows of the decode table behind the instructions that have run. */
function executedRows({ core, bus }: Machine) {
  const { base, size } = bus.alias!
  const rows = new Set<string>()
  for (let address = base; address < base + size; address += 2) {
    const instruction = core.cpu.code.known(address)
    if (instruction?.heat) rows.add(instruction.encoding)
  }
  return rows
}

describeWith([GCC, QEMU], 'random instruction streams agree with QEMU', () => {
  describe.each(SEEDS)('seed %i', (seed) => {
    let streams, elf, expected
    beforeAll(() => {
      streams = generate(seed)
      elf = buildStreams(seed, streams, ROUNDS)
      expected = onQemu(elf)
      expect(Math.floor(expected.length / DUMP_BYTES)).toBe(ROUNDS * streams.length)
      return () => (streams = elf = expected = undefined)
    })

    it.each(ENGINES)('%s', (engine) => {
      const run = (elf) => new Machine(elf, engine).run()
      const machine = run(elf)
      const { output } = machine
      expect(mismatches(seed, streams, expected, output, onQemu, (elf) => run(elf).output).join('\n')).toBe('')
      expect(output.equals(expected), 'the checksum of the memory around the scratch area').toBe(true)
      expect(machine.code).toBe(0)

      const rows = executedRows(machine)
      expect(ENCODINGS.map(({ name }) => name).filter((name) => !rows.has(name))).toEqual([])
      if (engine === 'jit') expect(machine.compiledShare).toBeGreaterThan(0.8)
    })
  })
})
