<script setup lang="ts">
import { clamp } from '@vueuse/core'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { MOST_PIXELS } from '../../../preload/instruments/logic'
import { useQuery } from '../../bench/query'
import { useAxis } from '../../time/axis'
import TimeSurface from '../../time/TimeSurface.vue'
import { usePainter } from '../../ui/canvas'
import { useTheme } from '../../ui/theme'
import { LANE_HEIGHT, paintLane, paintSpan } from './paint'
import { useProbes } from './probes'
import { pulseOf } from './pulse'
import PulseReadout from './PulseReadout.vue'

const LEAST_ARROW_PIXELS = 14

defineEmits<{ select: [pin: string] }>()

const axis = useAxis()
const probes = useProbes()
const theme = useTheme()
const canvas = useTemplateRef('canvas')
const pointerLane = ref(-1)
const pointerPin = computed(() => probes.pins[pointerLane.value] as string | undefined)

const summary = useQuery('lanes', () => {
  const from = axis.gridFrom
  if (axis.filledTo <= 0 || probes.pins.length === 0) return null
  return { pins: [...probes.pins], from, to: from + axis.span, pixels: Math.min(axis.width, MOST_PIXELS) }
})

const edges = useQuery('edgesNear', () =>
  pointerPin.value && axis.pointer !== null && axis.pointer <= axis.filledTo
    ? { pin: pointerPin.value, at: axis.pointer, count: 2 }
    : null,
)
const pulse = computed(() => edges.value && pulseOf(edges.value))
watch(edges, (near) => (axis.magnets = near ? [...near.before, ...near.after].map(({ at }) => at) : []))

usePainter(canvas, (pen, width) => {
  pen.fillStyle = theme.colors.grid
  for (let lane = 1; lane <= probes.pins.length; lane++) pen.fillRect(0, lane * LANE_HEIGHT - 1, width, 1)
  if (!summary.value) return
  const { from, to, lanes } = summary.value
  // Zoom and drag move the last summary at once. A live one is always a little behind, and would flicker if moved.
  const [left, right] = axis.mode === 'held' ? [axis.xOf(from), axis.xOf(to)] : [0, width]
  for (const { pin, pixels } of lanes) {
    const color = probes.colorOf(pin)
    if (!color) continue
    pen.fillStyle = color
    paintLane(pen, pixels, probes.pins.indexOf(pin), {
      left: Math.round(left),
      scale: (right - left) / pixels.length,
      width,
    })
  }
  if (!pulse.value) return
  const [start, end] = [pulse.value.from, pulse.value.to].map((at) => clamp(axis.xOf(at), -width, 2 * width))
  pen.strokeStyle = theme.colors.text
  if (end - start >= LEAST_ARROW_PIXELS) paintSpan(pen, pointerLane.value, start, end)
})

function point({ clientY }: PointerEvent): void {
  pointerLane.value = Math.floor((clientY - (canvas.value?.getBoundingClientRect().top ?? 0)) / LANE_HEIGHT)
}
</script>

<template>
  <TimeSurface
    class="column"
    @pointermove="point"
    @pointerleave="pointerLane = -1"
    @pointerdown="pointerPin && $emit('select', pointerPin)"
  >
    <canvas
      ref="canvas"
      role="img"
      aria-label="Logic lanes"
      :style="{ height: `${probes.pins.length * LANE_HEIGHT}px` }"
    />
    <p v-if="probes.pins.length === 0" class="placeholder">
      No lanes yet. A pin gets one when it first changes, or when you probe it in the list of pins.
    </p>
    <PulseReadout v-if="pulse && axis.pointerX !== null" :pulse="pulse" :x="axis.pointerX" :lane="pointerLane" />
  </TimeSurface>
</template>

<style scoped>
canvas {
  flex: none;
  width: 100%;
}
canvas,
p {
  position: relative;
}
</style>
