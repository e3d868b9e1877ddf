import type { Cpu } from '../cpu'
import { asFault, type Fault } from '../fault'
import type { Instruction } from '../instruction'
import { BUDGET, FP_READY, PC, RETIRED } from '../layout'
import { planRegion } from './plan'
import { instructionsOf, Region, signatureOf } from './region'

/** Instructions that one compilation may add, and the size at which a region stops growing. */
const QUOTA = 300
const LARGEST_REGION = 900
const MOST_REGIONS = 600
/** A region is compiled again after this many exits for each of its instructions, in units of the threshold. */
const MISSES_PER_INSTRUCTION = 0.5

/** Decides what to compile and when, and runs it. */
export class Jit {
  /** Executions after which the target of a branch is compiled. */
  threshold = 300
  readonly statistics = { regions: 0, compiledInstructions: 0 }

  private live = 0
  private generation = 0
  /** The region that has just left for the present instruction. */
  private cameFrom: Region | null = null
  /** Set when compiled code has stopped at an instruction that it cannot or may not run. */
  private mustInterpret = false
  private fault: Fault | null = null

  constructor(private readonly cpu: Cpu) {}

  /** Runs compiled code from `i`, at the start of which the core stands; false if the interpreter should. */
  tryRun(i: Instruction): boolean {
    const { cpu, cameFrom, mustInterpret } = this
    const { s, mpu } = cpu
    this.cameFrom = null
    this.mustInterpret = false
    if (mustInterpret) return false
    if (cameFrom !== null && cameFrom.misses > cameFrom.patience) this.compile(i, cameFrom)
    else if (i.heat >= this.threshold && !i.compiled) this.compile(i, null)
    if (mpu.enabled && i.region?.guarded === false) this.compile(i, i.region)
    const { region } = i
    if (region === null || s[BUDGET] <= 0) return s[BUDGET] <= 0
    if (mpu.enabled) {
      if (!region.guarded || !region.allowed()) return false
      mpu.refreshGuard()
    }

    const retired = s[RETIRED]
    const kind = region.run()
    this.statistics.compiledInstructions += s[RETIRED] - retired
    if (this.fault) this.throwFault(this.fault)
    if (kind === 'left') this.leave(region)
    else this.mustInterpret = s[BUDGET] > 0
    if (kind === 'bailed' && ++region.misses > region.patience) this.compile(i, region)
    return true
  }

  private leave(region: Region): void {
    const { cpu } = this
    if (cpu.isExceptionReturn(cpu.s[PC])) return cpu.enterPhase('returning')
    region.misses++
    this.cameFrom = region
  }

  private throwFault(fault: Fault): never {
    this.fault = null
    throw fault
  }

  /** Compiles from `root`, together with `old` and the root's own region if there is room, so that code which runs together ends up together. */
  private compile(root: Instruction, old: Region | null): void {
    const { code } = this.cpu
    if (this.generation !== code.generation) {
      this.generation = code.generation
      this.live = 0
    }
    if (this.live >= MOST_REGIONS) return code.clear()
    if (old) {
      old.misses = 0
      old.patience *= 2
    }
    const merged = [...new Set([old, root.region])].filter((region) => region !== null)
    const size = merged.reduce((total, region) => total + region.size, 0)
    const foreign = merged.some(({ start }) => code.known(start.address) !== start || start.area !== root.area)
    if (foreign || (size > LARGEST_REGION && root.region !== old)) return

    const blocks = planRegion(
      code,
      root,
      merged.flatMap((region) => region.blocks),
      size > LARGEST_REGION ? 0 : QUOTA,
    )
    root.compiled = true
    if (blocks.length === 0 || (old?.signature === signatureOf(blocks) && old.guarded >= this.cpu.mpu.enabled)) return
    this.install(new Region(this.cpu, blocks, (i) => this.execute(i)), merged)
  }

  /** A callee that is only copied stays with the region that has it. */
  private install(region: Region, replaced: readonly Region[]): void {
    region.patience = this.threshold * (1 + MISSES_PER_INSTRUCTION * region.size)
    for (const instruction of instructionsOf(region.blocks)) instruction.compiled = true
    for (const { entry, steps } of region.blocks) {
      const { instruction } = steps[0]
      if (entry && (instruction.region === null || replaced.includes(instruction.region))) instruction.region = region
    }
    this.live += 1 - replaced.length
    this.statistics.regions++
  }

  /** For compiled code. A fault cannot unwind through it, whose flags are in locals, so it returns 1 instead. */
  private execute(i: Instruction): number {
    const { cpu } = this
    try {
      if (i.float && cpu.s[FP_READY] === 0) cpu.fpu.prepare()
      i.execute(cpu, i)
    } catch (thrown) {
      this.fault = asFault(thrown)
      return 1
    }
    cpu.s[BUDGET] -= cpu.stall
    cpu.stall = 0
    return 0
  }
}
