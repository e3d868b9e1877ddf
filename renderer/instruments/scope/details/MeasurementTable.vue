<script setup lang="ts">
import { refThrottled } from '@vueuse/core'
import { computed } from 'vue'
import { useQuery } from '../../../bench/query'
import { useAxis } from '../../../time/axis'
import { NO_READING, READING_NAMES, readingsOf } from '../readings'
import { formatValue, nameOf } from '../scale'
import { FIGURES_MS, partFor, useScope } from '../store'

const CURSORS = ['A', 'B'] as const
/** More channels than this leave room for three digits only. */
const ROOMY_CHANNELS = 3

const axis = useAxis()
const scope = useScope()
const moments = refThrottled(
  computed(() => CURSORS.map((name) => axis.cursors[name])),
  FIGURES_MS,
)
const atCursors = useQuery('scopeValues', () => ({ probes: scope.probes, moments: moments.value }))

const rows = computed(() => {
  const digits = scope.lit.length > ROOMY_CHANNELS ? 3 : 4
  const columns = scope.lit.map(({ channel }) => readingsOf(channel, scope.measuredOn(channel), digits))
  const cursorRows = CURSORS.flatMap((name, i) => {
    const cells = scope.lit.map(({ channel }) => {
      const value = partFor(atCursors.value, channel)?.values[i] ?? null
      return value === null ? NO_READING : formatValue(channel, value, digits)
    })
    return axis.cursors[name] === null ? [] : [{ name: `At ${name}`, cells }]
  })
  return [...READING_NAMES.map((name) => ({ name, cells: columns.map((column) => column[name]) })), ...cursorRows]
})
</script>

<template>
  <table aria-label="Measurements" :class="{ crowded: scope.lit.length >= ROOMY_CHANNELS }">
    <thead>
      <tr>
        <th :class="{ selection: axis.selection }">{{ axis.selection ? 'A to B' : 'In view' }}</th>
        <th
          v-for="{ index, channel, color } in scope.lit"
          :key="index"
          class="clipped"
          :title="nameOf(channel)"
          :style="{ color }"
        >
          {{ nameOf(channel) }}
        </th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="{ name, cells } in rows" :key="name">
        <th scope="row" class="muted">{{ name }}</th>
        <td v-for="(text, i) in cells" :key="i">{{ text }}</td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  flex: none;
  width: 100%;
  border-collapse: collapse;
  table-layout: fixed;
  white-space: nowrap;
  user-select: text;
}
.crowded {
  font-size: 11px;
}
th,
td {
  padding: 1px 0;
  text-align: right;
}
th:first-child {
  width: 6.2em;
  text-align: left;
}
thead th + th {
  padding-left: 4px;
}
thead th {
  border-bottom: 1px solid var(--border);
  font-weight: 600;
}
tbody th {
  font-weight: 400;
}
.selection {
  color: var(--cursor);
}
</style>
