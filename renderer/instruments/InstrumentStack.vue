<script setup lang="ts">
import { computed } from 'vue'
import { z } from 'zod'
import TimeControls from '../time/TimeControls.vue'
import TimeOverview from '../time/TimeOverview.vue'
import TimeRuler from '../time/TimeRuler.vue'
import PaneSplitter from '../ui/PaneSplitter.vue'
import { usePreference } from '../ui/preference'
import { INSTRUMENTS } from './registry'

const FIRST_HEIGHT = 200

const chosen = usePreference('instruments', z.array(z.string()), [INSTRUMENTS[0].id])
/** The top instrument has no height of its own: it takes what the others leave. */
const heights = usePreference('instrumentHeights', z.record(z.string(), z.number()), {})
const shown = computed(() => INSTRUMENTS.filter(({ id }) => chosen.value.includes(id)))

function toggle(id: string): void {
  chosen.value = chosen.value.includes(id) ? chosen.value.filter((other) => other !== id) : [...chosen.value, id]
}
</script>

<template>
  <div class="column grow">
    <div class="bar instruments">
      <button
        v-for="{ id, title } in INSTRUMENTS"
        :key="id"
        class="flat"
        :title="`Show or hide ${title}`"
        :aria-pressed="chosen.includes(id)"
        @click="toggle(id)"
      >
        {{ title }}
      </button>
      <TimeControls />
    </div>
    <TimeRuler />
    <template v-for="({ id, title, panel }, index) in shown" :key="id">
      <PaneSplitter
        v-if="index > 0"
        pane="below"
        :label="`Height of ${title}`"
        :least="90"
        :model-value="heights[id] ?? FIRST_HEIGHT"
        @update:model-value="heights[id] = $event"
      />
      <div class="column instrument" :style="{ flex: index > 0 ? `0 1 ${heights[id] ?? FIRST_HEIGHT}px` : '1 1 90px' }">
        <component :is="panel" />
      </div>
    </template>
    <p v-if="shown.length === 0" class="placeholder">Choose an instrument above.</p>
    <TimeOverview />
  </div>
</template>

<style scoped>
.instruments {
  padding-left: 4px;
}
.instrument {
  min-height: 60px;
}
</style>
