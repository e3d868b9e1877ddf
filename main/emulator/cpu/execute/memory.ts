import type { Cpu } from '../cpu'
import { Fault } from '../fault'
import { type Execute, type Instruction, NONE } from '../instruction'
import { PC } from '../layout'
import { orZero } from './integer'

/** The variant of LDRT, STRT and their kin. */
export const UNPRIVILEGED = 1

/** Without `rn`, `imm` is the whole address. */
export function addressOf(s: Int32Array, i: Instruction): number {
  return (orZero(s, i.rn) + (i.rm === NONE ? 0 : s[i.rm] << i.amount) + i.imm) | 0
}

function alignedAddress(s: Int32Array, i: Instruction): number {
  const address = addressOf(s, i)
  if ((address & (i.width - 1)) !== 0) throw new Fault('UNALIGNED', address)
  return address
}

function load(cpu: Cpu, i: Instruction): void {
  const { s } = cpu
  const value = cpu.memory.load(addressOf(s, i), i.width, i, i.variant === UNPRIVILEGED)
  if (i.writeback !== 0) s[i.rn] += i.writeback
  if (i.rd === PC) cpu.exchange(i, value)
  else s[i.rd] = i.signed ? (value << (32 - 8 * i.width)) >> (32 - 8 * i.width) : value
}

function store(cpu: Cpu, i: Instruction): void {
  const { s } = cpu
  cpu.memory.store(addressOf(s, i), s[i.rd], i.width, i, i.variant === UNPRIVILEGED)
  if (i.writeback !== 0) s[i.rn] += i.writeback
}

/** No register changes until every word has arrived, so that a fault can restart the instruction. */
function loadWords(cpu: Cpu, i: Instruction): void {
  const { s, loaded } = cpu
  const { slots } = i
  const address = alignedAddress(s, i)
  for (let k = 0; k < slots.length; k++) loaded[k] = cpu.memory.load((address + 4 * k) | 0, 4, i, false)
  if (i.writeback !== 0) s[i.rn] += i.writeback
  for (let k = 0; k < slots.length; k++) {
    if (slots[k] === PC) cpu.exchange(i, loaded[k])
    else s[slots[k]] = loaded[k]
  }
}

function storeWords(cpu: Cpu, i: Instruction): void {
  const { s } = cpu
  const { slots } = i
  const address = alignedAddress(s, i)
  for (let k = 0; k < slots.length; k++) cpu.memory.store((address + 4 * k) | 0, s[slots[k]], 4, i, false)
  if (i.writeback !== 0) s[i.rn] += i.writeback
}

/** The Cortex-M4's monitor holds no address: its granule is all of memory. */
function ldrex(cpu: Cpu, i: Instruction): void {
  cpu.s[i.rd] = cpu.memory.load(alignedAddress(cpu.s, i), i.width, i, false)
  cpu.exclusive = true
}

function strex(cpu: Cpu, i: Instruction): void {
  const { s } = cpu
  const address = alignedAddress(s, i)
  if (cpu.exclusive) cpu.memory.store(address, s[i.rd], i.width, i, false)
  s[i.ra] = cpu.exclusive ? 0 : 1
  cpu.exclusive = false
}

export const MEMORY: Record<'load' | 'store' | 'loadWords' | 'storeWords' | 'ldrex' | 'strex' | 'clrex', Execute> = {
  load,
  store,
  loadWords,
  storeWords,
  ldrex,
  strex,
  clrex: (cpu) => (cpu.exclusive = false),
}
