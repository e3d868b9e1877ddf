<script setup lang="ts">
import { drag } from './drag'

const KEY_STEP = 16

/** `pane` is the side on which the pane lies whose size, in pixels, is the model. */
const props = defineProps<{ pane: 'left' | 'right' | 'below'; label: string; least: number }>()
const size = defineModel<number>({ required: true })

/** The pane as it is drawn, which a small window can make less than the model. */
function drawnSize(splitter: HTMLElement): number {
  const pane = (props.pane === 'left' ? splitter.previousElementSibling : splitter.nextElementSibling) as HTMLElement
  return props.pane === 'below' ? pane.offsetHeight : pane.offsetWidth
}

function resize(from: number, dx: number, dy: number): void {
  size.value = Math.max(props.least, Math.round(from + { left: dx, right: -dx, below: -dy }[props.pane]))
}

function press(event: PointerEvent): void {
  const from = drawnSize(event.currentTarget as HTMLElement)
  drag(event, (dx, dy) => resize(from, dx, dy))
}

function nudge(event: KeyboardEvent, direction: number): void {
  resize(drawnSize(event.currentTarget as HTMLElement), direction * KEY_STEP, direction * KEY_STEP)
}
</script>

<template>
  <div
    class="splitter"
    role="separator"
    tabindex="0"
    :aria-label="label"
    :aria-orientation="pane === 'below' ? 'horizontal' : 'vertical'"
    :aria-valuenow="size"
    @pointerdown.prevent="press"
    @keydown.left.up.prevent="nudge($event, -1)"
    @keydown.right.down.prevent="nudge($event, 1)"
  />
</template>

<style scoped>
.splitter {
  position: relative;
  z-index: 5;
  flex: 0 0 1px;
  background: var(--border);
  cursor: col-resize;
  touch-action: none;
}
.splitter[aria-orientation='horizontal'] {
  cursor: row-resize;
}
.splitter::after {
  content: '';
  position: absolute;
  inset: -3px;
}
.splitter:is(:hover, :focus-visible) {
  background: var(--accent);
  outline: 1px solid var(--accent);
  outline-offset: 0;
}
</style>
