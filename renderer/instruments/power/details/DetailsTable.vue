<!-- A table whose first column names things, with a bar under each row that has a share of the whole. -->
<script setup lang="ts">
import { computed, ref } from 'vue'

export interface Row {
  readonly name: string
  readonly cells: readonly (string | { readonly text: string; readonly title?: string; readonly color?: string })[]
  /** From 0 to 1. */
  readonly share?: number
  readonly color?: string
  /** A second line under the name. */
  readonly note?: string
}

const FIRST_ROWS = 8
/** Fewer rows than this are not worth a button. */
const FEWEST_HIDDEN = 3

const props = defineProps<{ heads: readonly string[]; widths: readonly number[]; rows: readonly Row[] }>()
const showAll = ref(false)
const long = computed(() => props.rows.length >= FIRST_ROWS + FEWEST_HIDDEN)
const shown = computed(() =>
  props.rows.slice(0, long.value && !showAll.value ? FIRST_ROWS : undefined).map((row) => ({
    ...row,
    cells: row.cells.map((cell) => (typeof cell === 'string' ? { text: cell } : cell)),
  })),
)
</script>

<template>
  <table :aria-label="heads[0]">
    <thead>
      <tr>
        <th v-for="(head, index) in heads" :key="index" :style="index > 0 ? { width: `${widths[index - 1]}px` } : {}">
          {{ head }}
        </th>
      </tr>
    </thead>
    <tbody>
      <tr
        v-for="({ name, cells, share, color, note }, row) in shown"
        :key="row"
        :style="{ '--share': share, '--bar': color }"
      >
        <th scope="row" :title="name">
          <div class="name clipped">{{ name }}</div>
          <div v-if="note" class="note muted">{{ note }}</div>
        </th>
        <td v-for="(cell, index) in cells" :key="index" :title="cell.title" :style="{ color: cell.color }">
          {{ cell.text }}
        </td>
      </tr>
    </tbody>
  </table>
  <button v-if="long" class="more" @click="showAll = !showAll">
    {{ showAll ? 'Show fewer' : `Show all ${rows.length}` }}
  </button>
</template>

<style scoped>
table {
  flex: none;
  width: 100%;
  border-collapse: collapse;
  table-layout: fixed;
  user-select: text;
}
th,
td {
  padding: 2px 0 3px;
  font-weight: 400;
  text-align: right;
  vertical-align: top;
}
td {
  white-space: nowrap;
}
th:first-child {
  text-align: left;
}
thead th {
  border-bottom: 1px solid var(--border);
  color: var(--muted);
  font-size: 11px;
  white-space: nowrap;
}
thead th:first-child {
  color: var(--text);
  font-weight: 600;
}
tbody tr {
  --fill: var(--bar, var(--accent));
  background: linear-gradient(var(--fill), var(--fill)) left bottom / calc(var(--share, 0) * 100%) 2px no-repeat;
}
/* A phrase wraps, and a long symbol is cut short. */
.name {
  white-space: normal;
}
.note,
.more {
  font-size: 11px;
}
.more {
  margin-top: -6px;
  color: var(--accent);
}
</style>
