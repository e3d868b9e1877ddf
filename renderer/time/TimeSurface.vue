<!-- The plot area of an instrument: the grid, zoom, drag and cursors of the shared axis around the slot's drawing. -->
<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { usePainter } from '../ui/canvas'
import { drag } from '../ui/drag'
import { useTheme } from '../ui/theme'
import { useAxis } from './axis'
import { turnWheel, xIn } from './wheel'

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 4

const axis = useAxis()
const theme = useTheme()
const cursors = computed(() => Object.values(axis.cursors).filter(axis.isInView))

usePainter(useTemplateRef('grid'), (pen, width, height) => {
  const band = (from: number, to: number): void => {
    const left = Math.max(0, axis.xOf(from))
    pen.fillRect(left, 0, Math.max(0, Math.min(width, axis.xOf(to)) - left), height)
  }
  // What the capture lacks: edges dropped at its cap, and the future.
  pen.fillStyle = theme.colors.panel
  band(0, axis.keptFrom)
  band(axis.filledTo, Infinity)
  pen.fillStyle = theme.colors.grid
  for (const { at } of axis.ticks.marks) pen.fillRect(Math.floor(axis.xOf(at)), 0, 1, height)
  pen.fillStyle = `${theme.colors.cursor}14`
  if (axis.selection) band(axis.selection.from, axis.selection.to)
})

/** A drag pans, or with Shift selects. A click places a cursor. */
function press(event: PointerEvent): void {
  const { from } = axis
  const start = axis.timeAt(xIn(event))
  let dragged = false
  let selecting = false
  drag(
    event,
    (dx) => {
      dragged ||= Math.abs(dx) > CLICK_PIXELS
      if (!dragged) return
      axis.hold(event.shiftKey ? from : from - dx * axis.secondsPerPixel)
      if (!event.shiftKey) return
      if (!selecting) axis.placeCursor('A', start)
      axis.placeCursor('B', start + dx * axis.secondsPerPixel)
      selecting = true
    },
    (release) => {
      if (!dragged) axis.placeCursor(release.shiftKey ? 'B' : 'A', axis.timeAt(xIn(release)))
    },
  )
}
</script>

<template>
  <div
    class="surface"
    :style="{ width: `${axis.width}px` }"
    @wheel.prevent="turnWheel(axis, $event)"
    @pointerdown="press"
    @pointermove="axis.pointerX = xIn($event)"
    @pointerleave="axis.pointerX = null"
  >
    <canvas ref="grid" class="grid" />
    <slot />
    <div v-for="(at, index) in cursors" :key="index" class="line" :style="{ left: `${Math.floor(axis.xOf(at))}px` }" />
    <div v-if="axis.pointerX !== null" class="line pointer" :style="{ left: `${axis.pointerX}px` }" />
  </div>
</template>

<style scoped>
.surface {
  position: relative;
  flex: none;
  overflow: hidden;
  cursor: crosshair;
  touch-action: none;
}
.grid {
  position: absolute;
  width: 100%;
  height: 100%;
}
.line {
  position: absolute;
  top: 0;
  bottom: 0;
  width: 1px;
  background: var(--cursor);
  pointer-events: none;
}
.pointer {
  background: var(--muted);
  opacity: 0.4;
}
</style>
