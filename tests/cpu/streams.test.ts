import { beforeAll, describe, expect, it } from 'vitest'
import { ENCODINGS } from '../../main/emulator/cpu/decode'
import { describeWith } from '../support/tools'
import { DUMP_BYTES, mismatches } from './streams/compare'
import { buildStreams, generate, type Stream } from './streams/generate'
import { GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'
import { SEEDS } from './support/random'

/** Each round gives every stream new data. The first few run before the compiler takes over. */
const ROUNDS = 40

const onQemu = (elf) => runOnQemu(elf).output

/** Rows that sleep, or enter a handler or the host: they need not run compiled. */
const NEVER_COMPILED = /^(WFI|UDF|SVC|BKPT|Other)/

/** The rows of the decode table with no decoded instruction that `counts`. */
function rowsWithout({ core, bus }: Machine, counts) {
  const { base, size } = bus.alias!
  const rows = new Set(ENCODINGS.map(({ name }) => name))
  for (let address = base; address < base + size; address += 2) {
    const instruction = core.cpu.code.known(address)
    if (instruction && counts(instruction)) rows.delete(instruction.encoding)
  }
  return [...rows]
}

describeWith([GCC, QEMU], 'random instruction streams agree with QEMU', () => {
  it('a mismatch names the instruction and the register', () => {
    const groups = [['adds r4, r5, r6'], ['eor.w r9, r10, r11'], ['muls r0, r1']]
    const streams: Stream[] = [{ salt: 1, floats: 'edge', fpscr: 0, groups }]
    const [eor, orr] = ['\x8a\xea\x0b\x09', '\x4a\xea\x0b\x09']
    const faulty = (elf) =>
      new Machine(Buffer.from(elf.toString('latin1').replaceAll(eor, orr), 'latin1'), 'interpreter').run().output
    const elf = buildStreams(1, streams, 8)
    const [report] = mismatches(1, streams, onQemu(elf), faulty(elf), onQemu, faulty)
    expect(report).toMatch(/^eor.w r9, r10, r11\n.*\n +r9 is 0x\w+, not 0x/)
  })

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

      // `heat` counts the interpreter's executions only.
      expect(
        rowsWithout(machine, ({ heat }) => heat > 0),
        'rows that never ran',
      ).toEqual([])
      if (engine === 'interpreter') return
      const interpreted = rowsWithout(machine, ({ compiled, heat }) => compiled && heat < ROUNDS / 2)
      expect(
        interpreted.filter((name) => !NEVER_COMPILED.test(name)),
        'rows that were not compiled',
      ).toEqual([])
      expect(machine.compiledShare).toBeGreaterThan(0.8)
    })
  })
})
