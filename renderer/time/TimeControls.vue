<script setup lang="ts">
import { ArrowRightToLine, MoveHorizontal, X, ZoomIn, ZoomOut } from '@lucide/vue'
import CommandButton from '../ui/CommandButton.vue'
import { useCommands } from '../ui/commands'
import { formatDuration, formatMoment, formatSi } from '../ui/units'
import { type CursorName, useAxis } from './axis'

const PAN_SHARE = 0.2
const SELECTION_MARGIN = 0.1

const axis = useAxis()

function placeCursor(name: CursorName): void {
  axis.placeCursor(name, axis.pointer ?? (axis.from + axis.filledTo) / 2)
}

function zoomToCursors(): void {
  if (!axis.selection) return
  const length = axis.selection.to - axis.selection.from
  axis.hold(axis.selection.from - length * SELECTION_MARGIN, length * (1 + 2 * SELECTION_MARGIN))
}

useCommands({
  follow: () => (axis.mode === 'live' ? axis.hold(axis.from) : axis.follow()),
  fit: axis.fit,
  zoomIn: () => axis.zoom(1 / 2),
  zoomOut: () => axis.zoom(2),
  earlier: () => axis.hold(axis.from - axis.span * PAN_SHARE),
  later: () => axis.hold(axis.from + axis.span * PAN_SHARE),
  cursorA: () => placeCursor('A'),
  cursorB: () => placeCursor('B'),
  zoomToCursors,
  clearCursors: axis.clearCursors,
})
</script>

<template>
  <div class="cursors grow" role="group" aria-label="Cursors">
    <template v-if="axis.cursors.A !== null || axis.cursors.B !== null">
      <CommandButton command="clearCursors" :icon="X" />
      <template v-if="axis.selection">
        <span>{{ formatSi(1 / (axis.selection.to - axis.selection.from), 'Hz', 4) }}</span>
        <span><b>Δ</b> {{ formatDuration(axis.selection.to - axis.selection.from, 5) }}</span>
      </template>
      <template v-for="name in ['B', 'A'] as const" :key="name">
        <span v-if="axis.cursors[name] !== null">
          <b>{{ name }}</b> {{ formatMoment(axis.cursors[name], axis.secondsPerPixel) }}
        </span>
      </template>
    </template>
  </div>
  <span class="divider" />
  <CommandButton command="zoomOut" :icon="ZoomOut" />
  <CommandButton command="zoomIn" :icon="ZoomIn" />
  <CommandButton command="fit" :icon="MoveHorizontal" :aria-pressed="axis.mode === 'whole'">Fit</CommandButton>
  <CommandButton command="follow" :icon="ArrowRightToLine" :aria-pressed="axis.mode === 'live'">Live</CommandButton>
</template>

<style scoped>
/* In reverse, so that a narrow window hides the moments and keeps the difference. */
.cursors {
  display: flex;
  flex-flow: row-reverse wrap;
  gap: 0 12px;
  height: 24px;
  overflow: hidden;
  line-height: 24px;
  user-select: text;
}
b {
  color: var(--cursor);
}
</style>
