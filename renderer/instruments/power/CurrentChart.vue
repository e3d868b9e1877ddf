<!-- The envelope and mean of the current, over the baseline's. Its x is in pixels and its y is the scale's height. -->
<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { CustomChart, type CustomSeriesOption } from 'echarts/charts'
import { GridSimpleComponent } from 'echarts/components'
import { type EChartsType, init, use } from 'echarts/core'
import { CanvasRenderer } from 'echarts/renderers'
import { onBeforeUnmount, useTemplateRef, watchPostEffect } from 'vue'
import { useTheme } from '../../ui/theme'
import { type Columns, stepsThrough } from './columns'
import type { Scale } from './scale'
import type { TraceView } from './trace'

use([CustomChart, GridSimpleComponent, CanvasRenderer])

const props = defineProps<{ view: TraceView; scale: Scale }>()
const theme = useTheme()
const element = useTemplateRef('element')
const { width, height } = useElementSize(element)
let chart: EChartsType | undefined

/** Not a line series: that leaves out steps of less than a pixel, which tilts the level stretch after them. */
function drawing(type: 'polyline' | 'polygon', points: number[][], style: object): CustomSeriesOption {
  return {
    type: 'custom',
    data: [[0, 0]],
    silent: true,
    renderItem: (_, api) => ({ type, shape: { points: points.map((point) => api.coord(point)) }, style }),
  }
}

/** The envelope's outline keeps a spike of one pixel bright. */
function seriesOf({ min, max, mean }: Columns, color: string, weight: number): CustomSeriesOption[] {
  const [top, bottom, middle] = [max, min, mean].map((values) => stepsThrough(values, props.scale))
  const outline = { fill: `${color}38`, stroke: `${color}80`, lineWidth: 1, lineJoin: 'bevel', opacity: weight / 1.5 }
  return [
    drawing('polygon', [...top, ...bottom.reverse()], outline),
    drawing('polyline', middle, { fill: 'none', stroke: color, lineWidth: weight, lineJoin: 'bevel' }),
  ]
}

watchPostEffect(() => {
  const size = { width: Math.round(width.value), height: Math.round(height.value) }
  if (!element.value || size.width === 0 || size.height === 0) return
  chart ??= init(element.value, null, size)
  if (chart.getWidth() !== size.width || chart.getHeight() !== size.height) chart.resize(size)
  const { columns, ghost, place } = props.view
  const { accent, muted, border } = theme.colors
  chart.setOption({
    animation: false,
    grid: { left: 0, right: 0, top: 0, bottom: 0, outerBoundsMode: 'none' },
    xAxis: { type: 'value', show: false, min: 0, max: place.width },
    yAxis: {
      type: 'value',
      min: 0,
      max: 1,
      axisLine: { show: false },
      axisLabel: { show: false },
      axisTick: { show: false, customValues: props.scale.ticks.map(props.scale.heightOf) },
      splitLine: { lineStyle: { color: border, opacity: 0.6 } },
    },
    series: [...seriesOf(ghost, muted, 1), ...seriesOf(columns, accent, 1.5)],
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
