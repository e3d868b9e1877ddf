import type { Cpu } from '../cpu'
import { asFault, type Fault } from '../fault'
import type { Instruction } from '../instruction'
import { BUDGET, FP_READY, PC, RETIRED } from '../layout'
import { planRegion } from './plan'
import { instructionsOf, Region, signatureOf } from './region'

/** Instructions that one compilation may add, and the size at which a region stops growing. */
const QUOTA = 500
const LARGEST_REGION = 2000
const MOST_REGIONS = 600
/** An exit costs about what compiling an instruction costs, divided by this. */
const MISSES_PER_INSTRUCTION = 20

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
    if (i.region === null && i.heat >= this.threshold && !i.compiled) this.compile(i, cameFrom)
    else if (cameFrom !== null && cameFrom.misses > cameFrom.patience) this.compile(i, cameFrom)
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

  /** Compiles from `root`, together with `old` if that has room, so that code which runs together ends up together. */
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
    const first = old?.blocks[0].steps[0].instruction
    const current = first !== undefined && code.known(first.address) === first && first.area === root.area
    const base = old && current && (old.size < LARGEST_REGION || root.region === old) ? old : null
    if (!base && root.region) return

    const kept = base?.blocks ?? []
    const roots = [root, ...kept.filter(({ entry }) => entry).map(({ steps }) => steps[0].instruction)]
    const quota = base && base.size >= LARGEST_REGION ? 0 : QUOTA
    const blocks = planRegion(code, roots, new Set(kept.map(({ address }) => address)), quota)
    root.compiled = true
    if (blocks.length === 0 || (base?.signature === signatureOf(blocks) && base.guarded >= this.cpu.mpu.enabled)) return
    this.install(new Region(this.cpu, blocks, (i) => this.execute(i)))
  }

  private install(region: Region): void {
    region.patience = this.threshold + MISSES_PER_INSTRUCTION * region.size
    for (const instruction of instructionsOf(region.blocks)) instruction.compiled = true
    for (const { entry, steps } of region.blocks) {
      const { instruction } = steps[0]
      if (!entry) continue
      if (instruction.region && --instruction.region.entries === 0) this.live--
      instruction.region = region
      region.entries++
    }
    this.live++
    this.statistics.regions++
  }

  /** For compiled code. A fault cannot unwind through it, whose registers are in locals, so it returns 1 instead. */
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
