<script setup lang="ts">
import { Bookmark, ChevronLeft, ChevronRight, Download } from '@lucide/vue'
import { clamp, useElementSize } from '@vueuse/core'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { POWER_MODES } from '../../../preload/names'
import { saveExport } from '../../bench/files'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import TimeSurface from '../../time/TimeSurface.vue'
import CommandButton from '../../ui/CommandButton.vue'
import { keyLabel, useCommands } from '../../ui/commands'
import { formatSi } from '../../ui/units'
import InstrumentFrame from '../InstrumentFrame.vue'
import { useInstruments } from '../shown'
import { useBaseline } from './baseline'
import CurrentChart from './CurrentChart.vue'
import ModeBand from './ModeBand.vue'
import ModeTag from './ModeTag.vue'
import PointerReadout from './PointerReadout.vue'
import PowerFigures from './PowerFigures.vue'
import { usePower } from './store'
import { useTrace } from './trace'
import WakeUpMarkers from './WakeUpMarkers.vue'

/** How far above the trace's floor the pointer means a spike. */
const ABOVE_PIXELS = 8

const axis = useAxis()
const baseline = useBaseline()
const bench = useBench()
const instruments = useInstruments()
const power = usePower()
const ticks = useTemplateRef('ticks')
const { height } = useElementSize(ticks)
const { view, scale } = useTrace(height)
/** Where the pointer is in the plot, from 0 at the top to 1 at the bottom; null while it is elsewhere. */
const level = ref<number | null>(null)
const exporting = ref(false)

const legend = computed(() =>
  POWER_MODES.filter((mode) => view.value.stretches.some((stretch) => stretch.mode === mode || stretch.also === mode)),
)

function point({ clientY, currentTarget }: PointerEvent): void {
  const plot = (currentTarget as Element).getBoundingClientRect()
  level.value = clamp((clientY - plot.top) / plot.height, 0, 1)
  const floor = view.value.columns.min[Math.floor(axis.pointerX ?? 0)]
  const above = (ticks.value?.getBoundingClientRect().bottom ?? 0) - clientY
  power.seekingPeak = above > scale.value.heightOf(floor) * height.value + ABOVE_PIXELS
}

function leave(): void {
  level.value = null
  power.seekingPeak = false
  axis.magnets = []
}

// A cursor snaps to an end of the state under the pointer. In a narrow state it takes the start, which is part of it.
watch(
  () => power.breakdown,
  (state) => {
    if (level.value === null || !state) return
    const narrow = state.to === null || state.to - state.from < ABOVE_PIXELS * axis.secondsPerPixel
    axis.magnets = narrow ? [state.from] : [state.from, state.to]
  },
)

useCommands({
  currentAxis: () => (power.logarithmic = !power.logarithmic),
  previousWakeUp: () => power.showWakeUp(axis.searchStart('earlier'), 'earlier'),
  nextWakeUp: () => power.showWakeUp(axis.searchStart('later'), 'later'),
  async keepBaseline() {
    await baseline.keep()
    instruments.pickedDetails = 'Baseline'
  },
  async exportCurrent() {
    if (exporting.value) return
    exporting.value = true
    await bench
      .request('exportPower', { ...axis.selection })
      .then(saveExport)
      .finally(() => (exporting.value = false))
  },
})
</script>

<template>
  <InstrumentFrame title="Power">
    <template #tools>
      <CommandButton command="previousWakeUp" :icon="ChevronLeft" />
      <span class="muted">Wake-ups</span>
      <CommandButton command="nextWakeUp" :icon="ChevronRight" />
      <ul class="legend grow" aria-label="Legend">
        <li v-for="mode in legend" :key="mode"><ModeTag :mode="mode" /></li>
        <li v-if="baseline.kept" class="ghost muted">Baseline</li>
      </ul>
      <button
        v-for="(logarithmic, name) in { Log: true, Linear: false }"
        :key="name"
        class="flat"
        :title="`${name} axis (${keyLabel('currentAxis')})`"
        :aria-pressed="power.logarithmic === logarithmic"
        @click="power.logarithmic = logarithmic"
      >
        {{ name }}
      </button>
      <span class="divider" />
      <CommandButton command="keepBaseline" :icon="Bookmark">Keep</CommandButton>
      <CommandButton command="exportCurrent" :icon="Download">
        {{ exporting ? 'Exporting…' : axis.selection ? 'CSV of A to B' : 'CSV' }}
      </CommandButton>
    </template>
    <template #gutter>
      <div class="side">
        <PowerFigures v-if="power.figures" class="figures" :figures="power.figures" />
        <ul ref="ticks" class="ticks muted" aria-label="Axis of current">
          <li v-for="amps in scale.ticks" :key="amps" :style="{ bottom: `${100 * scale.heightOf(amps)}%` }">
            {{ formatSi(amps, 'A') }}
          </li>
        </ul>
      </div>
    </template>
    <TimeSurface class="plot" @pointermove="point" @pointerleave="leave">
      <WakeUpMarkers class="markers" :view="view" />
      <CurrentChart class="chart" :view="view" :scale="scale" />
      <ModeBand class="band" :view="view" />
      <PointerReadout
        v-if="
          level !== null && power.breakdown && axis.pointerX !== null && axis.timeAt(axis.pointerX) <= axis.filledTo
        "
        :breakdown="power.breakdown"
        :view="view"
        :x="axis.pointerX"
        :level="level"
      />
    </TimeSurface>
  </InstrumentFrame>
</template>

<style scoped>
.side,
.plot {
  --markers: 21px;
  --band: 17px;
}
.side {
  position: relative;
  height: 100%;
}
.figures {
  position: absolute;
  inset: 0 54px 0 0;
}
.ticks {
  position: absolute;
  inset: var(--markers) 0 var(--band);
  font-size: 10px;
  pointer-events: none;
}
.ticks li {
  position: absolute;
  right: 5px;
  transform: translateY(50%);
}
.markers {
  height: var(--markers);
}
.chart {
  position: absolute;
  inset: var(--markers) 0 var(--band);
}
.band {
  position: absolute;
  bottom: 0;
  width: 100%;
  height: var(--band);
}
.legend {
  display: flex;
  flex-wrap: wrap;
  gap: 0 12px;
  height: 24px;
  margin-left: 10px;
  overflow: hidden;
  font-size: 11px;
  line-height: 24px;
}
.ghost {
  padding-left: 17px;
  background: linear-gradient(var(--muted), var(--muted)) left center / 12px 1px no-repeat;
}
</style>
