<!-- The line above a table: what it is of, and the button that saves all tables. -->
<script setup lang="ts">
import { Download } from '@lucide/vue'
import { saveFile } from '../../../bench/files'
import { useNotices } from '../../../bench/notices'
import { useBench } from '../../../bench/store'
import { useAxis } from '../../../time/axis'
import IconButton from '../../../ui/IconButton.vue'
import { tablesCsv } from '../tables-csv'

const axis = useAxis()
const bench = useBench()
const notices = useNotices()

async function save(): Promise<void> {
  const [figures, code] = await Promise.all([
    bench.request('powerFigures', { range: axis.selection ?? undefined }),
    bench.request('powerByCode', {}),
  ])
  if (!figures) throw new Error('CSV export: nothing is recorded in that range')
  const stem = bench.session?.firmware?.name.replace(/\.[^.]*$/, '')
  saveFile(`${stem}-power.csv`, new Blob([tablesCsv(figures, code)]))
}
</script>

<template>
  <div class="caption">
    <p class="muted grow"><slot /></p>
    <IconButton :icon="Download" label="Export the tables as CSV" @click="save().catch(notices.report)">CSV</IconButton>
  </div>
</template>
