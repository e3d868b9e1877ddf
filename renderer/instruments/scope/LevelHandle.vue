<!-- A tab on the screen that is dragged, or moved with the arrow keys. `height` runs from 0 at the bottom to 1. -->
<script setup lang="ts">
import { drag } from '../../ui/drag'

const KEY_STEP = 1 / 80

const props = defineProps<{ height: number; label: string; reading: string; color: string; side: 'left' | 'right' }>()
const emit = defineEmits<{ move: [height: number] }>()

function press(event: PointerEvent): void {
  const from = props.height
  const pixels = (event.currentTarget as HTMLElement).parentElement?.clientHeight ?? 1
  drag(event, (_, dy) => emit('move', from - dy / pixels))
}
</script>

<template>
  <div
    role="slider"
    tabindex="0"
    aria-orientation="vertical"
    :class="[side, { beyond: height < 0 || height > 1 }]"
    :aria-label="label"
    :aria-valuenow="Math.round(100 * height)"
    :aria-valuetext="reading"
    :title="`${label}: ${reading}`"
    :style="{ bottom: `clamp(7px, ${100 * height}%, 100% - 7px)`, background: color }"
    @pointerdown.stop="press"
    @keydown.up.prevent="emit('move', height + KEY_STEP)"
    @keydown.down.prevent="emit('move', height - KEY_STEP)"
  >
    <slot />
  </div>
</template>

<style scoped>
div {
  position: absolute;
  z-index: 1;
  width: 18px;
  color: var(--plot);
  font-size: 10px;
  font-weight: 700;
  line-height: 14px;
  text-align: center;
  transform: translateY(50%);
  cursor: ns-resize;
}
.left {
  left: 0;
  padding-right: 4px;
  clip-path: polygon(0 0, 68% 0, 100% 50%, 68% 100%, 0 100%);
}
.right {
  right: 0;
  padding-left: 4px;
  clip-path: polygon(100% 0, 32% 0, 0 50%, 32% 100%, 100% 100%);
}
.beyond {
  opacity: 0.6;
}
div:focus-visible {
  outline: 2px solid var(--text);
  clip-path: none;
}
</style>
