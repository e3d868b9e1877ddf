<!-- Time and charge by mode, and wake-ups by source. -->
<script setup lang="ts">
import { computed } from 'vue'
import { modeName } from '../../../ui/modes'
import { formatDuration, formatPercent, formatSi } from '../../../ui/units'
import { modeColor } from '../colors'
import { formatCount, lengthOf } from '../figures'
import { usePower } from '../store'
import DetailsTable from './DetailsTable.vue'
import TablesExport from './TablesExport.vue'

const power = usePower()

const tables = computed(() => {
  if (!power.figures) return null
  const { modes, wakeUps } = power.figures
  const length = lengthOf(power.figures)
  const charge = modes.reduce((sum, { coulombs }) => sum + coulombs, 0)
  const allWakeUps = wakeUps.reduce((sum, { count }) => sum + count, 0)
  return {
    modes: modes
      .toSorted((a, b) => b.coulombs - a.coulombs)
      .map(({ mode, seconds, coulombs, entries }) => ({
        name: modeName(mode),
        cells: [
          {
            text: formatDuration(seconds, 3),
            title: `${formatPercent(seconds / length)} of the time; entries: ${formatCount(entries)}`,
          },
          formatSi(seconds > 0 ? coulombs / seconds : 0, 'A'),
          formatSi(coulombs, 'C'),
          formatPercent(Math.round((1000 * coulombs) / charge || 0) / 1000),
        ],
        share: coulombs / charge,
        color: modeColor(mode),
      })),
    wakeUps: wakeUps
      .toSorted((a, b) => b.count - a.count)
      .map(({ source, count }) => ({
        name: source,
        cells: [formatCount(count), count > 1 ? formatDuration(length / count, 3) : ''],
        share: count / allWakeUps,
      })),
  }
})
</script>

<template>
  <template v-if="power.figures && tables">
    <TablesExport>{{ power.scope }}, {{ formatDuration(lengthOf(power.figures)) }}</TablesExport>
    <DetailsTable
      :heads="['Mode', 'Time', 'Mean', 'Charge', 'Share']"
      :widths="[54, 56, 56, 48]"
      :rows="tables.modes"
    />
    <DetailsTable
      v-if="tables.wakeUps.length > 0"
      :heads="['Woken by', 'Count', 'Every']"
      :widths="[76, 62]"
      :rows="tables.wakeUps"
    />
    <p v-else class="hint">No wake-ups in this time.</p>
  </template>
  <p v-else class="placeholder">Nothing is recorded in this time.</p>
</template>
