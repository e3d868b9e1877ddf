<!-- The headline figures of the selection, or of the whole run. -->
<script setup lang="ts">
import { computed } from 'vue'
import type { Figures } from '../../../preload/instruments/power'
import { formatDuration, formatSi } from '../../ui/units'
import { formatLife, lifeOf, nameOfCell } from './battery'
import { lengthOf, meanOf } from './figures'
import { usePower } from './store'

const UNKNOWN_TITLE = 'At most, by assumption: what the datasheet has no figure for, such as floating inputs'

const props = defineProps<{ figures: Figures }>()
const power = usePower()

const rows = computed(() => {
  const { figures } = props
  const { peakAmps, coulombs, joules, boardCoulombs, unknownCoulombs } = figures
  return [
    ['Peak', formatSi(peakAmps, 'A'), 'The highest current of the chip'],
    ['Charge', formatSi(coulombs, 'C'), `${formatSi(coulombs / 3600, 'Ah')} taken by the chip`],
    ['Energy', formatSi(joules, 'J'), 'Taken by the chip'],
    ['Time', formatDuration(lengthOf(figures), 3), 'What these figures are of'],
    ['Battery', formatLife(lifeOf(power.cell, meanOf(figures))), `Life of ${nameOfCell(power.cell) ?? 'your cell'}`],
    ['Board', formatSi(boardCoulombs / lengthOf(figures), 'A'), 'The mean of LEDs and resistors, not counted above'],
    ...(unknownCoulombs > 0
      ? [['Maybe', `+${formatSi(unknownCoulombs / lengthOf(figures), 'A', 2)}`, UNKNOWN_TITLE]]
      : []),
  ]
})
</script>

<template>
  <dl role="group" aria-label="Power figures">
    <div class="mean">
      <dt :class="power.scope === 'Selection' ? 'selected' : 'muted'">{{ power.scope }} mean</dt>
      <dd>{{ formatSi(meanOf(figures), 'A') }}</dd>
    </div>
    <div v-for="[name, text, title] in rows" :key="name" class="figure" :title="title">
      <dt class="muted">{{ name }}</dt>
      <dd class="clipped">{{ text }}</dd>
    </div>
  </dl>
</template>

<style scoped>
/* A row that a low panel has no room for wraps out of sight, rather than being cut in half. */
dl {
  display: flex;
  flex-flow: column wrap;
  gap: 0 20px;
  padding: 5px 0 0 10px;
  overflow: hidden;
  font-size: 11px;
  white-space: nowrap;
  user-select: text;
}
dl > div {
  width: 100%;
}
.mean dd {
  margin-bottom: 3px;
  color: var(--accent);
  font-size: 20px;
  font-weight: 600;
  line-height: 1.2;
}
.selected {
  color: var(--cursor);
}
.figure {
  display: flex;
  gap: 4px;
  justify-content: space-between;
}
</style>
