<script setup lang="ts">
import { computed } from 'vue'
import { useAxis } from '../../time/axis'
import { formatDuration, formatPercent, formatSi } from '../../ui/units'
import { LANE_HEIGHT } from './paint'
import type { Pulse } from './pulse'

const LEVELS = { '0': 'Low', '1': 'High', z: 'Floating' }

const props = defineProps<{ pulse: Pulse; x: number; lane: number }>()
const axis = useAxis()

/** Above the lane, or below the first; and slid along so that it never leaves the plot. */
const position = computed(() => ({
  top: `${props.lane > 0 ? props.lane * LANE_HEIGHT - 20 : LANE_HEIGHT - 4}px`,
  left: `${props.x}px`,
  transform: `translateX(${(-100 * props.x) / axis.width}%)`,
}))
</script>

<template>
  <div role="tooltip" :style="position">
    <span
      ><i>{{ LEVELS[pulse.level] }}</i> {{ formatDuration(pulse.to - pulse.from) }}</span
    >
    <template v-if="pulse.cycle">
      <span><i>Period</i> {{ formatDuration(pulse.cycle.period) }}</span>
      <span>{{ formatSi(1 / pulse.cycle.period, 'Hz', 4) }}</span>
      <span><i>Duty</i> {{ formatPercent(pulse.cycle.duty) }}</span>
    </template>
  </div>
</template>

<style scoped>
div {
  position: absolute;
  z-index: 1;
  display: flex;
  gap: 12px;
  padding: 3px 9px;
  border: 1px solid var(--border);
  border-radius: 4px;
  background: var(--raised);
  white-space: nowrap;
  pointer-events: none;
}
i {
  color: var(--muted);
  font-style: normal;
}
</style>
