import type { Measurements, Probe } from '../../../preload/instruments/scope'
import { formatPercent, formatSi } from '../../ui/units'
import { formatValue } from './scale'

export const NO_READING = '–'
export const READING_NAMES = ['Frequency', 'Period', 'Duty', 'Min', 'Max', 'Mean', 'RMS', 'Peak to peak'] as const

/** ≈ marks the mean of periods that differ, and what comes from samples of a range too long to add up. */
export function readingsOf(
  probe: Probe,
  measured: Measurements | null,
  digits = 4,
): Record<(typeof READING_NAMES)[number], string> {
  const { cycle, min, max, mean, rms, estimated } = measured ?? {}
  const timing = (text: (known: NonNullable<typeof cycle>) => string): string =>
    cycle ? `${cycle.regular ? '' : '≈'}${text(cycle)}` : NO_READING
  const level = (value: number | undefined, rough = false): string =>
    value === undefined ? NO_READING : `${rough ? '≈' : ''}${formatValue(probe, value, rough ? 3 : digits)}`
  return {
    Frequency: timing(({ period }) => formatSi(1 / period, 'Hz', digits)),
    Period: timing(({ period }) => formatSi(period, 's', digits)),
    Duty: timing(({ duty }) => formatPercent(duty)),
    Min: level(min),
    Max: level(max),
    Mean: level(mean, estimated),
    RMS: level(rms, estimated),
    'Peak to peak': level(measured ? measured.max - measured.min : undefined),
  }
}
