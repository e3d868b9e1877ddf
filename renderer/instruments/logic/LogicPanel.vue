<script setup lang="ts">
import { ChevronLeft, ChevronRight, Download } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { saveExport } from '../../bench/files'
import { useNotices } from '../../bench/notices'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import CommandButton from '../../ui/CommandButton.vue'
import { useCommands } from '../../ui/commands'
import InstrumentFrame from '../InstrumentFrame.vue'
import LaneLabel from './LaneLabel.vue'
import LogicLanes from './LogicLanes.vue'
import { useProbes } from './probes'

const axis = useAxis()
const bench = useBench()
const notices = useNotices()
const probes = useProbes()
const picked = ref('')
const exporting = ref(false)
const selected = computed(() => (probes.pins.includes(picked.value) ? picked.value : probes.pins.at(0)))
/** Labels keep their order in the document while lanes move, since moving an element would end its drag. */
const labels = computed(() => probes.pins.toSorted())

watch(
  () => bench.firmwareKey,
  () => (picked.value = ''),
)

function selectLane(step: number): void {
  picked.value = probes.pins[probes.pins.indexOf(selected.value ?? '') + step] ?? picked.value
}

async function goToEdge(direction: 'earlier' | 'later'): Promise<void> {
  const pin = selected.value
  if (!pin) return
  const at = axis.searchStart(direction)
  const { before, after } = await bench.request('edgesNear', { pin, at, count: 2 })
  const edge = direction === 'later' ? after.find((near) => near.at > at) : before.findLast((near) => near.at < at)
  if (edge) axis.goTo(edge.at)
  else notices.show('note', `${pin} has no ${direction} edge.`)
}

useCommands({
  previousLane: () => selectLane(-1),
  nextLane: () => selectLane(1),
  previousEdge: () => goToEdge('earlier'),
  nextEdge: () => goToEdge('later'),
  async exportVcd() {
    if (exporting.value) return
    exporting.value = true
    await bench
      .request('exportVcd', { ...axis.selection })
      .then(saveExport)
      .finally(() => (exporting.value = false))
  },
})
</script>

<template>
  <InstrumentFrame title="Logic">
    <template #tools>
      <template v-if="selected">
        <CommandButton command="previousEdge" :icon="ChevronLeft" />
        <span class="muted">Edges of {{ selected }}</span>
        <CommandButton command="nextEdge" :icon="ChevronRight" />
      </template>
      <CommandButton class="end" command="exportVcd" :icon="Download">
        {{ exporting ? 'Exporting…' : axis.selection ? 'VCD of A to B' : 'VCD' }}
      </CommandButton>
    </template>
    <template #gutter>
      <ul class="column" aria-label="Lanes">
        <LaneLabel
          v-for="pin in labels"
          :key="pin"
          :pin="pin"
          :selected="pin === selected"
          :style="{ order: probes.pins.indexOf(pin) }"
          @pointerdown="picked = pin"
        />
      </ul>
    </template>
    <LogicLanes @select="picked = $event" />
  </InstrumentFrame>
</template>
