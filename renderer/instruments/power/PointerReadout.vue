<script setup lang="ts">
import { computed } from 'vue'
import type { Breakdown } from '../../../preload/instruments/power'
import { formatDuration, formatSi } from '../../ui/units'
import PointerTip from '../PointerTip.vue'
import { describeWakeUps } from './markers'
import ModeTag from './ModeTag.vue'
import type { TraceView } from './trace'

const NEAR_PIXELS = 6

/** `level` is the pointer's place in the plot, from 0 at the top to 1 at the bottom. */
const props = defineProps<{ breakdown: Breakdown; view: TraceView; x: number; level: number }>()

const facts = computed(() => {
  const { columns, ghost, wakeUps, place } = props.view
  const x = Math.floor(props.x)
  const near = wakeUps.filter(({ at }) => Math.abs((at - place.from) / place.secondsPerPixel - x) <= NEAR_PIXELS)
  return Object.entries({
    'Mean here': columns.max[x] > columns.min[x] && formatSi(columns.mean[x], 'A'),
    Board: props.breakdown.boardAmps > 0 && formatSi(props.breakdown.boardAmps, 'A'),
    Baseline: ghost.mean[x] >= 0 && formatSi(ghost.mean[x], 'A'),
    'Woken by': describeWakeUps(near),
  }).filter(([, text]) => text)
})
</script>

<template>
  <!-- Level with the pointer, and slid along so that it never leaves the plot. -->
  <PointerTip :x="x" :style="{ top: `${100 * level}%`, transform: `translateY(${-100 * level}%)` }">
    <p>
      <b>{{ formatSi(breakdown.amps, 'A') }}</b>
      <ModeTag :mode="breakdown.mode" />
      <span v-if="breakdown.to !== null" class="muted">for {{ formatDuration(breakdown.to - breakdown.from, 3) }}</span>
    </p>
    <p v-for="[name, text] in facts" :key="name">
      <span class="muted">{{ name }}</span> {{ text }}
    </p>
  </PointerTip>
</template>
