/** What the screens are drawn from. Points are in pixels, from the bottom left. */
import { LineChart, type LineSeriesOption, ScatterChart } from 'echarts/charts'
import { use } from 'echarts/core'
import type { ScopeTrace } from '../../../preload/instruments/scope'
import type { Series, Size } from '../../ui/chart'

use([LineChart, ScatterChart])

export interface Label {
  readonly x: number
  readonly y: number
  readonly text: string
  readonly color: string
  /** The side of the text that lies at `x`. */
  readonly align?: 'left' | 'right'
}

const BREAK = [0, NaN]
const LABEL_REACH = 8

function dataOf(
  points: readonly number[][],
): Pick<LineSeriesOption, 'dimensions' | 'silent' | 'clip'> & { data: number[] } {
  // ECharts takes a flat typed array without copying it, though its types do not say so.
  const data = new Float32Array(points.flat()) as unknown as number[]
  return { data, dimensions: ['x', 'y'], silent: true, clip: false }
}

/** A point whose y is NaN breaks it. */
export function line(points: readonly number[][], lineStyle: LineSeriesOption['lineStyle']): LineSeriesOption {
  return { type: 'line', ...dataOf(points), lineStyle, symbol: 'none' }
}

export function dots(points: readonly number[][], color: string, symbolSize: number): Series {
  const inOnePath = { large: true, largeThreshold: 0, progressive: 0 }
  return { type: 'scatter', ...dataOf(points), ...inOnePath, symbolSize, itemStyle: { color, opacity: 1 }, z: 4 }
}

/** In the middle of a pixel, where a thin line is sharp. */
function sharp(at: number): number {
  return Math.floor(at) + 0.5
}

/** Upright lines at `xs` and level ones at `ys`, across a box. */
export function rules(
  xs: readonly number[],
  ys: readonly number[],
  { left = 0, width, height }: Size & { left?: number },
  color: string,
  type: 'solid' | 'dashed' = 'solid',
): Series {
  const upright = xs.map(sharp).flatMap((x) => [[x, 0], [x, height], BREAK])
  const level = ys.map(sharp).flatMap((y) => [[left, y], [left + width, y], BREAK])
  return { ...line([...upright, ...level], { color, width: 1, type }), z: 1 }
}

/** Each lies on a patch of `background`, and is kept on the screen. */
export function labels(all: readonly Label[], { height }: Size, background: string): Series {
  const font = `11px ${getComputedStyle(document.documentElement).fontFamily}`
  const patch = { backgroundColor: `${background}d0`, padding: [1, 3], verticalAlign: 'middle' } as const
  return {
    type: 'custom',
    data: [[0, 0]],
    silent: true,
    z: 5,
    renderItem: () => ({
      type: 'group',
      $mergeChildren: false,
      children: all.map(({ x, y, text, color, align = 'left' }) => ({
        type: 'text',
        x,
        y: Math.max(LABEL_REACH, Math.min(height - LABEL_REACH, height - y)),
        style: { text, fill: color, align, font, ...patch },
      })),
    }),
  }
}

/** A line through the least and the most of every column, each entered at the end that is nearer. */
export function pathThrough(
  { min, max }: Pick<ScopeTrace, 'min' | 'max'>,
  xOf: (column: number) => number,
  yOf: (value: number) => number,
): number[][] {
  const points: number[][] = []
  let last = NaN
  for (const [column, low] of min.entries()) {
    const high = max[column]
    if (low === null || high === null) {
      if (!Number.isNaN(last)) points.push(BREAK)
      last = NaN
      continue
    }
    const [first, second] = Math.abs(last - high) < Math.abs(last - low) ? [high, low] : [low, high]
    // A column on its own would have no length.
    if (Number.isNaN(last)) points.push([xOf(column), yOf(first)])
    points.push([xOf(column + 0.5), yOf(first)])
    if (second !== first) points.push([xOf(column + 0.5), yOf(second)])
    last = second
  }
  return points
}
