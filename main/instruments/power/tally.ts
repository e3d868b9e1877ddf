import { POWER_MODES } from '../../../preload/names'
import type { Draw } from '../../emulator/power/current/draw'

/** A {@link Draw} at a supply voltage, with what adding it up needs at hand. */
export interface PowerState {
  readonly draw: Draw
  readonly volts: number
  /** Its index in POWER_MODES. */
  readonly mode: number
  readonly unknownAmps: number
}

export function stateOf(draw: Draw, volts: number): PowerState {
  const unknownAmps = draw.unknowns.reduce((sum, { highAmps }) => sum + highAmps, 0)
  return { draw, volts, mode: POWER_MODES.indexOf(draw.mode), unknownAmps }
}

// Where each sum lies in a tally. The last three have a place for each mode.
export const COULOMBS = 0
export const JOULES = 1
export const BOARD_COULOMBS = 2
export const UNKNOWN_COULOMBS = 3
export const MODE_SECONDS = 4
export const MODE_COULOMBS = MODE_SECONDS + POWER_MODES.length
export const MODE_ENTRIES = MODE_COULOMBS + POWER_MODES.length
export const TALLY_LENGTH = MODE_ENTRIES + POWER_MODES.length

/** All that adds up over a stretch of time, as one vector. */
export type Tally = Float64Array

export function newTally(): Tally {
  return new Float64Array(TALLY_LENGTH)
}

/** As in the report, the mode `vbat` is booked with the charge that it takes from VBAT. */
export function book(tally: Tally, { draw, volts, mode, unknownAmps }: PowerState, seconds: number): void {
  const coulombs = draw.amps * seconds
  tally[COULOMBS] += coulombs
  tally[JOULES] += coulombs * volts
  tally[BOARD_COULOMBS] += draw.boardAmps * seconds
  tally[UNKNOWN_COULOMBS] += unknownAmps * seconds
  tally[MODE_SECONDS + mode] += seconds
  tally[MODE_COULOMBS + mode] += coulombs + draw.vbatAmps * seconds
}
