import { describe, expect, it } from 'vitest'
import { describeWith } from '../support/tools'
import { build, GCC, sources, withArguments } from './support/build'
import { ENGINES, Machine } from './support/machine'
import { QEMU, runOnQemu } from './support/qemu'
import { SEEDS } from './support/random'

/** The scenarios in a file of firmware/scenarios, and the program that runs one of them. */
function scenariosOf(topic) {
  const [text] = Object.values(sources(`scenarios/${topic}.c`))
  const files = { ...sources('scenario.h', 'scenario.c'), [`${topic}.c`]: text }
  return {
    names: [...text.matchAll(/^(?:SCENARIO|BAD_RETURN)\((\w+)/gm)].map(([, name]) => name),
    // The compiler must not use float registers by itself, since any use changes the context.
    program: (name, seed = 0) =>
      withArguments(build(files, { flags: ['-mgeneral-regs-only', '-mno-unaligned-access'] }), name, seed),
  }
}

/** The lines around the first difference, which keeps the report on a long trace short. */
function expectSameTrace(actual: Buffer, expected: Buffer, engine) {
  const [ours, theirs] = [actual, expected].map((output) => output.toString().split('\n'))
  const first = theirs.findIndex((line, index) => line !== ours[index])
  const around = (lines) => (first < 0 ? lines.length : lines.slice(Math.max(0, first - 8), first + 3))
  expect(around(ours), `${engine}, line ${first + 1}`).toEqual(around(theirs))
}

function expectAsOnQemu(elf: Buffer, code) {
  const expected = runOnQemu(elf)
  expect(expected.code).toBe(code)
  expect(expected.output.toString()).toMatch(/^(?!checksum).* [0-9a-f]{8}$/m)
  for (const engine of ENGINES) {
    const machine = new Machine(elf, engine).run()
    expectSameTrace(machine.output, expected.output, engine)
    expect(machine.code, engine).toBe(code)
  }
}

describeWith([GCC, QEMU], 'exceptions agree with QEMU', () => {
  describe.each(['priorities', 'faults', 'float-context', 'memory'])('%s', (topic) => {
    const { names, program } = scenariosOf(topic)
    it.each(names)('%s', (name) => expectAsOnQemu(program(name), name.startsWith('lockup') ? 'lockup' : 0))
  })

  describe.each(SEEDS)('seed %i', (seed) => {
    const { names, program } = scenariosOf('random')
    it.each(names)('%s', (name) => expectAsOnQemu(program(name, seed), 0))
  })
})

describeWith([GCC], 'exceptions follow the manuals where QEMU does not', () => {
  const { names, program } = scenariosOf('documented')
  it.each(names)('%s', (name) => {
    for (const engine of ENGINES) {
      const { output, code } = new Machine(program(name), engine).run()
      expect(output.toString().match(/FAILED.*/)?.[0] ?? code, engine).toBe(0)
    }
  })
})
