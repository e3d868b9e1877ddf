<!-- What has changed since the baseline. -->
<script setup lang="ts">
import { Bookmark, X } from '@lucide/vue'
import { computed } from 'vue'
import { useBench } from '../../../bench/store'
import { useAxis } from '../../../time/axis'
import CommandButton from '../../../ui/CommandButton.vue'
import IconButton from '../../../ui/IconButton.vue'
import { formatDuration, formatSi } from '../../../ui/units'
import { useBaseline } from '../baseline'
import { formatLife, lifeOf } from '../battery'
import { formatChange, functionPairs, modePairs, type Pair, trendOf, wakeUpPairs } from '../compare'
import { formatCount, lengthOf, meanOf } from '../figures'
import { usePower } from '../store'
import DetailsTable, { type Row } from './DetailsTable.vue'

const TRENDS = ['var(--good)', 'var(--muted)', 'var(--error)']

const axis = useAxis()
const baseline = useBaseline()
const bench = useBench()
const power = usePower()

/** How much of the baseline's time the present run has been through, from 0 to 1. */
const covered = computed(() => {
  const { kept, reached } = baseline
  return kept ? Math.max(0, reached - kept.figures.from) / lengthOf(kept.figures) : 0
})

/** `worse` is the direction of a change for the worse. */
function rowOf(pair: Pair, format: (value: number) => string, worse = 1): Row {
  // Until the runs are alike, a change is neither good nor bad.
  const change = { text: formatChange(pair), color: TRENDS[1 + (covered.value < 1 ? 0 : worse * trendOf(pair))] }
  return {
    name: pair.name,
    cells: [...[pair.before, pair.after].map((value) => (value ? format(value) : '–')), change],
  }
}

function currentRow(pair: Pair): Row {
  return rowOf(pair, (amps) => formatSi(amps, 'A'))
}

const tables = computed(() => {
  const { kept, present, presentCode } = baseline
  if (!kept || !present || !presentCode) return []
  const [before, after] = [meanOf(kept.figures), meanOf(present)]
  const life = { name: 'Battery', before: lifeOf(power.cell, before), after: lifeOf(power.cell, after) }
  const [boardBefore, boardAfter] = [kept.figures, present].map((run) => run.boardCoulombs / lengthOf(run))
  return Object.entries({
    Overall: [
      currentRow({ name: 'Mean', before, after }),
      currentRow({ name: 'Peak', before: kept.figures.peakAmps, after: present.peakAmps }),
      rowOf(life, formatLife, -1),
      ...(boardBefore + boardAfter > 0 ? [currentRow({ name: 'Board', before: boardBefore, after: boardAfter })] : []),
    ],
    'Mode adds': modePairs(kept.figures, present).map(currentRow),
    'Wake-ups': wakeUpPairs(kept.figures, present).map((pair) => rowOf(pair, formatCount)),
    'Function adds': functionPairs(kept.code, presentCode).map(currentRow),
  }).filter(([, rows]) => rows.length > 0)
})

/** Whatever keeps the two from being alike. */
const cautions = computed(() => {
  const { kept, present } = baseline
  const { session } = bench
  if (!kept || !session) return []
  const { from, to } = kept.figures
  return [
    covered.value < 1 && `Provisional: this run has covered ${Math.floor(100 * covered.value)} % of that time.`,
    (present ? present.from - from > (to - from) / 1e6 : axis.keptFrom > from) &&
      'The capture has dropped some of that time from this run. Reload to compare all of it.',
    (kept.vdd !== session.vdd || kept.temperature !== session.temperature) &&
      `The baseline was kept at ${kept.vdd} V and ${kept.temperature} °C.`,
    kept.board !== session.board.title && `The baseline ran on another board: ${kept.board}.`,
  ].filter((caution) => caution !== false)
})
</script>

<template>
  <template v-if="baseline.kept">
    <div class="caption">
      <p class="muted grow selectable">
        {{ baseline.kept.firmware }}, {{ formatDuration(baseline.kept.figures.from) }} to
        {{ formatDuration(baseline.kept.figures.to) }}
      </p>
      <IconButton :icon="X" label="Forget the baseline" @click="baseline.forget" />
    </div>
    <p v-for="caution in cautions" :key="caution" class="hint caution">{{ caution }}</p>
    <DetailsTable
      v-for="[title, rows] in tables"
      :key="title"
      :heads="[title, 'Before', 'Now', 'Change']"
      :widths="[62, 68, 50]"
      :rows="rows"
    />
    <p v-if="baseline.presentCode" class="hint">
      Both runs are measured over that same time, but functions over their first
      {{ formatDuration(baseline.kept.code.seconds, 3) }} and {{ formatDuration(baseline.presentCode.seconds, 3) }}.
    </p>
  </template>
  <div v-else class="placeholder">
    <p>Keep this run, then rebuild your firmware or open another to see what has changed.</p>
    <CommandButton class="keep" command="keepBaseline" :icon="Bookmark">
      Keep {{ axis.selection ? 'the selection' : 'this run' }}
    </CommandButton>
  </div>
</template>

<style scoped>
.details .caution {
  color: var(--warning);
}
.keep {
  margin-top: 10px;
  background: var(--tint);
  color: var(--accent);
}
</style>
