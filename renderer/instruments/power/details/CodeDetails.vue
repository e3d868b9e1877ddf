<!-- The charge that the core takes while it runs, by function and by interrupt handler. -->
<script setup lang="ts">
import type { CodeFigures } from '../../../../preload/instruments/power'
import { useQuery } from '../../../bench/query'
import { formatDuration, formatSi } from '../../../ui/units'
import { formatCount } from '../figures'
import { usePower } from '../store'
import DetailsTable, { type Row } from './DetailsTable.vue'
import TablesExport from './TablesExport.vue'

const power = usePower()
const code = useQuery('powerByCode', () => (power.calmNow > 0 ? {} : null))

function rowsOf(shares: CodeFigures['functions'], seconds: number): Row[] {
  const total = shares.reduce((sum, { coulombs }) => sum + coulombs, 0)
  return shares.map(({ name, cycles, coulombs }) => ({
    name,
    cells: [
      { text: formatSi(coulombs, 'C'), title: `${formatCount(cycles)} cycles` },
      { text: formatSi(coulombs / seconds, 'A'), title: 'What it adds to the mean of the whole run' },
    ],
    share: coulombs / total,
  }))
}
</script>

<template>
  <template v-if="code">
    <TablesExport>Whole run, {{ formatDuration(code.seconds) }}</TablesExport>
    <DetailsTable
      v-for="(shares, title) in { Function: code.functions, Handler: code.handlers }"
      :key="title"
      :heads="[title, 'Charge', 'Adds']"
      :widths="[60, 60]"
      :rows="rowsOf(shares, code.seconds)"
    />
    <p class="hint">All that the chip draws while code runs. A handler includes what it calls; a function does not.</p>
  </template>
  <p v-else class="placeholder">No code has run yet.</p>
</template>
