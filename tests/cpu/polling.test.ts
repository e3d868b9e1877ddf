import { describe, expect, it } from 'vitest'
import { parseFirmware } from '../../main/firmware/parse'
import { bootChip } from '../support/chip'
import { describeWith } from '../support/tools'
import { build, GCC, sources, withArguments } from './support/build'
import { ENGINES } from './support/machine'
import { SEEDS } from './support/random'

describeWith([GCC], 'loops that wait end on the same cycle, whether they are run or skipped', () => {
  describe.each(SEEDS)('seed %i', (seed) => {
    it.each([0, 2] as const)('at -O%s', (optimise) => {
      const elf = withArguments(build(sources('polling.c'), { optimise }), '', seed)
      const [expected, actual] = ENGINES.map((engine) => {
        const t = bootChip(parseFirmware(elf, 'polling.elf'), { engine })
        t.run(0.1)
        const { cycles, instructions } = t.chip.core
        return { halt: t.world.halt, ends: t.output.split('\n'), cycles, instructions }
      })
      expect(expected.halt).toEqual({ reason: 'exit', code: 0 })
      expect(expected.ends.length).toBeGreaterThan(30)
      expect(actual).toEqual(expected)
    })
  })
})
