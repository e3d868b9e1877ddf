<script setup lang="ts">
import { X } from '@lucide/vue'
import { clamp } from '@vueuse/core'
import { usePins } from '../../board/pins'
import { drag } from '../../ui/drag'
import IconButton from '../../ui/IconButton.vue'
import { LANE_HEIGHT } from './paint'
import { useProbes } from './probes'

const props = defineProps<{ pin: string; selected: boolean }>()
const pins = usePins()
const probes = useProbes()

function reorder(event: PointerEvent): void {
  const { pin } = props
  const from = probes.pins.indexOf(pin)
  drag(event, (_, dy) => {
    const to = clamp(from + Math.round(dy / LANE_HEIGHT), 0, probes.pins.length - 1)
    if (probes.pins[to] !== pin) probes.place(pin, to)
  })
}
</script>

<template>
  <li :aria-label="pin" :aria-current="selected" :style="{ height: `${LANE_HEIGHT}px`, '--lane': probes.colorOf(pin) }">
    <div class="names grow" title="Drag to reorder" @pointerdown="reorder">
      <div class="clipped">
        <b>{{ pin }}</b> {{ pins.partOn(pin) }}
      </div>
      <div class="muted clipped function">{{ pins.byName.get(pin)?.function }}</div>
    </div>
    <IconButton :icon="X" :label="`Remove ${pin}`" @click="probes.toggle(pin)" />
  </li>
</template>

<style scoped>
li {
  display: flex;
  align-items: center;
  padding-right: 4px;
  border-bottom: 1px solid var(--border);
  box-shadow: inset 3px 0 var(--lane);
}
li[aria-current='true'] {
  background: var(--raised);
}
.names {
  padding: 4px 0 4px 12px;
  line-height: 1.3;
  cursor: grab;
  touch-action: none;
}
b {
  margin-right: 2px;
  color: var(--lane);
}
.function {
  font-size: 11px;
}
li:not(:hover, :focus-within) button {
  opacity: 0;
}
</style>
