import { isDeep } from '../modes'
import { LOWEST_VBAT } from '../resets'
import { activeShares, activeUnknowns } from './active'
import { clockShares, clockUnknowns } from './clocks'
import { deepShares, timekeepingShares } from './deep'
import { type Contribution, type Share, sumOf, type Unknown } from './draw'
import { TEMPERATURES } from './interpolate'
import type { OperatingPoint } from './operating-point'

function sharesAt(point: OperatingPoint): Share[] {
  if (point.volts < LOWEST_VBAT) return []
  const own = isDeep(point.mode) ? deepShares(point) : activeShares(point)
  return [...own, ...timekeepingShares(point), ...clockShares(point)].filter(({ amps }) => amps > 0)
}

function unknownsAt(point: OperatingPoint, shares: readonly Share[]): Unknown[] {
  const unknowns = [...(isDeep(point.mode) ? [] : activeUnknowns(point)), ...clockUnknowns(point)]
  if (point.celsius >= TEMPERATURES[0]) return unknowns
  // Nothing is published for the cold. At worst the leakage does not fall at all.
  const highAmps = sumOf(sharesAt({ ...point, celsius: TEMPERATURES[0] })) - sumOf(shares)
  return [...unknowns, { name: `Leakage below ${TEMPERATURES[0]} °C`, lowAmps: 0, highAmps }]
}

/** What the datasheet's tables give for an operating point, less every oscillator that their rows include. */
export function contributionAt(point: OperatingPoint): Contribution {
  const { phase } = point
  const shares = sharesAt(point)
  return { mode: phase === 'waking' ? point.runMode : point.mode, phase, shares, unknowns: unknownsAt(point, shares) }
}
