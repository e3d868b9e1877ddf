<script setup lang="ts">
import { computed, ref } from 'vue'
import type { PinState } from '../../preload/protocol'
import { useBench } from '../bench/store'
import { useProbes } from '../instruments/logic/probes'
import PinRow from './PinRow.vue'
import { usePins } from './pins'

/** What pins are until firmware sets them up: analog, or part of the debug port. */
const AS_AT_RESET = /^(analog$|N?JT)/

const bench = useBench()
const pins = usePins()
const probes = useProbes()
const filter = ref('')

const signalled = computed(() => {
  const { sources = {}, wires = {} } = bench.session ?? {}
  return new Set([...Object.keys(sources), ...Object.entries(wires).flatMap(([to, { from }]) => [to, from])])
})

function inUse({ pin, function: role, driven }: PinState): boolean {
  if (signalled.value.has(pin)) return true
  return !AS_AT_RESET.test(role) || driven !== 'z' || probes.pins.includes(pin) || pins.partOn(pin) !== undefined
}

const showAll = ref(false)
const shown = computed(() => {
  const wanted = filter.value.trim().toLowerCase()
  if (!wanted) return showAll.value ? pins.all : pins.all.filter(inUse)
  return pins.all.filter((state) =>
    [state.pin, state.function, pins.partOn(state.pin)].some((text) => text?.toLowerCase().includes(wanted)),
  )
})
</script>

<template>
  <section class="column grow" aria-label="Pins">
    <header class="bar">
      <h2>Pins</h2>
      <input v-model="filter" class="grow" type="search" placeholder="Pin or function" aria-label="Find a pin" />
      <button class="flat" title="Also list unused pins" :aria-pressed="showAll" @click="showAll = !showAll">
        All
      </button>
    </header>
    <template v-if="shown.length > 0">
      <div class="heads muted">
        <span>Probe</span><span class="grow">Function</span><span>Level</span><span>Drive</span>
      </div>
      <ul class="grow">
        <PinRow v-for="state in shown" :key="state.pin" v-bind="state" />
      </ul>
    </template>
    <p v-else-if="pins.all.length > 0" class="placeholder">{{ filter ? 'No pin matches.' : 'No pin is in use.' }}</p>
    <p v-else class="placeholder">Choose your board above, for its LEDs and buttons. Pins appear once firmware runs.</p>
  </section>
</template>

<style scoped>
.bar {
  border-top: 1px solid var(--border);
}
h2 {
  margin-right: 8px;
}
.heads {
  display: flex;
  gap: 8px;
  padding: 4px 56px 2px 10px;
  font-size: 11px;
}
.heads :first-child {
  width: 56px;
}
ul {
  overflow: hidden scroll;
}
</style>
