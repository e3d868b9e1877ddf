import type { Cpu } from '../cpu'
import { explainEndlessLoop } from '../explain'
import type { Execute, Instruction } from '../instruction'
import { BUDGET, ITSTATE, LR, RETIRED } from '../layout'
import { addressOf } from './memory'

function branch(cpu: Cpu, i: Instruction): void {
  if (i.link) cpu.s[LR] = cpu.next | 1
  cpu.next = i.imm
}

function bx(cpu: Cpu, i: Instruction): void {
  const target = cpu.s[i.rm]
  if (i.link) cpu.s[LR] = cpu.next | 1
  cpu.exchange(i, target)
}

/** A branch to itself changes nothing but the time, so all its turns up to the next event are taken at once. */
function spin(cpu: Cpu, i: Instruction): void {
  const { s } = cpu
  cpu.next = i.address
  if (s[ITSTATE] !== 0) return
  explainEndlessLoop(cpu)
  const turns = Math.floor((s[BUDGET] - 1) / i.cycles)
  s[RETIRED] += turns
  cpu.stall += turns * i.cycles
}

function tableBranch(cpu: Cpu, i: Instruction): void {
  cpu.jump(i, i.address + 4 + 2 * cpu.memory.load(addressOf(cpu.s, i), i.width, i, false))
}

/** CBZ and CBNZ are a `branch` to `imm` that the engines skip as they skip a failed condition; variant 1 is CBNZ. */
export const BRANCH: Record<'branch' | 'cbz' | 'bx' | 'jump' | 'spin' | 'tableBranch', Execute> = {
  branch,
  cbz: branch,
  bx,
  jump: (cpu, i) => cpu.jump(i, (cpu.s[i.rm] + i.imm) & ~1),
  spin,
  tableBranch,
}
