<!-- The envelope and mean of the current, over the baseline's. Its x is in pixels and its y is the scale's height. -->
<script setup lang="ts">
import type { CustomSeriesOption } from 'echarts/charts'
import { useTemplateRef } from 'vue'
import { useChart } from '../../ui/chart'
import { useTheme } from '../../ui/theme'
import { type Columns, stepsThrough } from './columns'
import type { Scale } from './scale'
import type { TraceView } from './trace'

const props = defineProps<{ view: TraceView; scale: Scale }>()
const theme = useTheme()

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

useChart(useTemplateRef('element'), () => {
  const { columns, ghost, place } = props.view
  const { accent, muted } = theme.colors
  return {
    right: place.width,
    top: 1,
    levels: props.scale.ticks.map(props.scale.heightOf),
    series: [...seriesOf(ghost, muted, 1), ...seriesOf(columns, accent, 1.5)],
  }
})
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
