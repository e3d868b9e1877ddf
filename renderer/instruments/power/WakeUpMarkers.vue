<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { useNotices } from '../../bench/notices'
import { usePainter } from '../../ui/canvas'
import { useTheme } from '../../ui/theme'
import { labelsOf } from './markers'
import { usePower } from './store'
import type { TraceView } from './trace'

const HALF_WIDTH = 3
const HEIGHT = 5
/** A letter or two at the edge of the plot would name nothing. */
const LEAST_LABEL_PIXELS = 36

const props = defineProps<{ view: TraceView }>()
const notices = useNotices()
const power = usePower()
const theme = useTheme()

function xOf(at: number): number {
  return Math.floor((at - props.view.place.from) / props.view.place.secondsPerPixel)
}

const labels = computed(() =>
  labelsOf(props.view.wakeUps, props.view.place.secondsPerPixel).flatMap((label, index, all) => {
    const x = xOf(label.at)
    const next = index + 1 < all.length ? xOf(all[index + 1].at) : props.view.place.width
    if (next - x < LEAST_LABEL_PIXELS) return []
    return { ...label, style: { left: `${x + HALF_WIDTH}px`, maxWidth: `${next - x - 2 * HALF_WIDTH}px` } }
  }),
)

usePainter(useTemplateRef('canvas'), (pen, _, height) => {
  pen.fillStyle = theme.colors.muted
  pen.beginPath()
  for (const { at } of props.view.wakeUps) {
    const x = xOf(at) + 0.5
    pen.moveTo(x - HALF_WIDTH, height - HEIGHT)
    pen.lineTo(x + HALF_WIDTH, height - HEIGHT)
    pen.lineTo(x, height)
  }
  pen.fill()
})
</script>

<template>
  <div class="markers" role="group" aria-label="Wake-up markers">
    <canvas ref="canvas" />
    <!-- The keyboard steps through wake-ups by command, so these stay out of the order of tabs. -->
    <button
      v-for="({ at, text, style }, index) in labels"
      :key="index"
      class="clipped"
      tabindex="-1"
      :title="`${text}. Click to select the first of these wake-ups.`"
      :style="style"
      @pointerdown.stop
      @click="power.showWakeUp(at, 'here').catch(notices.report)"
    >
      {{ text }}
    </button>
  </div>
</template>

<style scoped>
.markers {
  position: relative;
}
canvas,
button {
  position: absolute;
  height: 100%;
}
canvas {
  width: 100%;
}
button {
  padding-bottom: 5px;
  color: var(--muted);
  font-size: 10px;
}
button:hover {
  color: var(--accent);
}
</style>
