<!-- Where the view lies in the whole run, as a scrollbar. -->
<script setup lang="ts">
import { computed } from 'vue'
import { useBench } from '../bench/store'
import { drag } from '../ui/drag'
import { formatDuration, formatMoment, formatSi } from '../ui/units'
import { useAxis } from './axis'
import { xIn } from './wheel'

const axis = useAxis()
const bench = useBench()
const whole = computed(() => Math.max(axis.now, axis.to))
const memory = computed(() => {
  const { bytes = 0, capBytes = 0 } = bench.status?.capture ?? {}
  return `The capture holds ${formatSi(bytes, 'B')} of at most ${formatSi(capBytes, 'B')}, then drops the oldest edges of the busiest pins.`
})

function percent(seconds: number): string {
  return `${(100 * seconds) / whole.value}%`
}

function scroll(event: PointerEvent): void {
  const perPixel = whole.value / axis.width
  const onThumb = event.target !== event.currentTarget
  const from = onThumb ? axis.from : xIn(event) * perPixel - axis.span / 2
  axis.hold(from)
  drag(event, (dx) => axis.hold(from + dx * perPixel))
}
</script>

<template>
  <div class="overview">
    <div class="gutter clipped" :class="axis.keptFrom ? 'dropped' : 'muted'" :title="memory">
      {{ axis.keptFrom ? `Gaps before ${formatMoment(axis.keptFrom, 1)}` : `${formatDuration(axis.span, 3)} in view` }}
    </div>
    <div class="track grow" @pointerdown="scroll">
      <div class="thumb" :style="{ left: `min(${percent(axis.from)}, 100% - 12px)`, width: percent(axis.span) }" />
    </div>
  </div>
</template>

<style scoped>
.overview {
  display: flex;
  flex: none;
  padding-right: var(--scrollbar);
  border-top: 1px solid var(--border);
  font-size: 11px;
}
.gutter {
  width: var(--gutter);
  padding: 1px 10px;
  text-align: right;
}
.dropped {
  color: var(--warning);
}
.track {
  position: relative;
  touch-action: none;
}
.thumb {
  position: absolute;
  min-width: 12px;
  height: 100%;
  border-block: 6px solid transparent;
  border-radius: 3px / 9px;
  background: var(--muted) padding-box;
  opacity: 0.45;
}
.track:hover .thumb {
  opacity: 0.8;
}
</style>
