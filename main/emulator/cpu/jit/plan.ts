import type { Area } from '../../kernel/bus'
import type { CodeCache } from '../code-cache'
import { advanceIt } from '../execute/alu'
import { ALWAYS, type Instruction } from '../instruction'

/** An instruction, with the ITSTATE before and after it. */
export interface Step {
  readonly instruction: Instruction
  readonly it: number
  readonly itAfter: number
}

/** Straight-line code with one way in. */
export interface Block {
  readonly address: number
  readonly steps: Step[]
  /** Whether the dispatcher can jump to it, as it must for a return, or to go on after an interrupt. */
  entry: boolean
}

/** These end a run at once or never complete, so compiling them gains nothing. */
const INTERPRETED = new Set(['svc', 'bkpt', 'spin', 'undefined', 'undefinedFloat', 'noCoprocessor'])

export function isInterpreted(i: Instruction): boolean {
  return INTERPRETED.has(i.op)
}

export function isConditional({ instruction, it }: Step): boolean {
  return instruction.op === 'cbz' || (it === 0 ? instruction.condition : it >>> 4) !== ALWAYS
}

export function addressAfter(i: Instruction): number {
  return (i.address + i.size) | 0
}

/** The run from `address` to its first branch, as far as it has been executed before. */
function scan(code: CodeCache, area: Area | null, address: number, stops: ReadonlyMap<number, unknown>): Step[] {
  const steps: Step[] = []
  for (let it = 0; steps.length === 0 || it !== 0 || !stops.has(address);) {
    const instruction = code.known(address)
    if (!instruction || instruction.area !== area || isInterpreted(instruction)) break
    const itAfter = instruction.op === 'it' ? instruction.imm : advanceIt(it)
    // A branch that is not the last of its IT block is UNPREDICTABLE; what it does is the interpreter's business.
    if (instruction.branches && itAfter !== 0) break
    steps.push({ instruction, it, itAfter })
    if (instruction.branches) break
    address = addressAfter(instruction)
    it = itAfter
  }
  return steps
}

/** Where control goes after a block, and whether it gets there through the dispatcher. */
function successors(code: CodeCache, last: Step): [address: number, entry: boolean][] {
  const { instruction: i, itAfter } = last
  const next = addressAfter(i)
  if (!i.branches) {
    const skipped = code.known(next)
    return itAfter === 0 && skipped?.op === 'svc' ? [[addressAfter(skipped), true]] : []
  }
  const found: [number, boolean][] = isConditional(last) || i.link ? [[next, i.link]] : []
  if (i.indirect) return [...found, ...(i.targets ?? []).map((target): [number, boolean] => [target, true])]
  return [...found, [i.imm, i.link || i.imm <= i.address]]
}

/**
 * Chooses what goes into one region: all that has been executed and is reachable from the roots, callees included,
 * nearest first, until `quota` instructions outside `kept` have been taken. Sorted by address.
 */
export function planRegion(
  code: CodeCache,
  roots: readonly Instruction[],
  kept: ReadonlySet<number>,
  quota: number,
): Block[] {
  const area = roots[0].area
  const entries = new Map<number, boolean>()
  const queue = roots.map((root): [number, boolean] => [root.address, true])
  for (const [address, entry] of queue) {
    if (entries.has(address)) {
      if (entry) entries.set(address, true)
      continue
    }
    if (quota <= 0 && !kept.has(address)) continue
    const steps = scan(code, area, address, entries)
    if (steps.length === 0) continue
    entries.set(address, entry)
    if (!kept.has(address)) quota -= steps.length
    queue.push(...successors(code, steps[steps.length - 1]))
  }
  // Scanned again, because a block ends where one that was found later begins.
  return [...entries]
    .map(([address, entry]) => ({ address, entry, steps: scan(code, area, address, entries) }))
    .sort((a, b) => a.address - b.address)
}
