/** One channel of a file. */
export interface Recording {
  /** NaN where the pin is let go. */
  readonly values: Float32Array
  /** The picosecond of each value, from 0; without them the values are evenly spaced. */
  readonly picos?: Float64Array
  /** Values a second, for evenly spaced ones. */
  readonly hertz?: number
  /** The line that each value stands on. */
  readonly lines?: readonly number[]
}
