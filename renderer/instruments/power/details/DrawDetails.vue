<!-- What draws the current at one moment. -->
<script setup lang="ts">
import { computed } from 'vue'
import type { Consumer } from '../../../../preload/instruments/power'
import { useAxis } from '../../../time/axis'
import { formatMoment, formatSi } from '../../../ui/units'
import ModeTag from '../ModeTag.vue'
import { usePower } from '../store'
import DetailsTable, { type Row } from './DetailsTable.vue'

const PHASES = { steady: '', waking: 'waking up', reset: 'held in reset' }
const ASSUMED = { text: 'assumption', title: 'The datasheet gives no figure', color: 'var(--warning)' }

const axis = useAxis()
const power = usePower()

function sourceCell(source: string): Row['cells'][number] {
  if (source === ASSUMED.text) return ASSUMED
  const text = source.replace(/^T(\d+)$/, 'Table $1')
  const title = text !== source ? `${text} of the datasheet DS10198` : { PCC: "STM32CubeMX's power calculator" }[source]
  return { text, title, color: 'var(--muted)' }
}

function rowsOf(consumers: readonly Consumer[], total: number): Row[] {
  return consumers.map(({ name, amps, source }) => ({
    name,
    cells: [sourceCell(source), formatSi(amps, 'A')],
    share: Math.max(0, amps / total),
  }))
}

const tables = computed(() => {
  if (!power.breakdown) return []
  const { shares, amps, board, boardAmps, vbat, vbatAmps, unknowns } = power.breakdown
  const ranges = unknowns.map(({ name, lowAmps, highAmps, pins }) => ({
    name,
    note: pins?.join(' '),
    cells: [
      ASSUMED,
      lowAmps === 0
        ? `≤ ${formatSi(highAmps, 'A', 2)}`
        : `${formatSi(lowAmps, 'A', 2)} to ${formatSi(highAmps, 'A', 2)}`,
    ],
  }))
  return [
    { title: 'Chip', rows: rowsOf(shares, amps), width: 62 },
    { title: 'From VBAT', rows: rowsOf(vbat, vbatAmps), width: 62 },
    { title: 'Not counted', rows: ranges, width: unknowns.some(({ lowAmps }) => lowAmps !== 0) ? 112 : 62 },
    { title: 'Board', rows: rowsOf(board, boardAmps), width: 62 },
  ].filter(({ rows }) => rows.length > 0)
})
</script>

<template>
  <template v-if="power.breakdown">
    <div>
      <p class="muted">{{ power.focus.title }}, {{ formatMoment(power.focus.at, axis.secondsPerPixel) }}</p>
      <p class="headline">
        <b>{{ formatSi(power.breakdown.amps, 'A') }}</b>
        <ModeTag :mode="power.breakdown.mode" />
        <span class="muted">{{ PHASES[power.breakdown.phase] }}</span>
      </p>
    </div>
    <DetailsTable
      v-for="{ title, rows, width } in tables"
      :key="title"
      :heads="[title, 'Source', 'Current']"
      :widths="[72, width]"
      :rows="rows"
    />
    <p v-if="power.focus.title === 'Now'" class="hint">Point at the trace for any moment; click to pin it.</p>
  </template>
  <p v-else class="placeholder">Nothing is recorded at this moment.</p>
</template>
