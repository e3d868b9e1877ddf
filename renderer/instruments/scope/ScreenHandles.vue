<!-- What can be dragged on the screen: each channel's zero, the trigger's level and position, the voltage cursors. -->
<script setup lang="ts">
import { clamp } from '@vueuse/core'
import { computed } from 'vue'
import { useAxis } from '../../time/axis'
import { drag } from '../../ui/drag'
import { useTheme } from '../../ui/theme'
import LevelHandle from './LevelHandle.vue'
import { dialled, DIVISIONS, formatValue, heightOf, valueAt } from './scale'
import { type Lit, useScope } from './store'

const axis = useAxis()
const scope = useScope()
const theme = useTheme()
const trigger = computed(() => scope.setup.trigger)

function moveZero({ index, channel }: Lit, height: number): void {
  scope.picked = index
  scope.setOffset(channel, (0.5 - height) * DIVISIONS * channel.perDivision)
}

function moveLevel({ channel }: Lit, height: number): void {
  trigger.value.level = dialled(channel, valueAt(channel, clamp(height, 0, 1)))
}

function movePosition(event: PointerEvent): void {
  const from = trigger.value.position
  drag(event, (dx) => (trigger.value.position = clamp(Math.round(100 * (from + dx / axis.width)) / 100, 0, 1)))
}
</script>

<template>
  <LevelHandle
    v-for="each in scope.lit"
    :key="each.index"
    side="left"
    :label="`Zero of channel ${each.index + 1}`"
    :reading="`${formatValue(each.channel, each.channel.offset)} in the middle`"
    :color="each.color"
    :height="heightOf(each.channel, 0)"
    @move="moveZero(each, $event)"
  >
    {{ each.index + 1 }}
  </LevelHandle>
  <template v-if="scope.triggering && trigger.mode !== 'roll'">
    <LevelHandle
      side="right"
      label="Trigger level"
      :reading="formatValue(scope.triggering.channel, trigger.level)"
      :color="scope.triggering.color"
      :height="heightOf(scope.triggering.channel, trigger.level)"
      @move="moveLevel(scope.triggering, $event)"
    >
      T
    </LevelHandle>
    <div
      v-if="axis.mode === 'live'"
      class="position"
      title="Drag to show more or less before the trigger"
      :style="{ left: `${100 * trigger.position}%`, background: scope.triggering.color }"
      @pointerdown.stop="movePosition"
    />
  </template>
  <template v-if="scope.levelCursors && scope.selected">
    <LevelHandle
      v-for="(height, i) in scope.levelCursors"
      :key="i"
      class="cursor"
      side="right"
      :label="`Voltage cursor ${i + 1}`"
      :reading="formatValue(scope.selected.channel, valueAt(scope.selected.channel, height))"
      :color="theme.colors.cursor"
      :height="height"
      @move="scope.levelCursors[i] = clamp($event, 0, 1)"
    >
      {{ i + 1 }}
    </LevelHandle>
  </template>
</template>

<style scoped>
.position {
  position: absolute;
  top: 0;
  z-index: 1;
  width: 15px;
  height: 10px;
  clip-path: polygon(0 0, 100% 0, 50% 100%);
  transform: translateX(-7px);
  cursor: ew-resize;
}
div.cursor {
  right: 22px;
}
</style>
