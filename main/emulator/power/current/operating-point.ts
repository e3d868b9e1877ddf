import type { BlockName } from '../../wiring/blocks'
import type { PowerMode } from '../modes'
import type { Phase } from './draw'
import type { MemoNode } from './memo'
import type { RtcClock } from './tables/deep'

export type CodeMemory = 'flash' | 'SRAM1' | 'SRAM2'

/** A block with a clock that runs. */
export interface ClockedBlock {
  readonly name: BlockName
  readonly busHertz: number
  readonly kernelHertz: number
  /** The share of a GPIO port's pins that LCKR has locked. */
  readonly locked: number
}

/** All that the datasheet's mode and clock tables depend on. Oscillators, analog blocks and pins come on top. */
export interface OperatingPoint {
  readonly mode: PowerMode
  readonly phase: Phase
  /** Of VDD, or in VBAT mode of VBAT. */
  readonly volts: number
  readonly celsius: number
  readonly range: 1 | 2
  /** The mode in which the core runs, or will after a wake-up. */
  readonly runMode: 'run' | 'lpRun'
  readonly hclk: number
  readonly code: CodeMemory
  readonly instructionCache: boolean
  readonly dataCache: boolean
  readonly prefetch: boolean
  readonly flashOn: boolean
  /** Whether each memory's interface has its clock. */
  readonly flashClocked: boolean
  readonly sram1Clocked: boolean
  readonly sram2Clocked: boolean
  readonly sram2Kept: boolean
  readonly rtc: RtcClock | undefined
  readonly iwdg: boolean
  /** The bit of DBGMCU_CR that keeps clocks running. */
  readonly debugBit: string | undefined
  readonly wakeUpClock: 'MSI' | 'HSI16'
  readonly msiHertz: number
  readonly blocks: readonly ClockedBlock[]
}

/** Where a memo keeps what belongs to this point. */
export function nodeOf<T>(root: MemoNode<T>, point: OperatingPoint): MemoNode<T> {
  let node = root
  let flags = 0
  for (const field in point) {
    const value = point[field as keyof OperatingPoint]
    if (typeof value === 'boolean') flags = (flags << 1) | Number(value)
    else if (typeof value !== 'object') node = node.at(value)
  }
  node = node.at(flags)
  for (const block of point.blocks) node = node.at(block.name).at(block.busHertz).at(block.kernelHertz).at(block.locked)
  return node
}
