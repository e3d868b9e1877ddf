<script setup lang="ts">
import { computed } from 'vue'
import { useNotices } from '../../../bench/notices'
import NumberField from '../../../ui/NumberField.vue'
import { formatDuration, formatSi } from '../../../ui/units'
import { CELLS, formatLife, leakOf, lifeOf, nameOfCell } from '../battery'
import { lengthOf, meanOf } from '../figures'
import { usePower } from '../store'
import DetailsTable from './DetailsTable.vue'

const MOST_MILLIAMP_HOURS = 1_000_000

const notices = useNotices()
const power = usePower()

/** Each row adds to the one before. */
const rows = computed(() => {
  const { figures, cell } = power
  if (!figures) return []
  const { coulombs, boardCoulombs, unknownCoulombs } = figures
  let amps = 0
  return Object.entries({ Chip: coulombs, '+ board': boardCoulombs, '+ assumed worst': unknownCoulombs })
    .filter(([name, charge]) => name === 'Chip' || charge > 0)
    .map(([name, charge]) => {
      amps += charge / lengthOf(figures)
      return { name, cells: [formatSi(amps, 'A'), formatLife(lifeOf(cell, amps))] }
    })
})

function choose({ target }: Event): void {
  const { milliampHours, percentPerYear } = CELLS[(target as HTMLSelectElement).selectedIndex]
  power.cell = { milliampHours, percentPerYear }
}

function setCapacity(value: number): void {
  if (value > 0 && value <= MOST_MILLIAMP_HOURS) power.cell.milliampHours = value
  else notices.show('error', `Capacity: ${value} mAh must be above 0 and at most ${MOST_MILLIAMP_HOURS} mAh`)
}

function setSelfDischarge(value: number): void {
  if (value >= 0 && value <= 100) power.cell.percentPerYear = value
  else notices.show('error', `Self-discharge: ${value} % a year is outside 0 to 100 %`)
}
</script>

<template>
  <div v-if="power.figures">
    <p class="muted">
      At the mean of the {{ power.scope.toLowerCase() }}, {{ formatDuration(lengthOf(power.figures)) }}
    </p>
    <p class="headline">
      <b aria-label="Battery life">{{ formatLife(lifeOf(power.cell, meanOf(power.figures))) }}</b>
      <span class="muted">for the chip alone</span>
    </p>
  </div>
  <div class="form">
    <span class="muted">Cell</span>
    <select aria-label="Cell" :value="nameOfCell(power.cell) ?? ''" @change="choose">
      <option v-for="{ name } in CELLS" :key="name">{{ name }}</option>
      <option value="" hidden>Your own</option>
    </select>
    <span class="muted">Capacity</span>
    <NumberField :value="power.cell.milliampHours" label="Capacity" unit="mAh" @commit="setCapacity" />
    <span class="muted">Self-discharge</span>
    <NumberField
      :value="power.cell.percentPerYear"
      label="Self-discharge"
      :unit="`% a year, or ${formatSi(leakOf(power.cell), 'A', 2)}`"
      @commit="setSelfDischarge"
    />
  </div>
  <DetailsTable v-if="rows.length > 1" :heads="['Load', 'Mean', 'Life']" :widths="[64, 92]" :rows="rows" />
  <p class="hint">
    The cells' figures are typical assumptions. Cold, pulses and the cut-off voltage all shorten a real life. Select
    whole periods to leave out the start-up.
  </p>
</template>

<style scoped>
.form {
  display: grid;
  grid-template-columns: auto 1fr;
  gap: 5px 10px;
  align-items: center;
  white-space: nowrap;
}
.form :deep(input) {
  width: 54px;
}
</style>
