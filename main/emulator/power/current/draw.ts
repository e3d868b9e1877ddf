import type { FigureSource } from '../../kernel/loads'
import type { PowerMode } from '../modes'

export const MODE_TITLES: Record<PowerMode, string> = {
  run: 'Run',
  lpRun: 'Low-power run',
  sleep: 'Sleep',
  lpSleep: 'Low-power sleep',
  stop0: 'Stop 0',
  stop1: 'Stop 1',
  stop2: 'Stop 2',
  standby: 'Standby',
  shutdown: 'Shutdown',
  vbat: 'VBAT',
}

/** One thing that draws current. */
export interface Share {
  readonly name: string
  readonly amps: number
  readonly source: FigureSource
  /** `clock` is a block's digital part, and `load` an oscillator or anything else with a current of its own. */
  readonly kind: 'mode' | 'clock' | 'load' | 'pin' | 'debug' | 'wake-up'
  readonly pin?: string
}

/** What the datasheet has no figure for: an assumed range, which stands beside the estimate and is not in it. */
export interface Unknown {
  readonly name: string
  readonly lowAmps: number
  readonly highAmps: number
  readonly pins?: readonly string[]
}

/** `waking` lasts from a wake-up event to the first instruction, and belongs to the mode that it leads to. */
export type Phase = 'steady' | 'waking' | 'reset'

/** All that draws current in one state of the chip, as immutable data. Each list has its largest share first. */
export interface Draw {
  readonly mode: PowerMode
  readonly phase: Phase
  /** The chip, from VDD. */
  readonly amps: number
  readonly shares: readonly Share[]
  /** LEDs and resistors on the pins. */
  readonly boardAmps: number
  readonly board: readonly Share[]
  /** The backup domain, while VDD is away. */
  readonly vbatAmps: number
  readonly vbat: readonly Share[]
  readonly unknowns: readonly Unknown[]
}

/** What one contributor, such as a pin or an oscillator, adds to a {@link Draw}. */
export interface Contribution {
  /** Only the chip's own contribution has these two. */
  readonly mode?: PowerMode
  readonly phase?: Phase
  readonly shares?: readonly Share[]
  readonly board?: readonly Share[]
  readonly unknowns?: readonly Unknown[]
}

export function sumOf(shares: readonly Share[]): number {
  return shares.reduce((sum, { amps }) => sum + amps, 0)
}

function largestFirst(shares: Share[]): Share[] {
  return shares.filter(({ amps }) => amps !== 0).sort((a, b) => b.amps - a.amps)
}

/** Makes one of those that have the same name, such as all floating inputs. */
function merged(unknowns: readonly Unknown[]): Unknown[] {
  const byName = new Map<string, Unknown>()
  for (const unknown of unknowns) {
    const { name, lowAmps, highAmps, pins = [] } = unknown
    const earlier = byName.get(name)
    byName.set(
      name,
      earlier
        ? {
            name,
            lowAmps: earlier.lowAmps + lowAmps,
            highAmps: earlier.highAmps + highAmps,
            pins: [...(earlier.pins ?? []), ...pins],
          }
        : unknown,
    )
  }
  return [...byName.values()].sort((a, b) => b.highAmps - a.highAmps)
}

export function drawOf(contributions: readonly Contribution[]): Draw {
  const { mode = 'run', phase = 'reset' } = contributions.find((each) => each.mode) ?? {}
  const inside = largestFirst(contributions.flatMap((each) => each.shares ?? []))
  const board = largestFirst(contributions.flatMap((each) => each.board ?? []))
  const [shares, vbat] = mode === 'vbat' ? [[], inside] : [inside, []]
  return {
    mode,
    phase,
    amps: sumOf(shares),
    shares,
    boardAmps: sumOf(board),
    board,
    vbatAmps: sumOf(vbat),
    vbat,
    unknowns: merged(contributions.flatMap((each) => each.unknowns ?? [])),
  }
}
