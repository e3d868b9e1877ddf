<!-- The envelope and mean of the current, over the baseline's. Its x is in pixels and its y is the scale's height. -->
<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { CustomChart, type CustomSeriesOption, LineChart, type LineSeriesOption } from 'echarts/charts'
import { GridSimpleComponent } from 'echarts/components'
import { type EChartsType, init, use } from 'echarts/core'
import { CanvasRenderer } from 'echarts/renderers'
import { onBeforeUnmount, useTemplateRef, watchPostEffect } from 'vue'
import { useTheme } from '../../ui/theme'
import { type Columns, stepsThrough } from './columns'
import type { Scale } from './scale'
import type { TraceView } from './trace'

use([CustomChart, LineChart, GridSimpleComponent, CanvasRenderer])

const props = defineProps<{ view: TraceView; scale: Scale }>()
const theme = useTheme()
const element = useTemplateRef('element')
const { width, height } = useElementSize(element)
let chart: EChartsType | undefined

function line(points: number[][], lineStyle: LineSeriesOption['lineStyle']): LineSeriesOption {
  // ECharts takes a flat typed array without copying it, though its types do not say so.
  const data = new Float32Array(points.flat()) as unknown as number[]
  return { type: 'line', data, dimensions: ['x', 'y'], lineStyle, symbol: 'none', silent: true, clip: false }
}

/** Its outline keeps a spike of one pixel bright. */
function envelope({ min, max }: Columns, color: string, opacity: number): CustomSeriesOption {
  const corners = [...stepsThrough(max, props.scale), ...stepsThrough(min, props.scale).reverse()]
  return {
    type: 'custom',
    data: [[0, 0]],
    silent: true,
    renderItem: (_, api) => ({
      type: 'polygon',
      shape: { points: corners.map((corner) => api.coord(corner)) },
      style: { fill: `${color}38`, stroke: `${color}70`, lineWidth: 1, lineJoin: 'bevel', opacity },
    }),
  }
}

watchPostEffect(() => {
  const size = { width: Math.round(width.value), height: Math.round(height.value) }
  if (!element.value || size.width === 0 || size.height === 0) return
  chart ??= init(element.value, null, size)
  if (chart.getWidth() !== size.width || chart.getHeight() !== size.height) chart.resize(size)
  const { view, scale } = props
  const { columns, ghost, place } = view
  const { accent, muted, border } = theme.colors
  const rules = scale.ticks.flatMap((amps) => {
    const y = (Math.round(scale.heightOf(amps) * size.height) + 0.5) / size.height
    return [
      [0, y],
      [place.width, y],
      [0, NaN],
    ]
  })
  chart.setOption({
    animation: false,
    grid: { left: 0, right: 0, top: 0, bottom: 0, outerBoundsMode: 'none' },
    xAxis: { type: 'value', show: false, min: 0, max: place.width },
    yAxis: { type: 'value', show: false, min: 0, max: 1 },
    series: [
      line(rules, { color: border, width: 1, opacity: 0.6 }),
      envelope(ghost, muted, 0.5),
      envelope(columns, accent, 1),
      line(stepsThrough(ghost.mean, scale), { color: muted, width: 1 }),
      line(stepsThrough(columns.mean, scale), { color: accent, width: 1.5 }),
    ],
  })
})

onBeforeUnmount(() => chart?.dispose())
</script>

<template>
  <div ref="element" class="chart" role="img" aria-label="Current against time" />
</template>

<style scoped>
.chart {
  overflow: hidden;
  pointer-events: none;
}
</style>
