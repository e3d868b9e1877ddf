/** The columns of the datasheet's tables. */
export const TEMPERATURES = [25, 55, 85, 105, 125]
export const VOLTAGES = [1.8, 2.4, 3.0, 3.6]
export const AT_3_VOLTS = 2

/** A row for each of `VOLTAGES`, with a figure for each of `TEMPERATURES` as far as they are published. */
export type Grid = readonly (readonly number[])[]

/** Leakage doubles about every 16 °C: Stop 1, which is nearly all leakage, grows 14-fold from 25 to 85 °C. */
const LEAKAGE_PER_DEGREE = 0.044

/** The index of the point that starts the segment for `x`; the outer segments reach on for ever. */
function segmentOf(points: readonly number[], x: number): number {
  let index = 0
  while (index < points.length - 2 && x > points[index + 1]) index++
  return index
}

/** Straight lines between rising `points`, continued beyond both ends. */
export function linear(points: readonly number[], x: number, valueAt: (index: number) => number): number {
  const i = segmentOf(points, x)
  const from = valueAt(i)
  return from + ((valueAt(i + 1) - from) * (x - points[i])) / (points[i + 1] - points[i])
}

export function atVolts(values: readonly number[], volts: number): number {
  return linear(VOLTAGES, volts, (index) => values[index])
}

/**
 * Between two published points, a constant plus a leakage that grows exponentially.
 * Below 25 °C the leakage found between 25 and 55 °C goes on falling, and the constant stays.
 */
export function atTemperature(values: readonly number[], celsius: number): number {
  const i = segmentOf(TEMPERATURES, celsius)
  const growth = (to: number): number => Math.expm1(LEAKAGE_PER_DEGREE * (to - TEMPERATURES[i]))
  const leakage = (values[i + 1] - values[i]) / growth(TEMPERATURES[i + 1])
  return values[i] + (celsius < TEMPERATURES[0] ? Math.min(leakage, values[0]) : leakage) * growth(celsius)
}

export function inGrid(grid: Grid, volts: number, celsius: number): number {
  return linear(VOLTAGES, volts, (index) => atTemperature(grid[index], celsius))
}
