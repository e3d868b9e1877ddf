import type { Channel, Measurements } from '../../../preload/instruments/scope'
import { dialled, DIVISIONS, SCALES, stepFor, TIME_SCALES } from './scale'

/** Of its band of the screen, a trace fills at most this much. */
const FILL = 0.9
/** A period of the slowest signal takes at most this many divisions. */
const DIVISIONS_PER_PERIOD = 5
/** Periods this alike count as the same. */
const NEARLY = 0.99
/** What a steady signal is taken to swing by. */
const STEADY_SWING = { volts: 3.3, duty: 100 }

export interface Surveyed {
  /** Counted from 0. */
  readonly index: number
  readonly channel: Channel
  readonly measured: Measurements | null
}

/** Gives each channel a band of the screen, the first one on top, and the scale at which its signal fills that. */
export function fitted(surveyed: readonly Surveyed[]): Surveyed[] {
  const band = DIVISIONS / surveyed.length
  return surveyed.map((each, place) => {
    const { show } = each.channel
    const { min = 0, max = 0 } = each.measured ?? {}
    const perDivision = stepFor(SCALES[show], (max - min || STEADY_SWING[show]) / (band * FILL))
    const aboveMiddle = DIVISIONS / 2 - (place + 0.5) * band
    const channel = { ...each.channel, perDivision }
    return { ...each, channel: { ...channel, offset: dialled(channel, (min + max) / 2 - aboveMiddle * perDivision) } }
  })
}

/** Triggers on the slowest signal that repeats, so that faster ones that follow from it stand still too. */
export function timeBaseFor(
  surveyed: readonly Surveyed[],
): { index: number; level: number; perDivision: number } | null {
  const repeating = surveyed.flatMap(({ index, channel, measured }) =>
    measured?.cycle ? [{ index, ...measured.cycle, level: dialled(channel, (measured.min + measured.max) / 2) }] : [],
  )
  const regular = repeating.filter((each) => each.regular)
  const candidates = regular.length > 0 ? regular : repeating
  const slowest = Math.max(...candidates.map(({ period }) => period)) * NEARLY
  const best = candidates.find(({ period }) => period >= slowest)
  if (!best) return null
  return { index: best.index, level: best.level, perDivision: stepFor(TIME_SCALES, slowest / DIVISIONS_PER_PERIOD) }
}
