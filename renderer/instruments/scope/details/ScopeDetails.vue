<script setup lang="ts">
import { clamp } from '@vueuse/core'
import { computed } from 'vue'
import { WINDOW_NAMES } from '../../../../preload/instruments/scope'
import SiField from '../../../ui/SiField.vue'
import { nameOf, unitOf } from '../scale'
import { useScope } from '../store'
import ChannelChoice from './ChannelChoice.vue'
import MeasurementTable from './MeasurementTable.vue'

const scope = useScope()
const trigger = computed(() => scope.setup.trigger)
</script>

<template>
  <p v-if="!scope.selected || !scope.triggering" class="placeholder">No channel is on.</p>
  <template v-else>
    <MeasurementTable />
    <fieldset v-if="scope.view === 'FFT'">
      <legend>FFT</legend>
      <label class="wide">
        <span class="muted">Window</span>
        <select v-model="scope.setup.spectrumWindow">
          <option v-for="name in WINDOW_NAMES" :key="name">{{ name }}</option>
        </select>
      </label>
    </fieldset>
    <fieldset v-if="scope.view === 'XY'">
      <legend>XY</legend>
      <ChannelChoice v-model="scope.setup.xy.x" label="X" />
      <ChannelChoice v-model="scope.setup.xy.y" label="Y" />
    </fieldset>
    <fieldset>
      <legend>Trigger</legend>
      <ChannelChoice v-model="trigger.channel" label="Source" />
      <label>
        <span class="muted">Slope</span>
        <select v-model="trigger.slope">
          <option>rising</option>
          <option>falling</option>
        </select>
      </label>
      <SiField
        label="Level"
        :value="trigger.level"
        :unit="unitOf(scope.triggering.channel)"
        @commit="trigger.level = $event"
      />
      <SiField
        label="Before"
        title="The share of the screen that lies before the trigger"
        unit="%"
        :value="100 * trigger.position"
        @commit="trigger.position = clamp($event / 100, 0, 1)"
      />
    </fieldset>
    <fieldset>
      <legend :style="{ color: scope.selected.color }">
        Channel {{ scope.selected.index + 1 }}: {{ nameOf(scope.selected.channel) }}
      </legend>
      <label>
        <span class="muted">Show</span>
        <select
          :value="scope.selected.channel.show"
          @change="scope.setShow(scope.selected, ($event.target as HTMLSelectElement).value as 'volts' | 'duty')"
        >
          <option>volts</option>
          <option>duty</option>
        </select>
      </label>
      <SiField
        label="Offset"
        title="The value in the middle of the screen"
        :value="scope.selected.channel.offset"
        :unit="unitOf(scope.selected.channel)"
        @commit="scope.setOffset(scope.selected.channel, $event)"
      />
      <label v-if="scope.selected.channel.show === 'volts'" class="wide">
        <input v-model="scope.selected.channel.samples" type="checkbox" />
        The ADC's samples as dots
      </label>
    </fieldset>
  </template>
</template>

<style scoped>
fieldset {
  display: grid;
  flex: none;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 4px 10px;
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
legend {
  padding: 0 0 3px;
  font-weight: 600;
}
fieldset :deep(label) {
  display: flex;
  gap: 4px;
  align-items: center;
}
fieldset :deep(label > span) {
  flex: none;
  min-width: 40px;
}
fieldset :deep(:is(select, input:not([type='checkbox']))) {
  flex: 1;
  width: 0;
}
.wide {
  grid-column: span 2;
}
</style>
