<script setup lang="ts">
import { Activity } from '@lucide/vue'
import { computed } from 'vue'
import type { PinLevel, PinState } from '../../preload/protocol'
import { useBench } from '../bench/store'
import { useProbes } from '../instruments/logic/probes'
import IconButton from '../ui/IconButton.vue'
import NumberField from '../ui/NumberField.vue'
import { formatSi } from '../ui/units'
import { usePins } from './pins'

// The fields come one by one, so that a poll redraws only the rows that changed.
const props = defineProps<{
  pin: string
  function: string
  level: PinState['level']
  volts: number | null
  driven: PinLevel
}>()
const bench = useBench()
const pins = usePins()
const probes = useProbes()
const color = computed(() => probes.colorOf(props.pin))

function drive(level: PinLevel): void {
  void bench.act('drive', { pin: props.pin, level })
}

function choose({ target }: Event): void {
  const choice = (target as HTMLSelectElement).value as '0' | '1' | 'z' | 'volts'
  drive(choice === 'volts' ? (bench.session?.vdd ?? 0) / 2 : choice)
}
</script>

<template>
  <li :aria-label="pin">
    <IconButton
      class="probe"
      :icon="Activity"
      :label="`Probe ${pin}`"
      :aria-pressed="Boolean(color)"
      :style="{ color }"
      @click="probes.toggle(pin)"
    />
    <b>{{ pin }}</b>
    <span class="clipped grow" :title="props.function">
      <span v-if="pins.partOn(pin)" class="part">{{ pins.partOn(pin) }}</span>
      <span :class="{ muted: props.function === 'analog' }">{{ props.function }}</span>
    </span>
    <NumberField
      v-if="typeof driven === 'number'"
      :value="driven"
      :label="`Volts on ${pin}`"
      unit="V"
      @commit="drive"
    />
    <span class="level" :data-level="level" :title="volts === null ? 'Floating' : formatSi(volts, 'V')">
      {{ level.toUpperCase() }}
    </span>
    <select
      :class="{ idle: driven === 'z' }"
      :aria-label="`Drive ${pin}`"
      :title="`Drive ${pin} from outside`"
      :value="typeof driven === 'number' ? 'volts' : driven"
      :disabled="!bench.alive"
      @change="choose"
    >
      <option value="z">off</option>
      <option value="0">0</option>
      <option value="1">1</option>
      <option value="volts">V</option>
    </select>
  </li>
</template>

<style scoped>
li {
  display: flex;
  gap: 5px;
  align-items: center;
  height: 24px;
  padding: 0 6px 0 4px;
}
li:hover {
  background: var(--raised);
}
.probe[aria-pressed='false'] {
  color: var(--muted);
  opacity: 0.55;
}
.probe[aria-pressed='true']:enabled {
  background: none;
}
b {
  width: 34px;
  font-weight: 600;
}
.part {
  margin-right: 5px;
  color: var(--accent);
}
.level {
  width: 18px;
  border-radius: 3px;
  font-size: 11px;
  font-weight: 600;
  text-align: center;
}
.level[data-level='1'] {
  background: color-mix(in srgb, var(--good) 22%, transparent);
  color: var(--good);
}
.level[data-level='0'] {
  background: var(--border);
}
.level[data-level='z'] {
  color: var(--muted);
}
select {
  width: 44px;
  height: 20px;
  border-color: var(--accent);
}
.idle {
  border-color: transparent;
  background: var(--panel);
  color: var(--muted);
}
</style>
