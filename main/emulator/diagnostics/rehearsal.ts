import type { Cpu } from '../cpu/cpu'
import { bitBandTarget, isBitBand } from '../cpu/data-port'
import { decode } from '../cpu/decode'
import { advanceIt, conditionHolds } from '../cpu/execute/alu'
import { BRANCH } from '../cpu/execute/branch'
import { INTEGER } from '../cpu/execute/integer'
import { MEMORY } from '../cpu/execute/memory'
import { Fault } from '../cpu/fault'
import { ALWAYS, type Instruction, NONE } from '../cpu/instruction'
import { ITSTATE, STATE_WORDS, LR, PC } from '../cpu/layout'
import { type Bus, fromLanes } from '../kernel/bus'

/** Operations that cannot change where a polling loop goes, so a rehearsal steps over them. */
const SKIPPED = new Set(['nop', 'isb', 'it', 'wfi', 'wfe', 'sev', 'cps', 'msr', 'mrs'])

const PERIPHERALS = 0x4000_0000

/** One instruction of a rehearsal. */
export interface Step {
  readonly pc: number
  /** Calls less returns since the start. */
  readonly depth: number
  /** The address of the register that it read or wrote, or NONE. */
  reads: number
  writes: number
  /** The last address in memory that it loaded or stored, or NONE. */
  touches: number
  /** It is WFI or WFE. */
  sleeps: boolean
}

function stepAt(pc: number, depth: number): Step {
  return { pc, depth, reads: NONE, writes: NONE, touches: NONE, sleeps: false }
}

/** Makes a register read with these bits inverted. */
export interface Flip {
  readonly address: number
  readonly bits: number
}

/**
 * Runs ahead of the core on a copy of its registers, with the core's own operations. Time stands still and the chip
 * is not touched: registers are only peeked at, and writes to memory go to an overlay.
 */
export class Rehearsal {
  // What the operations use of a core.
  readonly s: Int32Array
  readonly loaded = new Int32Array(32)
  readonly memory = this
  readonly scb = { ccr: { DIV_0_TRP: false } }
  next = 0
  stall = 0
  exclusive = true

  private step: Step = stepAt(0, 0)
  private depth = 0

  private constructor(
    private readonly bus: Bus,
    state: Int32Array,
    private readonly overlay: Map<number, number>,
    private readonly decoded: Map<number, Instruction>,
    private readonly flip?: Flip,
  ) {
    this.s = state.slice(0, STATE_WORDS)
  }

  /** From where the core stands. Only between instructions, as in an event, is its state in the heap. */
  static of(bus: Bus): Rehearsal {
    return new Rehearsal(bus, bus.heap.words, new Map(), new Map())
  }

  /** The addresses of the words of memory that it has stored to. */
  get stored(): number[] {
    return [...new Set([...this.overlay.keys()].map((address) => address - (address & 3)))]
  }

  fork(flip?: Flip): Rehearsal {
    return new Rehearsal(this.bus, this.s, new Map(this.overlay), this.decoded, flip)
  }

  /** Executes one instruction; null for one that faults or that a rehearsal cannot follow. */
  advance(): Step | null {
    const { s } = this
    this.step = stepAt(s[PC] >>> 0, this.depth)
    try {
      const instruction = this.fetch(this.step.pc)
      this.next = instruction.address + instruction.size
      if (this.passes(instruction) && !this.execute(instruction)) return null
      s[ITSTATE] = instruction.op === 'it' ? instruction.imm : advanceIt(s[ITSTATE])
    } catch (error) {
      if (error instanceof Fault) return null
      throw error
    }
    s[PC] = this.next
    return this.step
  }

  exchange(instruction: Instruction, target: number): void {
    if (instruction.loadsPc || instruction.rm === LR) this.depth--
    this.next = target & ~1
  }

  jump(_: Instruction, target: number): void {
    this.next = target
  }

  load(signed: number, size: number): number {
    const address = signed >>> 0
    if (address >= PERIPHERALS && isBitBand(address))
      return (this.readRegister(bitBandTarget(address, 4)) >>> ((address >>> 2) & 31)) & 1
    if (address >= PERIPHERALS) return fromLanes(this.readRegister(address - (address & 3)), address, size)
    this.step.touches = address
    let value = 0
    for (let at = address + size - 1; at >= address; at--)
      value = (value << 8) | (this.overlay.get(at) ?? this.peek(at, 1))
    return value
  }

  store(signed: number, value: number, size: number): void {
    const address = signed >>> 0
    if (address >= PERIPHERALS) this.step.writes = isBitBand(address) ? bitBandTarget(address, 4) : address
    else {
      this.step.touches = address
      for (let i = 0; i < size; i++) this.overlay.set(address + i, (value >>> (8 * i)) & 0xff)
    }
  }

  private readRegister(address: number): number {
    this.step.reads = address
    const word = this.bus.mappingAt(address)?.gate?.blocked ? 0 : this.peek(address, 4)
    return address === this.flip?.address ? word ^ this.flip.bits : word
  }

  private peek(address: number, size: number): number {
    const value = this.bus.peek(address, size)
    if (value === undefined) throw new Fault('PRECISERR', address)
    return value
  }

  private fetch(pc: number): Instruction {
    const instruction = this.decoded.get(pc) ?? decode(pc, this.peek(pc, 2), this.bus.peek(pc + 2, 2) ?? 0)
    this.decoded.set(pc, instruction)
    return instruction
  }

  private passes({ op, rn, variant, condition }: Instruction): boolean {
    const { s } = this
    if (op === 'cbz') return (s[rn] !== 0) === (variant === 1)
    return conditionHolds(s, condition === ALWAYS && s[ITSTATE] !== 0 ? s[ITSTATE] >>> 4 : condition)
  }

  private execute(instruction: Instruction): boolean {
    const { op, link } = instruction
    this.step.sleeps = op === 'wfi' || op === 'wfe'
    if (SKIPPED.has(op)) return true
    if (op === 'spin' || !(op in INTEGER || op in MEMORY || op in BRANCH)) return false
    instruction.execute(this as unknown as Cpu, instruction)
    if (link) this.depth = this.step.depth + 1
    return true
  }
}
