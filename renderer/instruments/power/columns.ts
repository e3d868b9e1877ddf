import type { Stretch } from '../../../preload/instruments/power'
import type { Scale } from './scale'

/** A trace with one entry for each pixel of a view. Where it has nothing, `min` is above `max` and `mean` is NaN. */
export interface Columns {
  readonly min: Float64Array
  readonly max: Float64Array
  readonly mean: Float64Array
}

export interface Placement {
  readonly from: number
  readonly secondsPerPixel: number
  readonly width: number
}

/** In pixels. A stretch that ends on the edge of a pixel must not reach into the next by rounding. */
const SLACK = 1e-3

/** The pixels from the first that a stretch touches up to but not including the first that it does not. */
export function pixelsOf(stretch: Stretch, { from, secondsPerPixel, width }: Placement): [number, number] {
  const first = Math.floor((stretch.from - from) / secondsPerPixel + SLACK)
  const end = Math.max(first + 1, Math.ceil((stretch.to - from) / secondsPerPixel - SLACK))
  return [Math.max(0, first), Math.min(width, end)]
}

/** Stretches of any size go in, such as a baseline's or those of the view before a zoom. */
export function columnsOf(stretches: readonly Stretch[], place: Placement): Columns {
  const [min, max, sum, time] = [Infinity, -Infinity, 0, 0].map((start) => new Float64Array(place.width).fill(start))
  for (const stretch of stretches) {
    const [first, end] = pixelsOf(stretch, place)
    for (let x = first; x < end; x++) {
      const left = place.from + x * place.secondsPerPixel
      const overlap = Math.min(stretch.to, left + place.secondsPerPixel) - Math.max(stretch.from, left)
      const seconds = end - first === 1 ? Math.min(stretch.to - stretch.from, place.secondsPerPixel) : overlap
      min[x] = Math.min(min[x], stretch.min)
      max[x] = Math.max(max[x], stretch.max)
      sum[x] += stretch.mean * seconds
      time[x] += seconds
    }
  }
  return { min, max, mean: sum.map((coulombs, x) => coulombs / time[x]) }
}

/** The least current above 0, and the most. */
export function extentOf({ min, max }: Columns): [number, number] {
  return [
    min.reduce((least, amps) => (amps > 0 ? Math.min(least, amps) : least), Infinity),
    max.reduce((most, amps) => Math.max(most, amps), 0),
  ]
}

/** The corners of a line of steps through a value for each pixel, as x and height: at most two a pixel. */
export function stepsThrough(values: Float64Array, scale: Scale): [number, number][] {
  const corners: [number, number][] = []
  values.forEach((amps, x) => {
    if (!Number.isFinite(amps)) return
    if (values[x - 1] !== amps) corners.push([x, scale.heightOf(amps)])
    if (values[x + 1] !== amps) corners.push([x + 1, scale.heightOf(amps)])
  })
  return corners
}
