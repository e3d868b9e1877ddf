<script setup lang="ts">
import { computed } from 'vue'
import { usePins } from '../../board/pins'
import { NO_READING, readingsOf } from './readings'
import { formatValue, SCALES } from './scale'
import { useScope } from './store'

const props = defineProps<{ index: number; nodes: readonly string[] }>()
const pins = usePins()
const scope = useScope()
const channel = computed(() => scope.slots[props.index])

/** The present source is always there, even on a board that lacks it. */
const groups = computed<Record<string, readonly string[]>>((before) => {
  const names = pins.all.map(({ pin }) => pin)
  const source = channel.value?.source
  const missing = source && !names.includes(source) && !props.nodes.includes(source) ? [source] : []
  const next = { 'Inside the chip': [...props.nodes, ...missing], Pins: names }
  // Pins are polled, and an open list must not be drawn again each time.
  return before && JSON.stringify(before) === JSON.stringify(next) ? before : next
})
const scales = computed(() =>
  channel.value ? [...new Set([...SCALES[channel.value.show], channel.value.perDivision])].sort((a, b) => a - b) : [],
)

const headline = computed(() => {
  if (!channel.value) return ''
  const measured = scope.measuredOn(channel.value)
  const readings = readingsOf(channel.value, measured)
  const what = channel.value.show === 'duty' ? 'Duty: ' : ''
  if (readings.Frequency !== NO_READING) return `${what}${readings.Frequency}, ${readings['Peak to peak']} p-p`
  return measured ? `${what}${measured.max > measured.min ? 'mean ' : ''}${readings.Mean}` : NO_READING
})

function chosen({ target }: Event): string {
  return (target as HTMLSelectElement).value
}
</script>

<template>
  <li
    :aria-label="`Channel ${index + 1}`"
    :aria-current="scope.selected?.index === index"
    :class="{ off: !channel }"
    :style="{ '--channel': scope.colorOf(index) }"
    @pointerdown="channel && (scope.picked = index)"
    @focusin="channel && (scope.picked = index)"
  >
    <div class="row">
      <b>{{ index + 1 }}</b>
      <select
        class="source grow"
        aria-label="Source"
        :value="channel?.source ?? ''"
        @change="scope.connect(index, chosen($event))"
      >
        <option value="">off</option>
        <optgroup v-for="(names, title) in groups" :key="title" :label="title">
          <option v-for="name in names" :key="name">{{ name }}</option>
        </optgroup>
      </select>
      <select
        v-if="channel"
        class="scale"
        aria-label="Per division"
        title="Per division ([ and ])"
        :value="channel.perDivision"
        @change="scope.setScale(channel, Number(chosen($event)))"
      >
        <option v-for="step in scales" :key="step" :value="step">{{ formatValue(channel, step) }}</option>
      </select>
    </div>
    <p v-if="channel" class="clipped muted">{{ headline }}</p>
  </li>
</template>

<style scoped>
li {
  padding: 2px 4px 2px 10px;
  border-bottom: 1px solid var(--border);
  box-shadow: inset 3px 0 var(--channel);
}
li[aria-current='true'] {
  background: var(--raised);
}
.row {
  gap: 2px;
  align-items: center;
}
b,
.source {
  color: var(--channel);
  font-weight: 600;
}
select {
  height: 20px;
  padding: 0;
  border-color: transparent;
  background: inherit;
}
/* Arrows would leave no room for the names of the nodes. */
li:not(.off) select {
  padding: 0 3px;
  appearance: none;
  cursor: pointer;
}
.scale {
  text-align: right;
}
li:hover select,
li[aria-current='true'] select {
  border-color: var(--border);
}
option,
optgroup {
  background: var(--plot);
  color: var(--text);
}
.off {
  box-shadow: none;
}
.off .source {
  color: var(--muted);
  font-weight: 400;
}
p {
  padding-left: 14px;
  font-size: 11px;
  line-height: 14px;
}
@container (height < 156px) {
  p {
    display: none;
  }
}
</style>
