<!-- One channel against another, on a square screen. The offsets that stack traces would cramp it, so each axis is fitted. -->
<script setup lang="ts">
import { useQuery } from '../../bench/query'
import { useAxis } from '../../time/axis'
import type { Series, Size } from '../../ui/chart'
import { useTheme } from '../../ui/theme'
import { fitted } from './autoset'
import { dots, type Label, labels, rules } from './drawing'
import { DIVISIONS, formatValue, heightOf, nameOf, valueAt } from './scale'
import ScopeChart from './ScopeChart.vue'
import { type Lit, useScope } from './store'

const props = defineProps<{ x: Lit; y: Lit }>()
const axis = useAxis()
const scope = useScope()
const theme = useTheme()

const pairs = useQuery(
  'scopeXy',
  () => scope.range && { x: scope.probeOf(props.x.channel), y: scope.probeOf(props.y.channel), ...scope.range },
)

function draw(size: Size): Series[] {
  const [x, y] = [props.x, props.y].map((lit) => {
    const [{ channel }] = fitted([{ ...lit, measured: scope.measuredOn(lit.channel) }])
    return { ...lit, channel }
  })
  const side = Math.min(size.width, size.height) - 1
  const left = Math.round((size.width - side) / 2)
  const lines = Array.from({ length: DIVISIONS + 1 }, (_, i) => (i * side) / DIVISIONS)
  const points = (pairs.value ?? [])
    .map(([across, up]) => [heightOf(x.channel, across), heightOf(y.channel, up)])
    .filter((shares) => shares.every((share) => share >= 0 && share <= 1))
    .map(([across, up]) => [left + across * side, up * side])
  const reading = ({ channel }: Lit, share: number): string => formatValue(channel, valueAt(channel, share), 3)
  const beside = { x: left - 4, color: y.color, align: 'right' } as const
  const texts: Label[] = [
    { ...beside, y: side, text: reading(y, 1) },
    { ...beside, y: side / 2, text: `↑ ${nameOf(y.channel)}   ${reading(y, 0.5)}` },
    { ...beside, y: 0, text: reading(y, 0) },
    { x: left + side + 4, y: 0, color: x.color, text: `→ ${nameOf(x.channel)}   ${reading(x, 0)} to ${reading(x, 1)}` },
  ]
  const uprights = lines.map((at) => left + at)
  return [
    rules(uprights, lines, { left, width: side, height: side }, theme.colors.border),
    labels(texts, theme.colors.plot),
    ...(points.length > 0 ? [dots(points, y.color, 2.5)] : []),
  ]
}
</script>

<template>
  <div class="xy" :style="{ width: `${axis.width}px` }">
    <ScopeChart :label="`${nameOf(y.channel)} against ${nameOf(x.channel)}`" :draw="draw" />
  </div>
</template>

<style scoped>
.xy {
  position: relative;
}
</style>
