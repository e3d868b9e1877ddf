import FFT from 'fft.js'
import type { Spectrum, WindowName } from '../../../preload/instruments/scope'
import { BINS } from '../../../preload/names'
import { type Instant, picosBetween, SECOND } from '../../emulator/kernel/time'
import { plus } from '../moments'
import type { Trace } from '../trace'
import { Integral, sinc } from './integral'

/** Each point is the mean of its stretch of time, and only the lowest quarter of the bins is shown: both curb aliases. */
const POINTS = 8 * BINS
const LOOKS_PER_POINT = 2
const FLOOR_DECIBELS = -140

/** The coefficients of each window's sum of cosines. Its main lobe reaches as many bins to each side as it has terms. */
const WINDOWS: Record<WindowName, readonly number[]> = {
  Hann: [0.5, 0.5],
  'Blackman-Harris': [0.35875, 0.48829, 0.14128, 0.01168],
  'Flat top': [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368],
  Rectangular: [1],
}

let fft: FFT | undefined
const weightsByWindow = new Map<WindowName, Float64Array>()

/** Scaled to a mean of 1. */
function weightsOf(window: WindowName): Float64Array {
  const terms = WINDOWS[window]
  const weight = (_: unknown, i: number): number =>
    terms.reduce((sum, term, k) => sum + (-1) ** k * term * Math.cos((2 * Math.PI * k * i) / POINTS), 0) / terms[0]
  const weights = weightsByWindow.get(window) ?? Float64Array.from({ length: POINTS }, weight)
  weightsByWindow.set(window, weights)
  return weights
}

function decibelsOf(power: number): number {
  return Math.max(FLOOR_DECIBELS, Math.round(1000 * Math.log10(power)) / 100)
}

/** A tone's power is spread over the main lobe, whose sum and centre do not depend on where between two bins it lies. */
function peakOf(powers: readonly number[], window: WindowName, binHertz: number): Spectrum['peak'] {
  const top = powers.indexOf(Math.max(...powers.slice(1)), 1)
  if (decibelsOf(powers[top]) === FLOOR_DECIBELS) return null
  const terms = WINDOWS[window]
  const noiseBins = 1 + terms.slice(1).reduce((sum, term) => sum + (term / terms[0]) ** 2 / 2, 0)
  let total = 0
  let moment = 0
  for (let bin = Math.max(1, top - terms.length); bin <= Math.min(BINS, top + terms.length); bin++) {
    total += powers[bin]
    moment += powers[bin] * bin
  }
  return { hertz: (moment / total) * binHertz, decibels: decibelsOf(total / noiseBins) }
}

/** The spectrum of a trace less its mean. Null if it has no value in the range, or the range is a few nanoseconds. */
export function spectrumOf(trace: Trace, from: Instant, to: Instant, window: WindowName): Spectrum | null {
  const picos = picosBetween(from, to)
  if (picos < POINTS) return null
  const edge = (i: number): Instant => plus(from, Math.round((i * picos) / POINTS))
  const weights = weightsOf(window)
  const points = weights.map((_, i) => new Integral(trace, edge(i), edge(i + 1), LOOKS_PER_POINT).mean)
  if (points.every(Number.isNaN)) return null
  // A probe pulls a floating pin to ground.
  const values = points.map((value) => value || 0)
  const mean = values.reduce((sum, value, i) => sum + value * weights[i], 0) / POINTS
  const output = new Float64Array(2 * POINTS)
  fft ??= new FFT(POINTS)
  fft.realTransform(
    output,
    values.map((value, i) => (value - mean) * weights[i]),
  )
  const powers = Array.from({ length: BINS + 1 }, (_, bin) => {
    const droop = sinc(bin / POINTS)
    return (2 * (output[2 * bin] ** 2 + output[2 * bin + 1] ** 2)) / (POINTS * droop) ** 2
  })
  const binHertz = SECOND / picos
  return { binHertz, decibels: powers.map(decibelsOf), peak: peakOf(powers, window, binHertz) }
}
