<script setup lang="ts">
import { Download, Image, MoveVertical, WandSparkles } from '@lucide/vue'
import { refThrottled } from '@vueuse/core'
import { computed, useTemplateRef, watch } from 'vue'
import { useNotices } from '../../bench/notices'
import { useQuery } from '../../bench/query'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import CommandButton from '../../ui/CommandButton.vue'
import { keyLabel } from '../../ui/commands'
import { formatDuration, formatSi } from '../../ui/units'
import InstrumentFrame from '../InstrumentFrame.vue'
import ChannelRow from './ChannelRow.vue'
import { useScopeCommands } from './commands'
import { TIME_SCALES } from './scale'
import { topHertzAt } from './spectrum'
import SpectrumScreen from './SpectrumScreen.vue'
import { useScope, VIEWS } from './store'
import TimeScreen from './TimeScreen.vue'
import { type TriggerMode, useTrigger } from './trigger'
import XyScreen from './XyScreen.vue'

/** An input of the ADC that is no net becomes a node at its first sample, so the list is asked for now and then. */
const NODES_MS = 2000
const MODES: Record<TriggerMode, { name: string; title: string }> = {
  auto: { name: 'Auto', title: `Runs free while there is no edge (${keyLabel('triggerMode')})` },
  normal: { name: 'Normal', title: `Keeps the last edge until there is another (${keyLabel('triggerMode')})` },
  single: { name: 'Single', title: `Waits for the next edge and keeps it (${keyLabel('single')})` },
  roll: { name: 'Roll', title: `Scrolls with the present, with no trigger (${keyLabel('triggerMode')})` },
}

const axis = useAxis()
const bench = useBench()
const scope = useScope()
const frame = useTemplateRef('frame')
const { state, setMode } = useTrigger()
const { exporting } = useScopeCommands(setMode, () => frame.value?.$el.querySelector('.screen canvas'))

const calmNow = refThrottled(
  computed(() => axis.now),
  NODES_MS,
)
const nodes = useQuery('scopeNodes', () => (calmNow.value >= 0 ? {} : null))
const timeScale = computed(() => Number(axis.ticks.step.toPrecision(3)))
const timeScales = computed(() => [...new Set([...TIME_SCALES, timeScale.value])])
const xy = computed(() => ({ x: scope.numbered(scope.setup.xy.x), y: scope.numbered(scope.setup.xy.y) }))

function timeScaleText(step: number): string {
  return scope.view === 'FFT' ? `to ${formatSi(topHertzAt(step), 'Hz')}` : `${formatDuration(step)}/div`
}

// A view that the user has put somewhere stays there when the scope opens.
watch(
  () => bench.firmwareKey,
  () => {
    const { secondsPerDivision } = scope.setup
    if (axis.mode !== 'live') return
    if (secondsPerDivision) scope.setTimeScale(secondsPerDivision)
    else if (scope.lit.length === 0 && bench.alive) scope.autoset().catch(useNotices().report)
  },
  { immediate: true, flush: 'post' },
)
</script>

<template>
  <InstrumentFrame ref="frame" title="Scope">
    <template #tools>
      <span class="state" :class="state" role="status" aria-label="Trigger state">{{ state }}</span>
      <button
        v-for="({ name, title }, mode) in MODES"
        :key="mode"
        class="flat"
        :title="title"
        :aria-pressed="scope.setup.trigger.mode === mode"
        @click="setMode(mode)"
      >
        {{ name }}
      </button>
      <span class="divider" />
      <select
        aria-label="Time per division"
        :value="timeScale"
        @change="scope.setTimeScale(Number(($event.target as HTMLSelectElement).value))"
      >
        <option v-for="step in timeScales" :key="step" :value="step">{{ timeScaleText(step) }}</option>
      </select>
      <CommandButton command="autoset" :icon="WandSparkles"><span class="word">Autoset</span></CommandButton>
      <CommandButton command="levelCursors" :icon="MoveVertical" :aria-pressed="scope.levelCursors !== null" />
      <span class="end" />
      <button
        v-for="view in VIEWS"
        :key="view"
        class="flat"
        :title="`${view} (${keyLabel('scopeView')})`"
        :aria-pressed="scope.view === view"
        @click="scope.view = view"
      >
        {{ view }}
      </button>
      <span class="divider" />
      <CommandButton command="exportPicture" :icon="Image"><span class="word">PNG</span></CommandButton>
      <CommandButton command="exportScope" :icon="Download">
        <span class="word">{{ exporting ? 'Exporting…' : axis.selection ? 'CSV of A to B' : 'CSV' }}</span>
      </CommandButton>
    </template>
    <template #gutter>
      <ul aria-label="Channels">
        <ChannelRow v-for="(_, index) in scope.slots" :key="index" :index="index" :nodes="nodes ?? []" />
      </ul>
    </template>
    <p v-if="!scope.selected || !xy.x || !xy.y" class="placeholder">
      Choose a pin or a node for a channel, or let Autoset (<kbd>{{ keyLabel('autoset') }}</kbd
      >) find the signals that move.
    </p>
    <TimeScreen v-else-if="scope.view === 'Time'" />
    <SpectrumScreen v-else-if="scope.view === 'FFT'" :of="scope.selected" />
    <XyScreen v-else :x="xy.x" :y="xy.y" />
  </InstrumentFrame>
</template>

<style scoped>
section {
  container-type: inline-size;
}
/* The list takes the height that the screen has, so that it never makes the screen scroll. */
ul {
  height: 100%;
  overflow: hidden auto;
  container-type: size;
}
/* In the room that the title leaves. */
.state {
  flex: none;
  width: 96px;
  margin: 0 4px 0 -104px;
  color: var(--muted);
  font-size: 11px;
  text-align: right;
}
.Triggered,
.Caught {
  color: var(--good);
}
.Armed,
.Waiting,
.Untriggered {
  color: var(--warning);
}
@container (width < 900px) {
  .word {
    display: none;
  }
}
</style>
