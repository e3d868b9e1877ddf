/** What the screens are drawn from. Points are in pixels, from the bottom left. */
import { clamp } from '@vueuse/core'
import type { CustomSeriesRenderItemReturn } from 'echarts'
import { ScatterChart } from 'echarts/charts'
import { use } from 'echarts/core'
import type { ScopeTrace } from '../../../preload/instruments/scope'
import type { Series, Size } from '../../ui/chart'

use([ScatterChart])

export interface Label {
  readonly x: number
  readonly y: number
  readonly text: string
  readonly color: string
  /** The side of the text that lies at `x`. */
  readonly align?: 'left' | 'right'
}

type Path = readonly number[][]
type Children = Extract<CustomSeriesRenderItemReturn, { type: 'group' }>['children']

const LABEL_REACH = 8

/** Elements in the canvas's own pixels, which count from the top. */
function group(z: number, children: (height: number) => Children): Series {
  return {
    type: 'custom',
    data: [[0, 0]],
    silent: true,
    z,
    renderItem: (_, api) => ({ type: 'group', $mergeChildren: false, children: children(api.getHeight()) }),
  }
}

/** Not a line series: that leaves out steps of a pixel, which tilts every edge. */
export function lines(paths: readonly Path[], stroke: string, lineWidth: number, lineDash?: number[]): Series {
  const style = { fill: 'none', stroke, lineWidth, lineDash, lineJoin: 'bevel' as const }
  return group(2, (height) =>
    paths.map((path) => ({ type: 'polyline', shape: { points: path.map(([x, y]) => [x, height - y]) }, style })),
  )
}

export function dots(points: Path, color: string, symbolSize: number): Series {
  return {
    type: 'scatter',
    // ECharts takes a flat typed array without copying it, though its types do not say so.
    data: new Float32Array(points.flat()) as unknown as number[],
    dimensions: ['x', 'y'],
    ...{ large: true, largeThreshold: 0, progressive: 0, silent: true, z: 3 },
    symbolSize,
    itemStyle: { color, opacity: 1 },
  }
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
  dashes?: number[],
): Series {
  const upright = xs.map(sharp).map((x) => [0, height].map((y) => [x, y]))
  const level = ys.map(sharp).map((y) => [left, left + width].map((x) => [x, y]))
  return { ...lines([...upright, ...level], color, 1, dashes), z: 1 }
}

/** Each lies on a patch of `background`, and is kept on the screen. */
export function labels(all: readonly Label[], background: string): Series {
  const font = `11px ${getComputedStyle(document.documentElement).fontFamily}`
  const patch = { backgroundColor: `${background}d0`, padding: [1, 3], verticalAlign: 'middle' as const }
  return group(4, (height) =>
    all.map(({ x, y, text, color, align = 'left' }) => ({
      type: 'text',
      x,
      y: clamp(height - y, LABEL_REACH, height - LABEL_REACH),
      style: { text, fill: color, align, font, ...patch },
    })),
  )
}

/** Lines through the least and the most of every column, with gaps where there is no value. */
export function pathsThrough(
  { min, max }: Pick<ScopeTrace, 'min' | 'max'>,
  xOf: (column: number) => number,
  yOf: (value: number) => number,
): Path[] {
  const paths: number[][][] = []
  let last: number | null = null
  for (const [column, low] of min.entries()) {
    const high = max[column]
    if (low === null || high === null) {
      last = null
      continue
    }
    // A column on its own would have no length.
    if (last === null) paths.push([[xOf(column), yOf(low)]])
    const [first, second]: number[] = last !== null && last - low > high - last ? [high, low] : [low, high]
    // A pulse within one column comes back down in that column, rather than sloping into the next.
    last = clamp(clamp(second, min[column + 1] ?? second, max[column + 1] ?? second), low, high)
    const values = [first, second, last].filter((value, i, all) => value !== all[i - 1])
    paths[paths.length - 1].push(...values.map((value) => [xOf(column + 0.5), yOf(value)]))
  }
  return paths
}
