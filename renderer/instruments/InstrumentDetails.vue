<!-- The tables of the instruments in view, which take turns with what is in the slot: the list of pins. -->
<script setup lang="ts">
import { computed } from 'vue'
import { useInstruments } from './shown'

const PINS = 'Pins'

const instruments = useInstruments()
const titles = computed(() => [...Object.keys(instruments.details), PINS])
const current = computed(() => titles.value.find((title) => title === instruments.pickedDetails) ?? titles.value[0])
</script>

<template>
  <nav v-if="titles.length > 1" aria-label="Tables">
    <button
      v-for="title in titles"
      :key="title"
      class="flat"
      :aria-pressed="title === current"
      @click="instruments.pickedDetails = title"
    >
      {{ title }}
    </button>
  </nav>
  <slot v-if="current === PINS" />
  <section v-else :key="current" class="details column grow" tabindex="0" :aria-label="current">
    <component :is="instruments.details[current]" />
  </section>
</template>

<style scoped>
nav {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  padding: 3px 4px;
  border-top: 1px solid var(--border);
}
nav .flat {
  flex: 1 0 auto;
  padding: 0 2px;
}
.details {
  gap: 10px;
  padding: 8px 5px 10px 10px;
  overflow: hidden scroll;
  border-top: 1px solid var(--border);
}
.details :deep(.headline) {
  display: flex;
  gap: 10px;
  align-items: baseline;
}
.details :deep(.headline b) {
  font-size: 20px;
  font-weight: 600;
  line-height: 1.2;
}
.details :deep(.caption) {
  display: flex;
  align-items: center;
  margin: -4px 0 -6px;
}
:where(.details) :deep(.hint) {
  color: var(--muted);
  font-size: 11px;
}
</style>
