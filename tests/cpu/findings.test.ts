import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { compile } from '../support/firmware'
import { describeWith } from '../support/tools'
import { GCC } from './support/build'
import { ENGINES, Machine } from './support/machine'

const program = (body, rest = '') => `
  #include "runtime.h"
  #include "stm32l476.h"
  ${rest}
  __attribute__((noipa)) void culprit(void) { ${body}; __asm__ volatile("nop"); }
  int main(void) { culprit(); }`

describeWith([GCC], 'findings of the core', () => {
  describe.each(ENGINES)('%s', (engine) => {
    function run(body, rest = '') {
      const machine = new Machine(readFileSync(compile(program(body, rest))), engine).run(0.5)
      const { all } = machine.world.findings
      return { code: machine.code, ids: all.map(({ id }) => id), find: (id) => all.find((each) => each.id === id)! }
    }

    it.each([
      ['an undefined instruction', '__builtin_trap()', ['UNDEFINSTR']],
      ['a read of nothing', '*(Register *)0x30000004', ['PRECISERR', '0x30000004']],
      ['a write to nothing', '*(Register *)0x30000004 = 1', ['bus error', '0x30000004']],
      ['an unaligned LDRD', '__asm__ volatile("ldrd r0, r1, [%0]" :: "r"(0x20000001) : "r0", "r1")', ['UNALIGNED']],
      ['a trapped division', 'SCB->CCR |= 16; __asm__ volatile("udiv %0, %0, %0" :: "r"(0))', ['DIVBYZERO']],
      ['the FPU left off', 'SCB->CPACR = 0; barrier(); __asm__ volatile("vneg.f32 s0, s0")', ['NOCP', 'CPACR']],
      ['a call through a null pointer', 'void (*volatile nothing)(void) = 0; nothing()', ['INVSTATE']],
      ['a call into peripheral space', '((void (*)(void))0x40000001)()', ['IACCVIOL']],
    ])('hard-fault decodes %s', (_, body, words) => {
      const { message, severity, fix } = run(body).find('hard-fault')
      for (const word of ['culprit', ...words]) expect(`${message} ${fix}`).toContain(word)
      expect(severity).toBe('error')
    })

    it('hard-fault is not raised for a fault that has its own handler', () => {
      const { code, ids } = run('SCB->SHCSR = BIT(18); __builtin_trap()', 'void UsageFault_Handler(void) { exit(5); }')
      expect({ code, ids }).toEqual({ code: 5, ids: ['fault'] })
    })

    it('lockup stops the run and names the place', () => {
      const { code, find } = run('__builtin_trap()', 'void HardFault_Handler(void) { __builtin_trap(); }')
      expect(code).toBe('lockup')
      expect(find('lockup').message).toContain('HardFault_Handler')
      expect(find('hard-fault').message).toContain('culprit')
    })

    it('hard-fault names the function whose stack ran out of SRAM', () => {
      const { find } = run('volatile char room[512]; room[0] = 1; culprit()')
      expect(find('hard-fault').message).toContain('culprit')
    })

    it('endless-loop names a function that spins with interrupts off', () => {
      const { code, find } = run('disable_interrupts(); for (;;) {}')
      expect(code).toBe('running')
      expect(find('endless-loop').message).toContain('culprit')
    })

    it('endless-loop names an interrupt that has no handler', () => {
      expect(run('systick_start(1000); for (;;) {}').find('endless-loop').message).toMatch(/SysTick/)
    })

    it('endless-loop is not raised for an idle loop that interrupts serve', () => {
      expect(run('systick_start(80000); for (;;) {}', 'void SysTick_Handler(void) {}').ids).toEqual([])
    })
  })
})
