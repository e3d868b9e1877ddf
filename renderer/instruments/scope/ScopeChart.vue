<!-- One screen of the oscilloscope, drawn in pixels. -->
<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { type Series, type Size, useChart } from '../../ui/chart'

const props = defineProps<{ label: string; draw: (size: Size) => Series[] }>()

useChart(useTemplateRef('element'), (size) => ({ right: size.width, top: size.height, series: props.draw(size) }))
</script>

<template>
  <div class="screen" role="img" :aria-label="label"><div ref="element" /></div>
</template>

<style scoped>
div {
  position: absolute;
  inset: 0;
  overflow: hidden;
  pointer-events: none;
}
</style>
