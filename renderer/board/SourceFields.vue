<script setup lang="ts">
import type { SourceSetting } from '../../preload/signals'
import { useBench } from '../bench/store'
import SiField from '../ui/SiField.vue'

const props = defineProps<{ pin: string; source: Exclude<SourceSetting, { kind: 'file' }> }>()
const bench = useBench()

function change(fields: object): void {
  void bench.act('setSource', { pin: props.pin, source: { ...props.source, ...fields } })
}
</script>

<template>
  <template v-if="source.kind === 'dc'">
    <SiField label="Voltage" unit="V" :value="source.volts" @commit="change({ volts: $event })" />
    <input
      class="wide"
      type="range"
      min="0"
      step="0.01"
      :max="bench.session?.vdd"
      :aria-label="`Volts on ${pin}`"
      :value="source.volts"
      @input="change({ volts: ($event.target as HTMLInputElement).valueAsNumber })"
    />
  </template>
  <template v-else-if="source.kind === 'noise'">
    <SiField label="Rate" unit="Hz" :value="source.hertz" @commit="change({ hertz: $event })" />
    <SiField label="RMS" unit="V" :value="source.rms" @commit="change({ rms: $event })" />
    <SiField label="Offset" unit="V" :value="source.offset" @commit="change({ offset: $event })" />
    <SiField label="Seed" unit="" :value="source.seed" @commit="change({ seed: $event })" />
  </template>
  <template v-else>
    <SiField label="Frequency" unit="Hz" :value="source.hertz" @commit="change({ hertz: $event })" />
    <SiField label="Peak to peak" unit="V" :value="source.peakToPeak" @commit="change({ peakToPeak: $event })" />
    <SiField label="Offset" unit="V" :value="source.offset" @commit="change({ offset: $event })" />
    <SiField label="Phase" unit="°" :value="source.degrees ?? 0" @commit="change({ degrees: $event })" />
    <SiField
      v-if="source.kind === 'square'"
      label="Duty"
      unit="%"
      :value="(source.duty ?? 0.5) * 100"
      @commit="change({ duty: $event / 100 })"
    />
  </template>
</template>
