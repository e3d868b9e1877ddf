<!-- The envelope and mean of the current, over the baseline's. Its x is in pixels and its y is the scale's height. -->
<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { LineChart, type LineSeriesOption } from 'echarts/charts'
import { GridSimpleComponent } from 'echarts/components'
import { type EChartsType, init, use } from 'echarts/core'
import { CanvasRenderer } from 'echarts/renderers'
import { onBeforeUnmount, useTemplateRef, watchPostEffect } from 'vue'
import { useTheme } from '../../ui/theme'
import { lineThrough } from './columns'
import type { Scale } from './scale'
import type { TraceView } from './trace'

use([LineChart, GridSimpleComponent, CanvasRenderer])

const props = defineProps<{ view: TraceView; scale: Scale }>()
const theme = useTheme()
const element = useTemplateRef('element')
const { width, height } = useElementSize(element)
let chart: EChartsType | undefined

function line(data: Float32Array, lineStyle: LineSeriesOption['lineStyle']): LineSeriesOption {
  return { type: 'line', data, dimensions: ['x', 'y'], lineStyle, symbol: 'none', silent: true, clip: false }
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
    return [0, y, place.width, y, 0, NaN]
  })
  chart.setOption({
    animation: false,
    grid: { left: 0, right: 0, top: 0, bottom: 0, outerBoundsMode: 'none' },
    xAxis: { type: 'value', show: false, min: 0, max: place.width },
    yAxis: { type: 'value', show: false, min: 0, max: 1 },
    series: [
      line(new Float32Array(rules), { color: border, width: 1, opacity: 0.6 }),
      line(lineThrough(ghost.min, ghost.max, scale), { color: muted, width: 1, opacity: 0.2 }),
      line(lineThrough(ghost.mean, ghost.mean, scale), { color: muted, width: 1, opacity: 0.9 }),
      line(lineThrough(columns.min, columns.max, scale), { color: accent, width: 1, opacity: 0.45 }),
      line(lineThrough(columns.mean, columns.mean, scale), { color: accent, width: 1.5 }),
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
