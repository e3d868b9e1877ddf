<!-- Lines of readings at the top of a plot, on the side of the pointer that has more room. -->
<script setup lang="ts">
import { useAxis } from '../time/axis'

const OFFSET = 14

defineProps<{ x: number }>()
const axis = useAxis()
</script>

<template>
  <div
    role="tooltip"
    :style="x < axis.width / 2 ? { left: `${x + OFFSET}px` } : { right: `${axis.width - x + OFFSET}px` }"
  >
    <slot />
  </div>
</template>

<style scoped>
div {
  position: absolute;
  top: 24px;
  z-index: 1;
  padding: 3px 9px;
  border: 1px solid var(--border);
  border-radius: 4px;
  background: var(--raised);
  white-space: nowrap;
  pointer-events: none;
}
:slotted(p) {
  display: flex;
  gap: 8px;
}
</style>
